//! Robots from tables and features: their names, their radii, and positions that nearly fit.

use discplan::formats::Map;
use discplan::free_space::FreeSpace;
use discplan::{Point, Result, Scene};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::{Folder, map};

const ROOM: &str = "POLYGON ((0 0, 20 0, 20 20, 0 20, 0 0))";

fn with_tables(floor: &str, starts: &str, goals: &str) -> Result<Map> {
    let folder = Folder::with(&[("s.csv", starts), ("g.csv", goals)]);
    let mut map = map(floor);
    map.radius = Some(0.5);
    map.labeled = true;
    map.read_starts(folder.path("s.csv"))?;
    map.read_goals(folder.path("g.csv"))?;
    Ok(map)
}

fn scene(starts: &str, goals: &str) -> Result<Scene> {
    with_tables(ROOM, starts, goals)?.into_scene()
}

fn heights(points: &[Point]) -> Vec<f64> {
    points.iter().map(|point| point.y).collect()
}

#[test]
fn goals_are_paired_with_starts_by_name() {
    for (starts, goals) in [
        ("name,x,y\na,1,1\nb,1,5", "name,x,y\nB,9,5\nA,9,1"),
        ("ID;x;y\n1;1;1\n2;1;5", "x,y,id\n9,5,2.0\n9,1,1.0"),
        ("robot_id,x,y\nr1,1,1\nr2,1,5", "name,x,y\nr2,9,5\nr1,9,1"),
        ("a,1,1\nb,1,5", "b,9,5\na,9,1"),
        // Row numbers lose to names, and names of places to ids.
        (
            "id,name,x,y\n1,a,1,1\n2,b,1,5",
            "id,name,x,y\n1,b,9,5\n2,a,9,1",
        ),
        (
            "id,name,x,y\n1,a,1,1\n2,b,1,5",
            "id,name,x,y\n2,dock,9,5\n1,lift,9,1",
        ),
        ("name,x,y\na,1,1\nb,1,5", "name,x,y\nc,9,1\nd,9,5"),
    ] {
        let scene = scene(starts, goals).unwrap();
        assert_eq!(heights(scene.goals()), [1.0, 5.0], "{goals}");
    }
}

#[test]
fn features_are_paired_by_a_property_in_any_spelling() {
    for (key, first, second) in [
        ("Robot", "1.0", "2.0"),
        ("robot", "\"r1\"", "\"r2\""),
        ("NAME", "\"Ada\"", "\"Bo\""),
    ] {
        let marks = [
            ("start", first, [1, 1]),
            ("start", second, [1, 5]),
            ("goal", second, [9, 5]),
            ("goal", first, [9, 1]),
        ];
        let marks = marks.map(|(role, name, point)| {
            format!(
                r#"{{"properties": {{"role": "{role}", "{key}": {name}}},
                "geometry": {{"type": "Point", "coordinates": {point:?}}}}}"#
            )
        });
        let floor = r#"{"type": "Polygon", "coordinates": [[[0, 0], [40, 0], [0, 40]]]}"#;
        let text = format!(
            r#"{{"type": "FeatureCollection", "robot_radius": 0.5, "labeled": true,
            "features": [{{"geometry": {floor}}}, {}]}}"#,
            marks.join(",")
        );
        let scene = map(&text).into_scene().unwrap();
        assert_eq!(heights(scene.goals()), [1.0, 5.0], "{key}");
    }
}

#[test]
fn goals_keep_their_order_if_robots_are_unlabeled_or_names_are_places() {
    let starts = "name,x,y\na,1,1\nb,1,5";
    let swap = scene(starts, "name,x,y\nb,1,5\na,1,1").unwrap();
    assert_eq!(heights(swap.goals()), [5.0, 1.0]);

    let mut unlabeled = with_tables(ROOM, starts, "name,x,y\nb,9,5\na,9,1").unwrap();
    unlabeled.labeled = false;
    unlabeled.pair_by_name().unwrap();
    assert!(unlabeled.warnings[0].contains("--labeled"));
    assert_eq!(heights(&unlabeled.goals.unwrap()), [5.0, 1.0]);
}

#[test]
fn a_fault_names_the_robot_and_its_line() {
    let starts = "name,x,y\na,1,1\nb,1,5";
    for (goals, message) in [
        ("name,x,y\nb,9,5\nc,9,1", "g.csv: no goal is called \"a\""),
        ("name,x,y\nb,9,5\nb,9,1", "two goals are called \"b\""),
        ("name,x,y\nb,9,5\na,9,1\nc,9,9", "no start is called \"c\""),
        ("name,x,y\nb,9,25\na,9,1", "boundary (\"b\", line 2)"),
        ("x,y\n9,5\n9,0.4", "--snap moves it"),
        (
            "x,y,Radius [m]\n9,1,0.5\n19.45,5,0.6",
            "less than the radius 0.6",
        ),
        ("x,y,diameter\n9,0.2,0.5\n9,5,", "less than the radius 0.25"),
        ("x,y,r\n9,1,big\n9,5,", "line 2, column 3"),
    ] {
        let error = scene(starts, goals).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn one_table_may_hold_both_ends() {
    let table = "start_x,start_y,goalX,goalY,height,radius\n1,2,8,9,1.57,0.5";
    let map = with_tables(ROOM, table, table).unwrap();
    assert!(map.warnings[0].ends_with("the numbers under \"height\" are not used"));
    let scene = map.into_scene().unwrap();
    assert_eq!(scene.starts(), [Point::new(1.0, 2.0)]);
    assert_eq!(scene.goals(), [Point::new(8.0, 9.0)]);
}

#[test]
fn a_map_in_degrees_takes_the_columns_in_degrees() {
    let floor = "SRID=4326;POLYGON ((8 50, 8.002 50, 8.002 50.002, 8 50.002, 8 50))";
    let table = "x,y,longitude,latitude\n7,7,8.001,50.001";
    let map = with_tables(floor, table, table).unwrap();
    assert!(map.starts.unwrap()[0].distance(Point::new(0.0, 0.0)) < 1e-6);
}

fn snapped(floor: &Map, points: &[[f64; 2]]) -> Vec<Point> {
    let mut map = floor.clone();
    map.radius = Some(0.5);
    map.starts = Some(points.iter().map(|&point| point.into()).collect());
    map.snap_positions();
    map.starts.unwrap()
}

#[test]
fn snapping_finds_the_nearest_place_that_fits() {
    let floor = map(&format!(
        "{ROOM} LINESTRING (10 10, 15 10) LINESTRING (5 5, 5 8) LINESTRING (5.8 5, 5.8 8)"
    ));
    for (given, expected) in [
        ([3.0, 3.0], [3.0, 3.0]),
        ([0.3, 3.0], [0.5, 3.0]),
        ([0.3, 0.4], [0.5, 0.5]),
        ([12.0, 9.99], [12.0, 9.5]),
        // Away from a wall's end, and out of a slot along the axis between its two ends.
        ([9.85, 10.2], [9.7, 10.4]),
        ([5.35, 8.1], [5.4, 8.3]),
        // Outdoors, on a wall, and deep in the slot, nothing is moved.
        ([-0.1, 3.0], [-0.1, 3.0]),
        ([12.0, 10.0], [12.0, 10.0]),
        ([5.4, 6.5], [5.4, 6.5]),
    ] {
        let found = snapped(&floor, &[given])[0];
        assert!(found.distance(expected.into()) < 1e-5, "{given:?}: {found}");
    }
    let pair = snapped(&floor, &[[0.3, 3.0], [1.3, 3.3]]);
    assert!(pair[0].x >= 0.5 && pair[0].distance(pair[1]) >= 1.0);
}

#[test]
fn a_snapped_position_fits_and_has_crossed_no_wall() {
    let mut rng = Pcg64Mcg::seed_from_u64(5);
    let mut coordinate = || rng.random_range(0.0..20.0);
    let mut text = ROOM.to_owned();
    for _ in 0..12 {
        let [a, b, c, d] = [(); 4].map(|()| coordinate());
        text += &format!(" LINESTRING ({a} {b}, {c} {d})");
    }
    let floor = map(&text);
    let space = FreeSpace::new(&floor.workspace, 0.5).unwrap();
    let thin = FreeSpace::new(&floor.workspace, 1e-5).unwrap();
    let mut moved = 0;
    for _ in 0..1000 {
        let given = [coordinate(), coordinate()];
        let found = snapped(&floor, &[given])[0];
        if found != given.into() {
            assert!(space.contains(found) && found.distance(given.into()) <= 0.5);
            assert!(thin.is_free(&discplan::Curve::segment(given.into(), found)));
            moved += 1;
        }
    }
    assert!(moved > 200, "{moved}");
}

#[test]
fn check_states_the_guarantee_only_where_it_holds() {
    let robots = r#""radius": 0.5, "starts": [[3, 3]], "goals": [[17, 3]]"#;
    let room = r#""boundary": [[0, 0], [20, 0], [20, 6], [0, 6]]"#;
    let wall = r#""obstacles": [{"wall": [[10, 0], [10, 6]]}]"#;
    let folder = Folder::with(&[
        ("open", &format!("{{{robots}, {room}}}")),
        ("parted", &format!("{{{robots}, {room}, {wall}}}")),
    ]);
    assert!(folder.run("check open").contains("the guarantee holds"));
    for (command, verdict) in [
        ("check open --labeled", "no guarantee"),
        ("check parted", "no solution exists"),
        // 3 / √5 is 1.34164078…, and the limit must not be rounded up.
        ("check open --radius 2", "at most 1.34164\n"),
    ] {
        let report = folder.run(command);
        assert!(report.contains(verdict), "{report}");
        assert!(!report.contains("guarantee holds"), "{report}");
    }
}

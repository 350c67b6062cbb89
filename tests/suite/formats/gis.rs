//! WKT and GeoJSON.

use discplan::formats::{MapOptions, Projection, Units, parse_map, read_map};
use discplan::free_space::FreeSpace;
use discplan::{Obstacle, Point};

use super::{Folder, assert_refused, map, open_at, sample};

fn square(x: f64, y: f64, side: f64) -> String {
    let (right, top) = (x + side, y + side);
    format!("({x} {y}, {right} {y}, {right} {top}, {x} {top}, {x} {y})")
}

#[test]
fn separate_parts_keep_their_own_vertices() {
    let (lake, island, annex) = (
        square(2.0, 2.0, 6.0),
        square(4.1, 4.1, 2.0),
        square(20.1, 0.3, 4.0),
    );
    let shore = square(0.0, 0.0, 10.0);
    let map = map(&format!(
        "GEOMETRYCOLLECTION (GEOMETRYCOLLECTION (POLYGON ({shore}, {lake}), POLYGON EMPTY), MULTIPOLYGON (({island}), ({annex})))"
    ));
    assert_eq!(
        open_at(
            &map,
            [[1.0, 1.0], [3.0, 3.0], [5.0, 5.0], [15.0, 2.0], [22.0, 2.0]]
        ),
        [true, false, true, false, true]
    );
    assert_eq!(
        FreeSpace::new(&map.workspace, 0.5)
            .unwrap()
            .components()
            .len(),
        3
    );
    let has_corner = |obstacle: &Obstacle| matches!(obstacle, Obstacle::Polygon(solid) if solid.holes.concat().contains(&Point::new(20.1, 0.3)));
    assert!(map.workspace.obstacles().iter().any(has_corner) && map.warnings.is_empty());
}

#[test]
fn parts_that_meet_are_one_floor() {
    let map = map(&format!(
        "POLYGON ({})\npolygon({});",
        square(0.1, 0.1, 4.0),
        square(4.1, 0.1, 4.0)
    ));
    assert!(
        map.workspace
            .boundary()
            .unwrap()
            .outer
            .contains(&Point::new(0.1, 0.1))
    );
    assert!((FreeSpace::new(&map.workspace, 0.5).unwrap().area() - 21.0).abs() < 1e-12);
}

#[test]
fn an_inner_polygon_blocks_a_line_is_a_wall_and_two_point_sets_are_robots() {
    let (outer, inner) = (square(0.0, 0.0, 10.0), square(2.0, 2.0, 2.0));
    let map = map(&format!(
        "MULTIPOLYGON (({inner}), ({outer})) LINESTRING Z (6 0 1, 6 5 1) MULTIPOINT (1 1) POINT (9 9)"
    ));
    assert_eq!(
        open_at(&map, [[3.0, 3.0], [6.0, 1.0], [7.0, 1.0]]),
        [false, false, true]
    );
    assert_eq!(
        (map.starts, map.goals),
        (
            Some(vec![Point::new(1.0, 1.0)]),
            Some(vec![Point::new(9.0, 9.0)])
        )
    );
}

#[test]
fn faults_are_named_with_their_place() {
    assert_refused(
        "POLYGON ((0 0, 9 0,\n9 nan, 0 0))",
        "line 2: \"nan\" is not a finite number",
    );
    assert_refused("POLYGON ((0 0, 9 0, 9 9, 0 0)", "a parenthesis is missing");
    assert_refused(
        "POLYGON ((0 0, 9 0, 9 9, 0 0))\nCURVEPOLYGON (",
        "line 2: \"CURVEPOLYGON\" is not a point",
    );
    assert_refused("POLYGON ((0 0, 9 0))", "a ring needs 3 points");
    assert_refused("POLYGON EMPTY", "there is no area or wall");
    assert_refused(
        &"GEOMETRYCOLLECTION (".repeat(50_000),
        "over the limit of 100 levels",
    );
    let feature = r#"{"geometry": {"type": "LineString", "coordinates": [[1], [2, 3]]}}"#;
    assert_refused(
        &format!(r#"{{"type": "FeatureCollection", "features": [{feature}]}}"#),
        "features[0].geometry",
    );
}

#[test]
fn features_are_chosen_by_name_or_by_selector() {
    let read = |options: MapOptions| read_map(sample("maps/room.geojson"), &options);
    let shelf_and_door = |options| open_at(&read(options).unwrap(), [[6.0, 4.0], [6.0, 1.0]]);
    assert_eq!(shelf_and_door(MapOptions::new()), [false, true]);
    assert_eq!(
        shelf_and_door(MapOptions::new().with_obstacles("type=Door")),
        [true, false]
    );
    assert_eq!(
        shelf_and_door(MapOptions::new().with_obstacles("d*,shelf")),
        [false, false]
    );
    assert_eq!(
        shelf_and_door(MapOptions::new().with_ignored("name=room*")),
        [true, true]
    );
    let error = read(MapOptions::new().with_obstacles("shelf,wal"))
        .unwrap_err()
        .to_string();
    assert!(
        error.contains("nothing matches \"wal\"; the file has \"building_outline\" (1)"),
        "{error}"
    );
    assert!(
        read(MapOptions::new()).unwrap().warnings[0]
            .ends_with("obstacles: \"shelf\" (1); skipped: \"door\" (1)")
    );
}

fn triangle(x: f64, y: f64, side: f64) -> String {
    format!(
        r#"{{"type": "Polygon", "coordinates": [[[{x}, {y}], [{}, {y}], [{x}, {}], [{x}, {y}]]]}}"#,
        x + side,
        y + side
    )
}

#[test]
fn unclear_units_need_a_flag() {
    assert!(map(&triangle(8.5, 47.4, 0.001)).projection.is_some());
    assert!(map(&triangle(0.0, 0.0, 40.0)).projection.is_none());
    assert!(
        map(&format!("SRID=4326;POLYGON ({})", square(8.5, 47.4, 0.001)))
            .projection
            .is_some()
    );
    assert_refused(&triangle(0.0, 0.0, 1.0), "give --units");
    assert_refused(
        &format!("POLYGON ({})", square(8.5, 47.4, 0.001)),
        "give --units",
    );
    let with = |units| {
        parse_map(
            triangle(0.0, 0.0, 1.0).as_bytes(),
            &MapOptions::new().with_units(units),
        )
        .unwrap()
    };
    assert!(with(Units::Planar).projection.is_none() && with(Units::Degrees).projection.is_some());
    let across = map("SRID=4326;POLYGON ((179.999 0, -179.999 0, -179.999 0.001, 179.999 0))")
        .workspace
        .bounds();
    assert!((across.max.x - across.min.x - 222.639).abs() < 1e-3);
}

#[test]
fn the_projection_has_the_radii_of_curvature_of_wgs_84() {
    let (radius, eccentricity_squared) = (6_378_137.0, 0.006_694_379_990_14);
    for latitude in [-80.0f64, -33.0, 0.0, 56.46] {
        let projection = Projection::new(Point::new(-3.0, latitude)).unwrap();
        let w = (1.0 - eccentricity_squared * latitude.to_radians().sin().powi(2)).sqrt();
        let metres = projection
            .to_metres(Point::new(-3.0001, latitude + 0.0001))
            .unwrap();
        let radii = Point::new(
            -radius / w * latitude.to_radians().cos(),
            radius * (1.0 - eccentricity_squared) / w.powi(3),
        );
        assert!(metres.distance(radii * 0.0001f64.to_radians()) < 1e-4);
        let far = Point::new(-2.4, latitude + 0.7);
        assert!(
            projection
                .to_degrees(projection.to_metres(far).unwrap())
                .distance(far)
                < 1e-12
        );
    }
}

#[test]
fn results_for_a_map_in_degrees_are_in_degrees() {
    let folder = Folder::with(&[
        ("map", &triangle(8.5, 47.4, 0.001)),
        ("s.csv", "lat,lon\n47.4001,8.5001"),
        ("g.csv", "8.5005,47.4002"),
        ("swapped.csv", "47.4002,8.5005"),
    ]);
    folder.assert_fails(
        "plan map --radius 0.3 --starts s.csv --goals swapped.csv",
        2,
        "swapped.csv: goals[0]",
    );
    folder.run("convert map --radius 0.3 --starts s.csv --goals g.csv -o scene.json");
    let json = |args| {
        serde_json::from_str::<serde_json::Value>(&folder.run(args)).unwrap()["features"][0]["geometry"].take()
    };
    let path: Vec<Point> =
        serde_json::from_value(json("plan scene.json -o - --format geojson")["coordinates"].take())
            .unwrap();
    assert!(
        path[0].distance(Point::new(8.5001, 47.4001)) < 1e-12
            && path[1].distance(Point::new(8.5005, 47.4002)) < 1e-12
    );
    let rings: Vec<Vec<Point>> =
        serde_json::from_value(json("convert scene.json --free-space")["coordinates"].take())
            .unwrap();
    assert!(
        rings[0]
            .iter()
            .any(|corner| corner.distance(Point::new(8.5, 47.4)) < 1e-5)
    );
    assert!(
        folder
            .run("plan scene.json -o - --format csv")
            .starts_with("time,robot,x,y,longitude,latitude\n")
    );
}

#[test]
fn an_inner_polygon_is_only_a_zone_where_obstacles_are_holes() {
    let (outer, hole, zone) = (
        square(0.0, 0.0, 10.0),
        square(1.0, 1.0, 2.0),
        square(5.0, 5.0, 2.0),
    );
    let map = map(&format!("MULTIPOLYGON (({outer}, {hole}), ({zone}))"));
    assert_eq!(open_at(&map, [[2.0, 2.0], [6.0, 6.0]]), [false, true]);
    assert!(
        map.warnings[0].ends_with("skipped: \"inner polygon\" (1)"),
        "{:?}",
        map.warnings
    );
}

#[test]
fn heights_need_no_tag_but_a_lost_comma_is_no_height() {
    let flat = map("POLYGON ((0 0, 9 0, 9 9, 0 0))");
    for further in ["1", "1 2"] {
        let raised =
            map(&"GEOMETRYCOLLECTION(POLYGON((0 0 _,9 0 _,9 9 _,0 0 _)))".replace('_', further));
        assert_eq!(raised.workspace.boundary(), flat.workspace.boundary());
    }
    assert_refused("POLYGON ((0 0 9 0, 9 9, 0 9, 0 0))", "not valid WKT");
    assert_refused("LINESTRING (0 0 9 0)", "needs 2 points");
}

#[test]
fn linear_rings_empty_points_and_newer_geographic_systems_are_read() {
    assert_eq!(
        open_at(
            &map("LINEARRING (0 0, 9 0, 9 9, 0 0)"),
            [[4.0, 0.0], [6.0, 2.0]]
        ),
        [false, true]
    );
    let features = format!(
        r#"{{"geometry": {{"type": "Point", "coordinates": []}}}}, {{"geometry": {}}}"#,
        triangle(0.0, 0.0, 40.0)
    );
    assert!(
        map(&format!(
            r#"{{"type": "FeatureCollection", "features": [{features}]}}"#
        ))
        .workspace
        .boundary()
        .is_some()
    );
    assert!(
        map(&format!(
            "SRID=7844;POLYGON ({})",
            square(151.2, -33.8, 0.001)
        ))
        .projection
        .is_some()
    );
    assert!(
        map(&format!("SRID=25832;POLYGON ({})", square(0.0, 0.0, 9.0)))
            .projection
            .is_none()
    );
}

#[test]
fn a_projected_system_among_the_geographic_codes_is_planar() {
    let wkt = format!("SRID=4647;POLYGON ({})", square(32.5e6, 5.7e6, 10.0));
    assert!(map(&wkt).projection.is_none());
}

#[test]
fn a_radius_may_be_text_under_a_key_in_any_case() {
    let with = |property: &str| {
        let floor = triangle(0.0, 0.0, 40.0);
        let post = r#""geometry": {"type": "Point", "coordinates": [5, "5"]}"#;
        format!(
            r#"{{"type": "FeatureCollection", "features": [{{"geometry": {floor}}},
            {{"properties": {{"role": "obstacle", {property}}}, {post}}}]}}"#
        )
    };
    for property in [r#""radius": "2""#, r#""RADIUS": 2"#, r#""Diameter": "4,0""#] {
        let map = map(&with(property));
        assert_eq!(open_at(&map, [[6.9, 5.0], [7.1, 5.0]]), [false, true]);
    }
    assert_refused(
        &with(r#""radius": "wide""#),
        "features[1].properties: the radius \"wide\" is not a length",
    );
}

//! Headings and speeds, for a controller and in CSV.

use std::f64::consts::{FRAC_PI_2, PI};
use std::fs;

use discplan::{Curve, Group, Move, Point, RobotModel, Scene, Track, Trajectory, Workspace};

use crate::command::discplan;

#[test]
fn a_track_turns_on_the_spot_and_along_arcs() {
    // It faces north, turns to drive east, bends left to the north, and turns to face west.
    let model = RobotModel::new(0.5).with_turn_rate(FRAC_PI_2);
    let group = Group::new(model, [[0.0, 0.0, FRAC_PI_2]], [[4.0, 2.0, PI - 0.1]]);
    let scene = Scene::of_groups(Workspace::new(None, []).unwrap(), [group]).unwrap();
    let corner = Point::new(2.0, 0.0);
    let east = Move::new(2.0, 6.0, Curve::segment(Point::default(), corner)).with_speeds(0.0, 1.0);
    let bend = Move::new(
        6.0,
        6.0 + PI,
        Curve::arc(corner, Point::new(2.0, 2.0), FRAC_PI_2),
    );
    let track = Track::new(&scene, &Trajectory::new(0, 0, vec![east, bend])).unwrap();
    // The time, distance, heading, speed and angular speed.
    for expected in [
        [-1.0, 0.0, FRAC_PI_2, 0.0, 0.0],
        [0.5, 0.0, PI / 4.0, 0.0, -FRAC_PI_2],
        [1.5, 0.0, 0.0, 0.0, 0.0],
        [4.0, 0.5, 0.0, 0.5, 0.0],
        [7.0, 3.0, 0.5, 1.0, 0.5],
        [6.5 + PI, 2.0 + PI, 0.75 * PI, 0.0, FRAC_PI_2],
        [99.0, 2.0 + PI, PI - 0.1, 0.0, 0.0],
    ] {
        let at = track.at_time(expected[0]);
        let found = [
            at.time,
            at.distance,
            at.pose.heading.unwrap(),
            at.speed,
            at.angular_speed,
        ];
        let is_close = |(a, b): (&f64, f64)| (a - b).abs() < 1e-12;
        assert!(expected.iter().zip(found).all(is_close), "{found:?}");
    }
    let times = [-1.0, 0.0, 0.5, 3.0, 99.0].map(|distance| track.at_distance(distance).time);
    assert_eq!(times, [2.0, 2.0, 4.0, 7.0, 6.0 + PI]);
    assert!(Track::new(&scene, &Trajectory::new(0, 1, vec![])).is_err());
}

#[test]
fn csv_has_more_columns_on_request_or_for_the_new_keys() {
    let folder = tempfile::tempdir().unwrap();
    let rows = |keys: &str, flags: &str| {
        let scene = format!(r#"{{"radius": 0.5, "starts": [[0, 0]], "goals": [[3, 0]]{keys}}}"#);
        fs::write(folder.path().join("scene.json"), scene).unwrap();
        let arguments = format!("plan scene.json --format csv --time-step 9 -o -{flags}");
        discplan(folder.path(), &arguments).1
    };
    assert_eq!(
        rows("", ""),
        "time,robot,x,y\n0.0,0,0.0,0.0\n9.0,0,3.0,0.0\n"
    );
    let all = "time,robot,x,y,name,heading,speed\n0.0,0,0.0,0.0,,0.0,1.0\n9.0,0,3.0,0.0,,0.0,0.0\n";
    assert_eq!(rows("", " --all-columns"), all);
    assert_eq!(rows(r#", "margin": 0.1"#, ""), all);
    let named = rows(r#", "names": ["=1+1, a"]"#, "");
    assert_eq!(named, all.replace(",,", r#","'=1+1, a","#));
}

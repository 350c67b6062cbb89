//! Scenes that are invalid, and those that are not separated.

use discplan::scene::Position;
use discplan::{Polygon, Scene, Workspace};

use super::{assert_close, block, disc, plane, room};

#[test]
fn an_invalid_scene_names_its_fault() {
    let workspace = room(
        20.0,
        10.0,
        [block([8.0, 2.0], [14.0, 8.0]), disc([17.0, 5.0], 2.0)],
    );
    let message = |radius, starts: &[[f64; 2]], goals: &[[f64; 2]]| {
        Scene::new(workspace.clone(), radius, starts.to_vec(), goals.to_vec())
            .unwrap_err()
            .to_string()
    };
    let fine = [[2.0, 2.0]];
    assert_eq!(
        message(0.5, &[[11.0, 5.0]], &fine),
        "starts[0]: (11, 5) is inside obstacles[0]"
    );
    assert_eq!(
        message(0.5, &fine, &[[17.0, 5.0]]),
        "goals[0]: (17, 5) is inside obstacles[1]"
    );
    assert_eq!(
        message(0.5, &fine, &[[-4.0, 5.0]]),
        "goals[0]: (-4, 5) is outside the boundary"
    );
    assert_eq!(
        message(0.5, &[[7.75, 5.0]], &fine),
        "starts[0]: (7.75, 5) is only 0.25 from obstacles[0], less than the radius 0.5"
    );
    assert!(
        message(0.5, &[[2.0, 2.0], [2.5, 2.0]], &[[2.0, 5.0], [2.0, 8.0]])
            .starts_with("starts[0]: (2, 2) overlaps starts[1]")
    );
    assert_eq!(
        message(0.5, &fine, &[]),
        "goals: the counts differ: 1 starts and 0 goals"
    );
    assert_eq!(
        message(-1.0, &fine, &fine),
        "radius: must be a positive, finite number, but is -1"
    );
    assert!(
        message(0.5, &[[f64::INFINITY, 2.0]], &fine)
            .starts_with("starts[0]: (inf, 2) has a coordinate")
    );
    assert!(
        message(1e-12, &fine, &fine).contains("is too small beside coordinates as large as 2e1")
    );
}

#[test]
fn a_ring_with_an_unclear_inside_is_refused_at_its_crossing() {
    let pentagram = Polygon::new([
        [0.0, 0.0],
        [10.0, 6.0],
        [-2.0, 6.0],
        [8.0, 0.0],
        [4.0, 10.0],
    ]);
    let message = Workspace::new(None, [pentagram.into()])
        .unwrap_err()
        .to_string();
    assert!(
        message.starts_with("obstacles[0]: the ring crosses itself at (")
            && message.ends_with("its inside is unclear"),
        "{message}"
    );
    let flat =
        Workspace::new(Some(Polygon::new([[0.0, 0.0], [1.0, 1.0], [3.0, 3.0]])), []).unwrap_err();
    assert_eq!(
        flat.to_string(),
        "boundary: the ring has no area: its points lie on one line"
    );
}

#[test]
fn the_separation_report_names_the_positions_and_the_largest_radius() {
    let scene = |radius| {
        Scene::new(
            room(20.0, 10.0, []),
            radius,
            [[5.0, 5.0], [15.0, 2.0]],
            [[8.0, 5.0], [15.0, 7.0]],
        )
        .unwrap()
    };
    let report = scene(1.0).separation();
    let faults: Vec<_> = report
        .violations
        .iter()
        .map(|fault| (fault.position, fault.other, fault.distance))
        .collect();
    assert_eq!(
        faults,
        [
            (Position::Start(0), Some(Position::Goal(0)), 3.0),
            (Position::Start(1), None, 2.0)
        ]
    );
    assert_eq!(report.largest_radius, 0.75);
    assert!(scene(0.75).separation().holds() && !scene(0.750_001).separation().holds());
    let lone = Scene::new(
        plane([disc([0.0, 0.0], 1.0)]),
        0.1,
        [[3.0, 0.0]],
        [[30.0, 0.0]],
    )
    .unwrap();
    assert_close(lone.separation().largest_radius, 2.0 / 5f64.sqrt(), 1e-15);
}

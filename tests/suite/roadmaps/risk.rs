//! Team problems from floor plans.

use std::fs;

use discplan::formats::{parse_scene, write_scene};
use discplan::roadmap::{Layout, Options, Roadmap};
use discplan::{Budget, Error, Point};

use crate::command::discplan;

/// A strip across the room is risky, and a wall hides the top left cell from it.
const SCENE: &str = r#"{"radius": 0.25, "boundary": [[0, 0], [6, 0], [6, 2], [0, 2]],
  "obstacles": [{"wall": [[1, 1], [2, 1], [2, 2]]}], "starts": [[0.5, 0.5], [2.5, 1.5]], "goals": [[5.5, 0.5], [2.5, 1.5]],
  "risk": {"support_range": 2, "support_cost": 0.5,
           "regions": [{"area": [[2.75, -1], [3.25, -1], [3.25, 3], [2.75, 3]], "cost": 41, "supported_cost": 3}]}}"#;

#[test]
fn edges_are_priced_by_their_risky_stretch_and_supported_within_range_and_sight() {
    let (options, budget) = (
        Options::new(Layout::Square).with_spacing(1.0),
        Budget::new(),
    );
    let problem = Roadmap::new(&parse_scene(SCENE).unwrap(), &options, &budget)
        .unwrap()
        .team_problem(&budget)
        .unwrap();
    let points = problem.graph().positions().unwrap();
    let vertex = |x, y| {
        points
            .iter()
            .position(|&point| point == Point::new(x, y))
            .unwrap() as u32
    };
    let crossing = problem
        .edge_between(vertex(2.5, 1.5), vertex(3.5, 1.5))
        .unwrap();
    assert_eq!(
        (crossing.cost, crossing.supported_cost),
        (0.5 + 0.5 * 41.0, Some(0.5 + 0.5 * 3.0))
    );
    assert!(crossing.support.contains(&vertex(4.5, 0.5)));
    assert!(
        !crossing.support.contains(&vertex(1.5, 1.5)),
        "behind the wall"
    );
    assert!(
        !crossing.support.contains(&vertex(5.5, 1.5)),
        "out of range"
    );
    let is_left = |vertex: u32| points[vertex as usize].x < 3.0;
    assert!(
        problem
            .edges()
            .iter()
            .all(|edge| edge.supported_cost.is_some() == (is_left(edge.from) != is_left(edge.to)))
    );
}

#[test]
fn the_written_problem_is_solved_with_support() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("scene.json"), SCENE).unwrap();
    assert_eq!(
        discplan(
            folder.path(),
            "roadmap scene.json --spacing 1 --team -o team.json"
        )
        .0,
        0
    );
    let (code, plan) = discplan(folder.path(), "team team.json -o -");
    assert_eq!(code, 0);
    assert_eq!(
        serde_json::from_str::<serde_json::Value>(&plan).unwrap()["cost"],
        4.0 + 2.0 + 0.5
    );
}

#[test]
fn risk_is_written_back_and_its_faults_are_named() {
    let (scene, mut text) = (parse_scene(SCENE).unwrap(), Vec::new());
    write_scene(&mut text, &scene).unwrap();
    assert_eq!(parse_scene(str::from_utf8(&text).unwrap()).unwrap(), scene);
    let faults = [
        ("\"cost\": 41", "\"cost\": -1", "risk.regions[0].cost"),
        (
            "\"support_range\": 2",
            "\"support_range\": -2",
            "risk.support_range",
        ),
        (", [3.25, 3], [2.75, 3]", "", "risk.regions[0].area"),
    ];
    for (right, wrong, place) in faults {
        let refused = parse_scene(&SCENE.replace(right, wrong));
        assert!(
            matches!(&refused, Err(Error::Invalid(input)) if input.place == place),
            "{refused:?}"
        );
    }
}

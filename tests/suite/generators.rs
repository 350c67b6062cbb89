//! The congested families of scenes, and turning a scene.

use discplan::formats::{parse_scene, read_scene};
use discplan::generate::{Traffic, turned};
use discplan::{Budget, Planner, Point, Scene};

use crate::command::discplan;

type Family = fn(usize) -> Traffic;

const FAMILIES: [(&str, Family); 5] = [
    ("antipodal", Traffic::antipodal),
    ("door", Traffic::door),
    ("counterflow", Traffic::counterflow),
    ("shuffle", Traffic::shuffle),
    ("formations", Traffic::formations),
];

fn least_distance(points: &[Point]) -> f64 {
    let pairs = (0..points.len()).flat_map(|i| (0..i).map(move |j| (i, j)));
    let distances = pairs.map(|(i, j)| points[i].distance(points[j]));
    distances.fold(f64::INFINITY, f64::min)
}

fn distances(scene: &Scene) -> Vec<f64> {
    let planner = Planner::new(scene);
    let rows = planner
        .graph()
        .distances(scene.starts(), scene.goals(), &Budget::new());
    rows.unwrap()
        .concat()
        .into_iter()
        .map(Option::unwrap)
        .collect()
}

#[test]
fn every_family_takes_any_count_spacing_and_jitter() {
    for (name, family) in FAMILIES {
        for robots in (0..20).chain([101, 400]) {
            for spacing in [2.0, 3.7] {
                let traffic = family(robots)
                    .with_spacing(spacing)
                    .with_seed(robots as u64);
                let scene = traffic.scene(0.3).unwrap();
                assert_eq!(scene.starts().len(), robots, "{name}");
                for points in [scene.starts(), scene.goals()] {
                    assert!(least_distance(points) > spacing * 0.3 - 1e-9, "{name}");
                }
                // A scene is valid by construction, so this checks that nothing overlaps.
                turned(&traffic.with_jitter(1.0).scene(0.3).unwrap(), 0.6).unwrap();
            }
        }
    }
}

#[test]
fn the_seed_decides_the_scene() {
    for (name, family) in FAMILIES {
        let scene = |seed| family(30).with_seed(seed).scene(0.5).unwrap();
        assert!(scene(1) == scene(1) && scene(1) != scene(2), "{name}");
    }
}

#[test]
fn every_robot_must_pass_an_opening_of_the_stated_width() {
    for traffic in [Traffic::door(11), Traffic::counterflow(11)] {
        let scene = traffic.with_opening(2.0).scene(0.5).unwrap();
        let middle = scene.bounds().max * 0.5;
        for (start, goal) in scene.starts().iter().zip(scene.goals()) {
            assert!((start.x < middle.x) != (goal.x < middle.x));
        }
        let clearance = Planner::new(&scene).graph().space().clearance(middle);
        assert!((clearance - 0.5).abs() < 1e-12, "{clearance}");
    }
}

#[test]
fn turning_changes_no_distance() {
    let scene = read_scene("tests/samples/scene-v1.json").unwrap();
    let askew = turned(&scene, 1.0).unwrap();
    assert!(askew.starts() != scene.starts());
    for (before, after) in distances(&scene).into_iter().zip(distances(&askew)) {
        assert!((before - after).abs() < 1e-9 * before);
    }
}

#[test]
fn the_command_makes_the_scenes_of_the_library() {
    let folder = tempfile::tempdir().unwrap();
    let generate = |arguments: &str| discplan(folder.path(), &format!("generate {arguments}"));
    for (name, family) in FAMILIES {
        let (_, text) = generate(&format!(
            "{name} --robots 7 --seed 3 --jitter 0.5 --turn -37"
        ));
        let scene = family(7).with_seed(3).with_jitter(0.5).scene(0.5).unwrap();
        let expected = turned(&scene, (-37f64).to_radians()).unwrap();
        assert_eq!(parse_scene(&text).unwrap(), expected);
    }
    assert!(
        parse_scene(&generate("door --labeled").1)
            .unwrap()
            .is_labeled()
    );
    for (arguments, message) in [
        ("door --opening 1.9", "--opening: must be from 2"),
        ("shuffle --jitter 2", "--jitter: must be from 0 to 1"),
        ("antipodal --spacing nan", "--spacing"),
        ("open --turn inf", "--turn"),
    ] {
        let (code, text) = generate(arguments);
        assert!(code == 2 && text.contains(message), "{text}");
    }
}

//! Our own JSON formats, and the small text formats of other planners.

use discplan::formats::{parse_plan, parse_scene, read_plan, read_scene, write_plan, write_scene};
use discplan::generate::{Layout, Placement};
use discplan::{Options, Scene, Workspace};

use super::{assert_refused, sample};

fn text_of(write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn scenes_and_plans_come_back_bit_for_bit() {
    let random = Layout::clutter().scene(0.37, &Placement::new(30)).unwrap();
    for scene in [
        read_scene(sample("scene-v1.json"))
            .unwrap()
            .with_speed(0.3)
            .unwrap(),
        random,
    ] {
        assert_eq!(
            parse_scene(&text_of(|out| write_scene(out, &scene))).unwrap(),
            scene
        );
        let plan = discplan::plan(&scene, &Options::new()).unwrap();
        let read = parse_plan(&text_of(|out| write_plan(out, &plan))).unwrap();
        assert_eq!(
            (read.robots, read.guarantee, read.lower_bound),
            (plan.robots, plan.guarantee, plan.lower_bound)
        );
    }
}

#[test]
fn the_sample_plan_verifies() {
    let scene = Scene::new(
        Workspace::new(None, []).unwrap(),
        0.5,
        [[0.0, 0.0]],
        [[5.0, 1.0]],
    )
    .unwrap();
    assert_eq!(
        discplan::verify(&scene, &read_plan(sample("plan-v1.json")).unwrap()),
        Ok(())
    );
}

#[test]
fn unknown_keys_in_a_plan_are_skipped() {
    let sample = std::fs::read_to_string(sample("plan-v1.json")).unwrap();
    let extended = sample
        .replace("\"solver\"", "\"author\": {\"name\": \"me\"}, \"solver\"")
        .replace("\"goal\"", "\"tools\": [{\"at\": 3}], \"goal\"")
        .replace("\"t1\"", "\"note\": null, \"t1\"");
    let plan = parse_plan(&extended).unwrap();
    assert_eq!(plan.robots, parse_plan(&sample).unwrap().robots);
    // The sample is older than the flowtime and the bounds on time.
    assert_eq!(plan.flowtime, plan.makespan);
    assert_eq!((plan.flowtime_bound, plan.makespan_bound), (0.0, 0.0));
}

#[test]
fn a_fault_in_a_scene_is_named_with_its_place() {
    let with = |extra: &str| {
        format!("{{\"radius\": 1, \"starts\": [[0, 0]], \"goals\": [[9, 0]],\n{extra}}}")
    };
    for (extra, message) in [
        (
            r#""obstacle": []"#,
            "obstacle (line 2, column 10): unknown field `obstacle`",
        ),
        (
            r#""obstacles": [{"centre": [1, 1], "radius": 1}]"#,
            "obstacles[0].centre (line 2",
        ),
        (
            r#""obstacles": [{"center": [1, 1]}]"#,
            "`center` with `radius`",
        ),
        (
            r#""obstacles": [[[5, 5], [6, "5"], [6, 6]]]"#,
            "obstacles[0][1][1] (line 2",
        ),
        (
            r#""obstacles": [[[5, 5], [6, 5, 0], [6, 6]]]"#,
            "a point has three numbers",
        ),
        (
            r#""obstacles": [[[5, 5], [6], [6, 6]]]"#,
            "obstacles[0][1] (line 2",
        ),
        (
            r#""boundary": {"wall": [[0, 0], [1, 1]]}"#,
            "boundary: must be a polygon",
        ),
        (
            r#""speed": NaN"#,
            "speed (line 2, column 10): expected a value, such as a finite number",
        ),
        (
            r#""speed": "2""#,
            "expected a number, but found the text \"2\"",
        ),
        (r#""labeled": 1"#, "expected true or false, but found 1"),
        (r#""obstacles": {}"#, "expected a list, but found an object"),
        (r#""speed": 1e999"#, "number out of range"),
        (r#""radius": 2"#, "duplicate field `radius`"),
        (
            r#""version": 3"#,
            "version: this release reads versions 1 to 2, not 3",
        ),
        (r#""obstacles": ["#, "line 2"),
    ] {
        assert_refused(&with(extra), message);
    }
    assert_refused("[1, 0.5]", "expected a JSON object");
    assert_refused(" \n", "the file is empty");
    assert_refused("hello", "line 1: this is none of scene JSON");
    assert_refused(
        &format!("{{\"obstacles\": [{}", "[],".repeat(2_600_000)),
        "over the limit of 2500000",
    );
}

#[test]
fn a_fault_in_a_plan_is_named_with_its_place() {
    let sample = std::fs::read_to_string(sample("plan-v1.json")).unwrap();
    for (old, new, message) in [
        (
            "\"center\"",
            "\"centre\"",
            "robots[0].moves[1].centre (line 6",
        ),
        ("\"center\": [4, 1],", "", "an arc needs both"),
        ("\"start\": 0", "\"start\": -1", "robots[0].start (line 4"),
        (
            "\"t0\": 1,",
            "\"t0\": 1, \"v0\": 0,",
            "needs both `v0` and `v1`",
        ),
        ("solved", "failed", "status: expected \"solved\""),
    ] {
        let error = parse_plan(&sample.replace(old, new))
            .unwrap_err()
            .to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn discopygal_robots_that_are_not_discs_are_refused_by_name() {
    let with = |second: &str| {
        let first = r#"{"__class__": "RobotDisc", "radius": 1, "start": [0, 0], "end": [9, 0]}"#;
        format!(
            r#"{{"__class__": "Scene", "obstacles": [], "robots": [{first}, {{"__class__": {second}}}]}}"#
        )
    };
    assert_refused(
        &with(r#""RobotRod", "start": [[0, 5], 1.5], "end": [[9, 5], 0]"#),
        "robots[1]: this is a rod",
    );
    assert_refused(
        &with(r#""RobotPolygon", "start": [0, 5], "end": [9, 5]"#),
        "robots[1]: this is a polygon",
    );
    assert_refused(
        &with(r#""RobotDisc", "radius": -2, "start": [0, 5], "end": [9, 5]"#),
        "robots[1].radius: must be positive",
    );
}

#[test]
fn faults_in_a_text_map_name_their_line() {
    assert_refused("[BORDER]\n0 0\n4 0 1\n", "line 3: expected");
    assert_refused(
        "[BORDER]\n0 0\n4 nan\n",
        "line 3: \"nan\" is not a finite number",
    );
    assert_refused(
        "[BORDER]\n0 0\n4 0\n4 4\n[OBSTACLE]\n1 1\n",
        "line 5: a ring needs 3 points",
    );
    assert_refused(
        "[SCALE]\n-1\n",
        "line 2: the scale must be a positive number",
    );
}

//! Scenes and plans of version 2, and the flags and columns that make them.

use std::f64::consts::{FRAC_PI_2, PI};

use discplan::formats::{parse_plan, parse_scene, read_plan, read_scene, write_plan, write_scene};
use discplan::generate::turned;
use discplan::{Group, RobotModel, Scene, Workspace, verify};
use serde_json::Value;

use super::{Folder, assert_refused, map, sample};

const ROOM: (&str, &str) = ("room.wkt", "POLYGON ((0 0, 20 0, 20 20, 0 20, 0 0))");

fn text_of(scene: &Scene) -> String {
    let mut text = Vec::new();
    write_scene(&mut text, scene).unwrap();
    String::from_utf8(text).unwrap()
}

/// The scene that the command makes of two tables, and its warnings.
fn from_tables(starts: &str, goals: &str, flags: &str) -> Result<(Scene, String), String> {
    let folder = Folder::with(&[ROOM, ("s.csv", starts), ("g.csv", goals)]);
    let arguments = format!("convert room.wkt --starts s.csv --goals g.csv {flags}");
    let output = folder.command(arguments.trim()).output().unwrap();
    let messages = String::from_utf8(output.stderr).unwrap();
    match parse_scene(str::from_utf8(&output.stdout).unwrap()) {
        Ok(scene) => Ok((scene, messages)),
        Err(_) => Err(messages),
    }
}

#[test]
fn the_samples_read_verify_and_come_back_the_same() {
    let scene = read_scene(sample("scene-v2.json")).unwrap();
    assert_eq!(scene.model_of(1), RobotModel::new(0.25).with_speed(2.0));
    assert_eq!(
        (scene.name_of(2), scene.goal_pose(0).heading),
        (Some("Cy"), Some(1.0))
    );
    assert_eq!(parse_scene(&text_of(&scene)).unwrap(), scene);

    let plan = read_plan(sample("plan-v2.json")).unwrap();
    assert_eq!(verify(&scene, &plan), Ok(()));
    let mut text = Vec::new();
    write_plan(&mut text, &plan).unwrap();
    let text = String::from_utf8(text).unwrap();
    assert!(text.contains("\"version\": 2") && text.contains("\"goal\":null"));
    assert_eq!(parse_plan(&text).unwrap().robots, plan.robots);
}

#[test]
fn a_plan_needs_only_its_robots_moves() {
    let mut plan: Value =
        serde_json::from_slice(&std::fs::read(sample("plan-v2.json")).unwrap()).unwrap();
    for robot in plan["robots"].as_array_mut().unwrap() {
        let keys = robot.as_object_mut().unwrap();
        keys.retain(|key, _| ["start", "goal", "moves"].contains(&key.as_str()));
    }
    let bare = format!("{{\"robots\": {}}}", plan["robots"]);
    let scene = read_scene(sample("scene-v2.json")).unwrap();
    assert_eq!(verify(&scene, &parse_plan(&bare).unwrap()), Ok(()));

    let misnamed = bare.replace("\"start\":1", "\"name\":\"Cy\",\"start\":1");
    let folder = Folder::with(&[("bare.json", &bare), ("misnamed.json", &misnamed)]);
    assert!(
        folder
            .run("verify @scene-v2.json bare.json")
            .contains("15.92699")
    );
    assert!(
        folder
            .run("convert @scene-v2.json bare.json")
            .contains("\"name\":\"Ada\"")
    );
    folder.assert_fails(
        "verify @scene-v2.json misnamed.json",
        1,
        "robot 1 (\"Bo\") is called \"Cy\"",
    );
    let paths = folder.run("convert @scene-v2.json bare.json --format geojson");
    assert!(paths.contains("\"goal\":null") && paths.contains("\"name\":\"Cy\""));
}

#[test]
fn a_scene_is_of_version_1_unless_it_needs_more() {
    let with = |keys: &str| {
        let text = format!(r#"{{"version": 2, "radius": 1, "starts": [[0, 0]], {keys}}}"#);
        let scene = parse_scene(&text).unwrap();
        assert_eq!(parse_scene(&text_of(&scene)).unwrap(), scene);
        scene.format_version()
    };
    assert_eq!(
        with(r#""goals": [[5, 0]], "margin": 0, "names": ["geometry"]"#),
        1
    );
    assert_eq!(with(r#""goals": [[5, 0]], "margin": 0.1"#), 2);
    assert_eq!(with(r#""goals": [[5, 0]], "turn_rate": 1"#), 2);
    assert_eq!(with(r#""goals": [[5, 0, 1]]"#), 2);
    assert_eq!(with(r#""goals": [], "labeled": true"#), 2);
}

#[test]
fn an_impossible_value_names_its_group_and_its_key() {
    for (keys, message) in [
        (
            r#""acceleration": 0"#,
            r#"groups[1] ("carts").acceleration: must be a positive"#,
        ),
        (r#""turn_rate": -1"#, r#"groups[1] ("carts").turn_rate"#),
        (r#""speed": 0"#, r#"groups[1] ("carts").speed"#),
        (r#""radius": -1"#, r#"groups[1] ("carts").radius"#),
        (
            r#""radius": 2.6"#,
            r#"groups[1] ("carts").starts[0]: (3, 0) overlaps groups[0].starts[0]"#,
        ),
        (
            r#""labeled": true"#,
            r#"("carts").goals: the counts differ"#,
        ),
        (r#""names": ["a"]"#, "the same name as groups[0].starts[0]"),
        (
            r#""names": ["b", "c"]"#,
            "groups[1].names: the counts differ",
        ),
        (r#""margin": 1"#, "unknown field `margin`"),
    ] {
        let first = r#"{"names": ["a"], "starts": [[0, 0]], "goals": []}"#;
        let second = format!(
            r#"{{"name": "carts", "starts": [[3, 0]], "goals": [[9, 0], [19, 0]], {keys}}}"#
        );
        assert_refused(
            &format!(r#"{{"radius": 0.5, "groups": [{first}, {second}]}}"#),
            message,
        );
    }
    for (keys, message) in [
        (r#""groups": []"#, "groups: there must be at least one"),
        (
            r#""groups": [{"starts": [], "goals": []}], "starts": []"#,
            "belong in each group",
        ),
        (r#""starts": [[0, 0]], "goals": []"#, "need \"version\": 2"),
        (
            r#""starts": [[0, 0, 1]], "goals": [[0, 0]]"#,
            "starts[0]: the point has three numbers",
        ),
        (
            r#""starts": [[0, 0, 1, 2]], "goals": [], "version": 2"#,
            "too long",
        ),
        (
            r#""starts": [], "goals": [], "margin": -1"#,
            "margin: must be a number from 0",
        ),
    ] {
        assert_refused(&format!(r#"{{"radius": 0.5, {keys}}}"#), message);
    }
}

#[test]
fn labels_leave_a_group_with_spares_alone() {
    let group = Group::new(RobotModel::new(0.5), [[0.0, 0.0], [3.0, 0.0]], [[9.0, 9.0]]);
    let scene = Scene::of_groups(Workspace::new(None, []).unwrap(), [group]).unwrap();
    assert!(!scene.separation().holds() && !scene.with_labeled(true).is_labeled());
}

#[test]
fn a_flag_replaces_the_top_value_and_a_groups_own_wins() {
    let folder = Folder::with(&[ROOM]);
    let text = folder.run("convert @scene-v2.json --speed 3 --acceleration 2 --margin 0.02");
    let scene = parse_scene(&text).unwrap();
    let limits = |robot| {
        (
            scene.model_of(robot).speed,
            scene.model_of(robot).acceleration,
        )
    };
    assert_eq!((limits(0), limits(1)), ((1.0, Some(0.5)), (3.0, Some(2.0))));
    assert_eq!(scene.margin(), 0.02);
    folder.assert_fails(
        "check @scene-v2.json --turn-rate 0",
        2,
        "--turn-rate: must be a positive",
    );
    folder.assert_fails(
        "check room.wkt --radius 1 --robots 2 --margin -1",
        2,
        "--margin",
    );

    let scattered = folder.run("convert room.wkt --radius 0.3 --margin 0.2 --robots 12");
    let scattered = parse_scene(&scattered).unwrap();
    assert!(scattered.radius() == 0.3 && scattered.separation().holds());
}

#[test]
fn labeled_robots_of_a_table_keep_their_order_and_their_own_values() {
    let starts =
        "name,x,y,radius,max speed [m/s],theta [deg]\na,2,2,0.6,2,90\nb,2,6,,,0\nc,2,9,0.6,2,-180";
    let goals = "name,x,y,yaw\nc,9,9,1\nb,9,6,\na,9,2,3";
    let (scene, _) = from_tables(starts, goals, "--labeled --radius 0.3 --turn-rate 1").unwrap();
    let robots = [0, 1, 2].map(|robot| {
        let model = scene.model_of(robot);
        let headings = [
            scene.start_pose(robot).heading,
            scene.goal_pose(robot).heading,
        ];
        (
            scene.name_of(robot).unwrap(),
            model.radius,
            model.speed,
            headings,
        )
    });
    let expected = [
        ("a", 0.6, 2.0, [Some(FRAC_PI_2), Some(3.0)]),
        ("b", 0.3, 1.0, [Some(0.0), None]),
        ("c", 0.6, 2.0, [Some(-PI), Some(1.0)]),
    ];
    assert_eq!(robots, expected);
}

#[test]
fn unlabeled_robots_of_a_table_are_sorted_into_groups() {
    let starts = "x,y,group,radius\n2,2,tug,0.6\n2,6,cart,0.3\n2,9,tug,0.6";
    for goals in [
        "x,y,group\n9,2,cart\n9,6,tug",
        "x,y,radius\n9,2,0.3\n9,6,0.6",
    ] {
        let (scene, warnings) = from_tables(starts, goals, "").unwrap();
        assert_eq!(scene.starts()[1].y, 9.0);
        assert_eq!(
            (scene.goals()[0].y, scene.groups()[1].name.as_deref()),
            (6.0, Some("cart"))
        );
        assert!(
            warnings.contains("sorted by group") && warnings.contains("1 robot will have no goal")
        );
    }
    for (starts, goals, flags, message) in [
        (
            starts,
            "x,y\n9,2",
            "",
            "g.csv: goals[0] (line 2): the robots differ",
        ),
        (
            starts,
            "x,y,group\n9,2,van",
            "",
            "no robot can take this goal",
        ),
        (
            "x,y,group,radius\n2,2,a,0.6\n2,6,a,0.3",
            "x,y\n9,2",
            "",
            "starts[1] (line 3): this robot differs",
        ),
        (
            "x,y,radius\n2,2,0.6\n2,6,0.3\n2,9,",
            "x,y\n9,2",
            "",
            "starts[2] (line 4): has no radius",
        ),
        (
            "x,y,radius\n2,2,0.6",
            "x,y,radius\n9,2,0.5",
            "--labeled",
            "its radius is 0.5 here, but 0.6",
        ),
        (
            "x,y,theta\n2,2,90",
            "x,y\n9,2",
            "--radius 1 --turn-rate 1",
            "theta [deg]",
        ),
        (
            "x,y,speed\n2,2,0",
            "x,y\n9,2",
            "--radius 1",
            "line 2, column 3: a top speed must be positive",
        ),
    ] {
        let error = from_tables(starts, goals, flags).unwrap_err();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn columns_that_have_no_effect_leave_a_scene_of_version_1() {
    let starts = "name,x,y,theta\ndock,2,2,90\ndock,2,6,0";
    let (scene, warnings) = from_tables(starts, "9,2\n9,6", "--radius 1").unwrap();
    assert_eq!((scene.format_version(), scene.name_of(0)), (1, None));
    assert!(
        warnings.contains("--turn-rate") && warnings.contains("share one"),
        "{warnings}"
    );
}

#[test]
fn snapping_uses_each_robots_own_radius() {
    let (scene, _) = from_tables(
        "x,y,r\n0.5,2,0.6\n0.2,6,0.3",
        "9,2\n9,6",
        "--labeled --snap",
    )
    .unwrap();
    assert!((scene.starts()[0].x - 0.6).abs() < 1e-5 && (scene.starts()[1].x - 0.3).abs() < 1e-5);
}

#[test]
fn groups_come_back_from_geojson_and_survive_a_turn() {
    let scene = read_scene(sample("scene-v2.json")).unwrap();
    let text = Folder::with(&[]).run("convert @scene-v2.json --format geojson");
    let again = map(&text).into_scene().unwrap();
    assert_eq!(
        (again.groups(), again.margin()),
        (scene.groups(), scene.margin())
    );
    let askew = turned(&scene, 0.5).unwrap();
    assert_eq!(
        (askew.goal_pose(0).heading, askew.model_of(0)),
        (Some(1.5), scene.model_of(0))
    );
}

#[test]
fn discopygal_discs_may_differ_in_size() {
    let robot = |radius, y| {
        format!(
            r#"{{"__class__": "RobotDisc", "radius": {radius}, "start": [0, {y}], "end": [9, {y}]}}"#
        )
    };
    let robots = [robot(1, 0), robot(2, 5), robot(1, 10)].join(",");
    let text = format!(r#"{{"__class__": "Scene", "obstacles": [], "robots": [{robots}]}}"#);
    let scene = map(&text).into_scene().unwrap();
    assert_eq!(
        [0, 1, 2].map(|robot| scene.model_of(robot).radius),
        [1.0, 2.0, 1.0]
    );
    assert!(scene.is_labeled());
}

#[test]
fn other_commands_heed_groups_or_refuse_them() {
    let folder = Folder::with(&[]);
    let report = folder.run("check @scene-v2.json");
    assert!(
        report.contains("free space for radius 0.25") && report.contains("no guarantee"),
        "{report}"
    );
    let distances: Value =
        serde_json::from_str(&folder.run("distances @scene-v2.json -o -")).unwrap();
    assert_eq!(distances["distances"][1].to_string(), "[null,4.0]");
    folder.assert_fails("roadmap @scene-v2.json", 2, "a roadmap needs one group");
    folder.assert_fails("roadmap @scene-v1.json --margin 0.1", 2, "no margin");
    folder.assert_fails("convert @scene-v2.json --free-space", 2, "differ in size");
    folder.assert_fails("check @scene-v2.json --robots 3", 2, "cannot be scattered");
}

#[test]
fn a_file_of_the_wrong_kind_is_told_so() {
    let folder = Folder::with(&[("t.csv", "time,robot,x,y\n0,0,1,1")]);
    folder.assert_fails("plan @plan-v1.json", 2, "this is a plan, not a scene");
    folder.assert_fails(
        "verify @scene-v1.json t.csv",
        2,
        "this is a CSV table, not a plan",
    );
    folder.assert_fails(
        "verify @scene-v1.json @scene-v2.json",
        2,
        "this is a scene, not a plan",
    );
}

#[test]
fn the_help_and_the_summary_speak_plainly() {
    let folder = Folder::with(&[("mm.wkt", "POLYGON ((0 0, 9000 0, 9000 4000, 0 4000, 0 0))")]);
    for command in ["plan", "mapf", "team"] {
        let help = folder.run(&format!("{command} --help"));
        let solvers = help
            .split("--solver <NAME>")
            .nth(1)
            .unwrap()
            .split("[default")
            .next()
            .unwrap();
        let values: Vec<&str> = solvers
            .lines()
            .filter(|line| line.trim().starts_with("- "))
            .collect();
        assert!(
            values.len() >= 7
                && values.iter().all(|line| line
                    .split(' ')
                    .filter(|word| !word.is_empty())
                    .count()
                    > 4),
            "{solvers}"
        );
    }
    let summary = folder.run("plan @scene-v1.json");
    assert!(!summary.contains("hop") && !summary.contains("phases"));
    assert!(
        folder
            .run("plan @scene-v1.json --phases")
            .contains("reading")
    );
    folder.assert_fails(
        "check mm.wkt --radius 0.3",
        0,
        "a map in millimetres needs 300",
    );
}

#[test]
fn csv_into_a_closed_pipe_ends_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let folder = Folder::with(&[]);
    let mut command =
        folder.command("convert @scene-v2.json @plan-v2.json --format csv --time-step 0.001");
    let output = command.stdout(writer).output().unwrap();
    assert_eq!(
        (output.status.code(), output.stderr),
        (Some(141), Vec::new())
    );
}

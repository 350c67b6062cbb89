//! The commands for scenes, as a user runs them.

use discplan::formats::{MapOptions, parse_plan, read_map, read_scene};

use super::{Folder, sample};

const TWO_ROOMS: &str = r#"{"radius": 0.5, "boundary": [[0, 0], [20, 0], [20, 10], [0, 10]],
    "obstacles": [{"wall": [[10, 0], [10, 10]]}], "starts": [[2, 2], [12, 2]], "goals": [[5, 6], [16, 2]]}"#;

#[test]
#[cfg(feature = "maps")]
fn one_room_in_every_format_has_one_shortest_path() {
    // Two tangents from 3 across and 2 along, two arcs, and the 2 along the shelf.
    let length =
        2.0 * (12.75f64.sqrt() + 0.5 * (2f64.atan2(3.0) + (0.5 / 13f64.sqrt()).asin())) + 2.0;
    let folder = Folder::with(&[("s.csv", "2,4"), ("g.csv", "x;y\n10,0;4")]);
    for kind in ["wkt", "txt", "map", "yaml", "dxf", "geojson", "svg", "json"] {
        let has_robots = ["geojson", "svg", "json"].contains(&kind);
        let positions = if has_robots {
            ""
        } else {
            " --starts s.csv --goals g.csv"
        };
        let plan = parse_plan(&folder.run(&format!(
            "plan @maps/room.{kind} --radius 0.5 --unlabeled -o -{positions}"
        )))
        .unwrap();
        assert!(
            (plan.total_length - length).abs() < 1e-9,
            "{kind}: {}",
            plan.total_length
        );
    }
}

#[test]
fn a_plan_is_summarised_written_drawn_and_verified() {
    let folder = Folder::with(&[("scene", TWO_ROOMS)]);
    let summary = folder.run("plan scene -o plan.json --picture plan.svg");
    assert!(
        summary.contains("near-optimal") && summary.contains("9 (lower bound 9, ratio 1.0000)"),
        "{summary}"
    );
    assert!(folder.read("plan.svg").starts_with("<svg"));
    assert!(folder.run("verify scene plan.json").starts_with("valid"));
    folder.assert_fails("verify scene plan.json --speed 0.5", 1, "plan.json");
    assert!(
        folder
            .run("check scene --radius 1.5")
            .contains("not separated")
    );
    assert_eq!(
        folder.run("distances scene -o -"),
        std::fs::read_to_string(sample("distances-v1.json")).unwrap()
    );
}

#[test]
fn trajectories_are_sampled_until_all_have_arrived() {
    let folder = Folder::with(&[(
        "scene",
        r#"{"radius": 0.5, "starts": [[0, 0]], "goals": [[5, 1]]}"#,
    )]);
    let table = folder.run("convert scene @plan-v1.json --format csv --time-step 2.5");
    assert_eq!(
        table,
        "time,robot,x,y\n0.0,0,0.0,0.0\n2.5,0,1.5,0.0\n5.0,0,4.0,0.0\n7.5,0,5.0,1.0\n"
    );
    folder.assert_fails(
        "convert scene @plan-v1.json -o a.csv --time-step 1e-12",
        2,
        "rows are over the limit",
    );
}

#[test]
fn a_scene_survives_geojson() {
    let folder = Folder::with(&[]);
    folder.run("convert @scene-v1.json --labeled --speed 2 -o scene.geojson");
    let read = read_map(folder.path("scene.geojson"), &MapOptions::new())
        .unwrap()
        .into_scene()
        .unwrap();
    let given = read_scene(sample("scene-v1.json")).unwrap();
    assert_eq!(
        (read.starts(), read.goals(), read.is_labeled(), read.speed()),
        (given.starts(), given.goals(), true, 2.0)
    );
    let [read, given] =
        [read, given].map(|scene| discplan::free_space::FreeSpace::of(&scene).area());
    assert!((read - given).abs() < 1e-9);
}

#[test]
fn bad_input_exits_2_and_says_which_and_where() {
    let folder = Folder::with(&[
        ("one.csv", "2,4"),
        ("two.csv", "10,2\n10,6"),
        ("walled.csv", "6,4"),
        ("close.csv", "2,4\n2.5,4"),
        ("endless.csv", "2,inf"),
        ("misspelt.json", r#"{"raduis": 1}"#),
        ("broken.json", "{\n\"radius\": 1,,"),
    ]);
    for (flags, message) in [
        (
            "--radius 0.5 --starts walled.csv --goals one.csv",
            "walled.csv: starts[0]: (6, 4) is",
        ),
        (
            "--radius 0.5 --starts close.csv --goals two.csv",
            "close.csv: starts[0]: (2, 4) overlaps starts[1]",
        ),
        (
            "--radius 0.5 --starts one.csv --goals two.csv --labeled",
            "two.csv: goals: the counts differ: 1 starts and 2 goals",
        ),
        (
            "--radius 0.5 --starts one.csv --goals endless.csv",
            "endless.csv: line 1, column 2",
        ),
        ("--radius 0 --robots 1", "--radius: must be a positive"),
        ("--radius -1 --robots 1", "--radius: must be a positive"),
        ("--radius nan --robots 1", "--radius: must be a positive"),
        ("--radius 0.5", "give --starts and --goals, or --robots N"),
        ("--robots 1", "give --radius"),
    ] {
        folder.assert_fails(&format!("plan @maps/room.wkt {flags}"), 2, message);
    }
    folder.assert_fails(
        "plan misspelt.json",
        2,
        "misspelt.json: raduis (line 1, column 9): unknown field",
    );
    folder.assert_fails("plan broken.json", 2, "broken.json: line 2, column 13");
    std::fs::write(folder.path("latin.json"), b"{\n\"radius\xe4\": 1}").unwrap();
    folder.assert_fails(
        "plan latin.json",
        2,
        "latin.json: line 2: this is not valid UTF-8",
    );
    std::fs::File::create(folder.path("huge"))
        .unwrap()
        .set_len(1 << 29)
        .unwrap();
    folder.assert_fails("plan huge", 2, "over the limit of 256 MiB");
}

#[test]
fn every_command_has_an_example_and_is_completed() {
    let folder = Folder::with(&[]);
    let (help, script) = (folder.run("--help"), folder.run("completions bash"));
    let listed = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let names: Vec<&str> = listed
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .collect();
    assert!(names.contains(&"plan"));
    for name in names
        .into_iter()
        .filter(|name| !["", "help"].contains(name))
    {
        assert!(
            folder.run(&format!("{name} --help")).contains("Example") && script.contains(name),
            "{name}"
        );
    }
}

//! `--objective` and `--improve`, and how an anytime search ends: by its time limit, or by Ctrl-C.

use std::path::Path;

use discplan::formats::{read_plan, read_scene};

use crate::command::discplan;

const SCENE: &str = "generate counterflow --robots 10 --jitter 0.5 -o scene.json";

fn assert_valid_plan_in(folder: &Path) {
    let scene = read_scene(folder.join("scene.json")).unwrap();
    discplan::verify(&scene, &read_plan(folder.join("plan.json")).unwrap()).unwrap();
}

#[test]
fn the_summary_has_every_cost_with_its_bound_and_the_time_of_reading() {
    let folder = tempfile::tempdir().unwrap();
    let run = |arguments: &str| discplan(folder.path(), arguments);
    run(SCENE);
    for objective in ["length", "flowtime", "makespan"] {
        let (code, summary) = run(&format!(
            "plan scene.json --objective {objective} --phases -o plan.json"
        ));
        assert!(code == 0 && summary.contains("reading"), "{summary}");
        let costs: Vec<&str> = summary
            .lines()
            .filter(|line| line.contains(", ratio "))
            .collect();
        assert_eq!(costs.len(), 3, "{summary}");
        let (code, verdict) = run("verify scene.json plan.json");
        assert!(
            code == 0 && costs.iter().all(|line| verdict.contains(line)),
            "{verdict}"
        );
    }
    for wrong in ["--objective speed", "--improve -1", "--improve nan"] {
        assert_eq!(run(&format!("plan scene.json {wrong}")).0, 2);
    }
}

#[test]
fn the_time_limit_ends_improvement_with_the_best_plan() {
    let folder = tempfile::tempdir().unwrap();
    discplan(folder.path(), SCENE);
    let arguments = "plan scene.json --improve 1e6 --time-limit 3 -o plan.json";
    let (code, text) = discplan(folder.path(), arguments);
    assert_eq!(code, 0, "{text}");
    assert_valid_plan_in(folder.path());
}

/// Runs `discplan` and sends it SIGINT, later each time, until it has written `output` by then.
#[cfg(unix)]
fn interrupt_once_it_has_a_result(folder: &Path, arguments: &str, output: &str) {
    use std::process::{Command, Stdio};
    use std::time::Duration;

    for seconds in [1, 4, 16] {
        let child = Command::new(env!("CARGO_BIN_EXE_discplan"))
            .current_dir(folder)
            .args(arguments.split(' '))
            .args(["-o", output])
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        std::thread::sleep(Duration::from_secs(seconds));
        let kill = Command::new("kill")
            .args(["-INT", &child.id().to_string()])
            .status();
        assert!(kill.unwrap().success());
        assert_eq!(child.wait_with_output().unwrap().status.code(), Some(130));
        if folder.join(output).exists() {
            return;
        }
    }
    panic!("Ctrl-C never left a result of `{arguments}`");
}

#[cfg(unix)]
#[test]
fn ctrl_c_writes_the_best_plan() {
    let folder = tempfile::tempdir().unwrap();
    discplan(folder.path(), SCENE);
    interrupt_once_it_has_a_result(folder.path(), "plan scene.json --improve 100", "plan.json");
    assert_valid_plan_in(folder.path());
}

#[cfg(unix)]
#[test]
fn ctrl_c_writes_the_best_paths() {
    let folder = tempfile::tempdir().unwrap();
    discplan(
        folder.path(),
        "generate obstacle-grid --agents 100 -o grid.yaml",
    );
    let arguments = "mapf --map grid.yaml --time-limit 100";
    interrupt_once_it_has_a_result(folder.path(), arguments, "paths.json");
    let text = std::fs::read_to_string(folder.path().join("paths.json")).unwrap();
    let solution: serde_json::Value = serde_json::from_str(&text).unwrap();
    assert_eq!(solution["agents"].as_array().unwrap().len(), 100);
}

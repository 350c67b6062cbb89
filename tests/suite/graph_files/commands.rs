//! `discplan mapf`, `generate` and `bench`.

use std::fs;

use super::{MAP, scenario};
use crate::command::discplan;

#[test]
fn paths_are_written_as_text_and_as_the_json_sample() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::write(folder.join("a.map"), MAP).unwrap();
    fs::write(
        folder.join("a.scen"),
        scenario(&[[1, 0, 2, 2], [3, 1, 2, 1]]),
    )
    .unwrap();
    let (code, text) = discplan(
        folder,
        "mapf --map a.map --scen a.scen --solver carp --agents 1 -o -",
    );
    assert_eq!(code, 0);
    assert!(
        text.contains("soc=3\n") && text.ends_with("\n0:(1,0),\n1:(2,0),\n2:(2,1),\n3:(2,2),\n"),
        "{text}"
    );

    let (code, summary) = discplan(
        folder,
        "mapf --map a.map --scen a.scen --solver carp -o paths.json",
    );
    assert!(
        code == 0 && summary.contains("sum of costs   6 (lower bound 4"),
        "{summary}"
    );
    let parse = |text: &str| serde_json::from_str::<serde_json::Value>(text).unwrap();
    let sample = parse(include_str!("../../samples/paths-v1.json"));
    assert_eq!(
        parse(&fs::read_to_string(folder.join("paths.json")).unwrap()),
        sample
    );
}

#[test]
fn the_exit_code_tells_the_outcomes_apart() {
    let folder = tempfile::tempdir().unwrap();
    let run = |agents: &str, flags: &str| {
        let vertices = "vertices: {a: [0, 0], b: [1, 0], c: [5, 0]}";
        let text =
            format!("roadmap: {{undirected: true, {vertices}, edges: [[a, b]]}}\nagents: {agents}");
        fs::write(folder.path().join("p.yaml"), text).unwrap();
        discplan(
            folder.path(),
            &format!("mapf --map p.yaml -o out.txt {flags}"),
        )
    };
    let (code, message) = run("[{name: cart, start: a, goal: c}]", "--first");
    assert!(
        code == 1 && message.contains("agent \"cart\" cannot reach its goal, vertex \"c\""),
        "{message}"
    );
    let swap = "[{start: a, goal: b}, {start: b, goal: a}]";
    assert_eq!(run(swap, "--solver carp").0, 3);
    assert_eq!(run(swap, "--solver ma-rrt-star --goal-bias 2").0, 2);
    let (code, message) = run(swap, "--radius 0.6");
    assert!(
        code == 2 && message.contains("p.yaml: agent \"1\": a robot on its start"),
        "{message}"
    );
    assert!(!folder.path().join("out.txt").exists());
    assert_eq!(run(swap, "--solver drrt --radius 0.5 --unlabeled").0, 0);
}

#[test]
fn generated_problems_are_benchmarked_one_row_a_run() {
    let folder = tempfile::tempdir().unwrap();
    let run = |arguments| {
        let (code, text) = discplan(folder.path(), arguments);
        assert_eq!(code, 0, "{text}");
        text
    };
    run("generate swap-tree --agents 4 -o tree.yaml");
    run("generate spanning-grid --side 5 --step 9 --agents 4 -o full.yaml");
    run("generate obstacle-grid --side 12 --blocked 0.1 --agents 4 -o grid.scen");
    run("generate agents --map grid.map --agents 4 --seed 1 -o more.scen");
    let table = run(
        "bench tree.yaml full.yaml grid.scen more.scen --solver carp,drrt --agents 2,4 --runs 2 -o -",
    );
    let rows: Vec<_> = table.lines().collect();
    assert!(rows[0].starts_with("problem,agents,solver,seed,status,seconds,"));
    assert_eq!(rows.len(), 1 + 4 * 2 * 2 * 2);
    assert!(
        rows.iter()
            .any(|row| row.starts_with("tree.yaml,4,carp,1,gave-up,"))
    );
    assert!(
        rows.iter()
            .filter(|row| row.contains(",drrt,"))
            .all(|row| row.contains(",solved,"))
    );
}

#[test]
fn bench_keeps_a_name_from_becoming_a_formula() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    assert_eq!(
        discplan(folder, "generate swap-tree --agents 2 -o =1+1").0,
        0
    );
    let (_, table) = discplan(folder, "bench =1+1 --solver lacam --first -o -");
    assert!(table.contains("\n'=1+1,2,lacam,"), "{table}");
}

#[test]
fn no_file_is_replaced_that_was_read_or_by_a_command_that_fails() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let tasks = scenario(&[[1, 0, 2, 2]]).replace("my hall", "a");
    fs::write(folder.join("a.map"), MAP).unwrap();
    fs::write(folder.join("b.scen"), &tasks).unwrap();
    fs::write(folder.join("grid.txt"), MAP).unwrap();
    fs::create_dir(folder.join("a.scen")).unwrap();
    for command in [
        "generate obstacle-grid --agents 2 -o a.scen",
        "generate agents --map grid.txt --agents 2 -o grid.txt",
        "bench b.scen --solver carp -o a.map",
        "mapf --map a.map --scen b.scen -o b.scen",
    ] {
        assert_eq!(discplan(folder, command).0, 2, "{command}");
    }
    for (file, text) in [("a.map", MAP), ("grid.txt", MAP), ("b.scen", &tasks)] {
        assert_eq!(fs::read_to_string(folder.join(file)).unwrap(), text);
    }
}

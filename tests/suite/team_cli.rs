//! `discplan team` and `discplan generate team`, as a user runs them.

use serde_json::{Value, json};

use crate::command::transcript;

/// Runs `discplan` in a folder that holds `files`, and returns its exit code with all that it printed.
fn run(args: &str, files: &[(&str, &Value)]) -> (i32, String) {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in files {
        std::fs::write(folder.path().join(name), content.to_string()).unwrap();
    }
    transcript(folder.path(), args)
}

fn problem(edge: Value) -> Value {
    json!({"version": 1, "nodes": 3, "support_cost": 1, "starts": [0, 2], "goals": [1, 2],
           "edges": [edge, {"from": 0, "to": 2, "cost": 4}]})
}

fn valid_problem() -> Value {
    problem(json!({"from": 0, "to": 1, "cost": 20, "supported_cost": 2, "support": [2]}))
}

#[test]
fn writes_a_plan_that_passes_the_check() {
    let problem = valid_problem();
    let (code, text) = run("team p.json -o -", &[("p.json", &problem)]);
    let mut plan: Value = serde_json::from_str(&text).unwrap();
    let expected = json!({"version": 1, "status": "solved", "cost": 3.0, "optimal": true, "lower_bound": 3.0,
                          "steps": [{"positions": [1, 2], "supports": [[0, 1]]}]});
    assert_eq!((code, &plan), (0, &expected));

    let check = |plan: &Value| {
        run(
            "team p.json --check plan.json",
            &[("p.json", &problem), ("plan.json", plan)],
        )
    };
    assert_eq!(check(&plan), (0, "valid, at cost 3\n".into()));
    plan["steps"][0]["supports"] = json!([]);
    assert_eq!(
        check(&plan),
        (
            1,
            "discplan: plan.json: cost: the plan states 3, but its steps cost 20\n".into()
        )
    );
}

#[test]
fn bad_problems_exit_2_and_name_the_place() {
    let with = |key: &str, value: Value| {
        let mut problem = valid_problem();
        problem[key] = value;
        problem
    };
    for (problem, message) in [
        (
            problem(json!({"from": 0, "to": 1, "cost": -1})),
            "edges[0].cost: a cost cannot be negative",
        ),
        (
            problem(json!({"from": 0, "to": 1, "cost": 1e308})),
            "edges[0].cost: a cost must be a number up to",
        ),
        (
            problem(json!({"from": 0, "to": 3, "cost": 1})),
            "edges[0].to: node 3 does not exist",
        ),
        (
            problem(json!({"from": 0, "to": 1, "cost": 9, "supported_cost": 1})),
            "edges[0].support: the edge has a",
        ),
        (
            problem(json!({"from": 0, "to": 1, "cost": 9, "support": [2]})),
            "edges[0].supported_cost: the edge has",
        ),
        (
            problem(json!({"from": 0, "to": 1, "cost": 9, "supports": [2]})),
            "edges[0].supports (line 1",
        ),
        (
            problem(json!({"from": 2, "to": 0, "cost": 5})),
            "edges[1]: edges[0] already joins nodes 0 and 2",
        ),
        (
            with("support_cost", json!(-1)),
            "support_cost: a cost cannot be negative",
        ),
        (
            with("starts", json!([0, 7])),
            "starts[1]: node 7 does not exist",
        ),
        (
            with("goals", json!([1])),
            "goals: there are 2 starts but 1 goals",
        ),
        (
            with("nodes", json!(4_000_000_000_u64)),
            "nodes: 4000000000 nodes are over the limit",
        ),
        (with("version", json!(2)), "version: "),
    ] {
        let (code, text) = run("team p.json", &[("p.json", &problem)]);
        assert!(
            code == 2 && text.contains(&format!("p.json: {message}")),
            "{code} {text}"
        );
    }
}

#[test]
fn an_unreachable_goal_exits_1() {
    let (code, text) = run(
        "team p.json",
        &[("p.json", &problem(json!({"from": 0, "to": 2, "cost": 4})))],
    );
    assert!(
        code == 1 && text.contains("no path leads robot 0 from node 0 to its goal, node 1"),
        "{code} {text}"
    );
}

#[test]
fn only_the_default_answers_without_a_proof() {
    let problem: Value =
        serde_json::from_str(&run("generate team --nodes 100 --robots 12", &[]).1).unwrap();
    let (code, text) = run("team p.json --iterations 3", &[("p.json", &problem)]);
    assert!(
        code == 0 && text.contains("not proved optimal; lower bound"),
        "{code} {text}"
    );
    let (code, text) = run(
        "team p.json --iterations 3 --solver optimal",
        &[("p.json", &problem)],
    );
    assert!(
        code == 3 && text.contains("the optimum is between"),
        "{code} {text}"
    );
}

#[test]
fn generates_each_density() {
    for (density, edges) in [("sparse", 30), ("moderate", 48), ("dense", 72)] {
        let (_, text) = run(
            &format!("generate team --nodes 24 --density {density}"),
            &[],
        );
        let problem = discplan::formats::team::parse_problem(&text).unwrap();
        let risky = problem
            .edges()
            .iter()
            .filter(|edge| edge.support.len() == 2)
            .count();
        assert_eq!(
            (problem.graph().edge_count(), risky),
            (2 * edges, edges / 3)
        );
        assert!(
            problem
                .graph()
                .distances_from(0)
                .iter()
                .all(|distance| distance.is_finite())
        );
    }
    assert_eq!(run("generate team --nodes 2 --density dense", &[]).0, 0);
    assert_eq!(run("generate team --nodes 1", &[]).0, 2);
    assert_eq!(run("generate team --nodes 8 --risky-edges 11", &[]).0, 2);
}

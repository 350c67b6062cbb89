//! Bad files are refused with the file, the place and the cause.

use super::{GRAPHML, MAP, ROUTES, read, scenario};

#[track_caller]
fn refused(map: &str, scenario: Option<&str>, agents: Option<usize>, expected: &str) {
    let message = read(map, scenario, agents).unwrap_err().to_string();
    assert!(message.contains(expected), "{message}");
}

#[track_caller]
fn bad_map(map: &str, expected: &str) {
    refused(map, None, Some(0), expected);
}

#[test]
fn mistakes_in_a_scenario_are_named() {
    let bad_rows =
        |rows: &[[i32; 4]], agents, expected| refused(MAP, Some(&scenario(rows)), agents, expected);
    bad_rows(
        &[[2, 0, 0, 0], [2, 0, 1, 0]],
        None,
        "second: agent 1: its start, cell (2, 0), repeats that of agent 0",
    );
    bad_rows(
        &[[0, 1, 2, 2]],
        None,
        "line 2, agent 0: its start (0, 1) is an obstacle; (1, 0) is free, so x",
    );
    bad_rows(
        &[[0, 0, 4, 0]],
        None,
        "its goal (4, 0) is outside the 4×3 map",
    );
    bad_rows(&[[0, 0, -1, 0]], None, "its goal (-1, 0) is outside");
    bad_rows(
        &[[0, 0, 1, 0]],
        Some(2),
        "second: 2 agents were asked for, but the file lists only 1",
    );
    bad_rows(&[], None, "lists no agents");
    let row = scenario(&[[0, 0, 1, 0]]);
    refused(
        MAP,
        Some(&row.replace("\t4\t", "\t40\t")),
        None,
        "for a 40×3 map, but the map is 4×3",
    );
    refused(
        MAP,
        Some(&row.replace("\t1\t", "\t1.0\t")),
        None,
        "line 2: the goal x, 1.0, is not a whole number",
    );
    refused(
        MAP,
        Some("version 1\n0 a.map 4 3 0 0"),
        None,
        "line 2: expected 9 columns",
    );
}

#[test]
fn files_in_the_wrong_role_are_named() {
    let row = scenario(&[[0, 0, 1, 0]]);
    refused(&row, Some(MAP), None, "first: this is a scenario");
    refused(MAP, Some(MAP), None, "second: this is a map");
    refused(MAP, None, None, "first: this file holds no agents");
    refused(
        GRAPHML,
        Some(&row),
        None,
        "is a cell, though the map is not a grid",
    );
    refused(
        GRAPHML,
        Some("agents: [{start: n0, goal: n5}]"),
        None,
        "its goal \"n5\" is not a vertex",
    );
    bad_map(" \n", "the file is empty");
    bad_map("{\"radius\": 1}", "this is not a graph");
    bad_map("{\"maps\": 1}", "expected either `map` or `roadmap`");
}

#[test]
fn mistakes_in_a_grid_are_named() {
    bad_map(
        &MAP.replace("T@.G", "T@."),
        "first: line 6: the row has 3 cells, but the width is 4",
    );
    bad_map(&MAP.replace("T@.G", "T@é."), "line 6: 'é' at x = 2");
    bad_map(
        &MAP.replace("height 3", "height 2"),
        "line 7: there are more rows",
    );
    bad_map(
        &MAP.replace("height 3", "height 4"),
        "there are 3 rows, but the height is 4",
    );
    bad_map(
        &MAP.replace("width 4", "width 0"),
        "line 3: the width must be",
    );
    bad_map(
        &MAP.replace("width 4", "width 4000000000000000000"),
        "over the limit",
    );
    bad_map(
        "map: {dimensions: [2, 2], obstacles: [[2, 0]]}",
        "map.obstacles[0]: (2, 0) is outside",
    );
    bad_map("map: {dimensions: [2, 2], obstacle: [[1, 0]]}", "obstacle");
    bad_map("map: {dimensions: [100000, 100000]}", "over the limit");
}

#[test]
fn mistakes_in_a_graph_are_named() {
    bad_map(
        &GRAPHML.replace("id=\"n1\"", "id=\"n0\""),
        "line 6: vertex \"n0\" is declared twice",
    );
    bad_map(
        &GRAPHML.replace("target=\"n1\"", "target=\"n2\""),
        "line 7: vertex \"n2\" is not declared",
    );
    bad_map(
        &GRAPHML.replace("3,4", "3,nan"),
        "line 6: \"nan\" is not a finite number",
    );
    bad_map(
        &GRAPHML.replace("<data key=\"a\">3,4</data>", ""),
        "line 6: this node has no position",
    );
    bad_map(
        &GRAPHML.replace(">1<", ">-1<"),
        "line 7: the weight is negative",
    );
    bad_map(&GRAPHML[..200], "not well formed");
    bad_map(&"<a b='/>'>".repeat(100_000), "levels of nesting");
    bad_map(
        &ROUTES.replace("\"endid\": 3", "\"endid\": 4"),
        "features[1]: vertex \"4\" is not declared",
    );
    bad_map(
        &ROUTES.replace("\"startid\": 7, ", ""),
        "features[1]: `properties.startid` is missing",
    );
    bad_map(
        "roadmap: {undirected: true, vertices: {a: [0, 0]}, edges: [[a, b]]}",
        "roadmap.edges[0]: vertex \"b\"",
    );
    bad_map(
        "roadmap: {undirected: true, allow_wait_actions: false, edges: [[a, b]]}",
        "allow_wait_actions",
    );
    let choosy = "roadmap: {undirected: true, edges: [[a, b]]}\nagents: [{start: a, potentialGoals: [a, b]}]";
    refused(choosy, None, None, "agents[0]: `potentialGoals`");
}

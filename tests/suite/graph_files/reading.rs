//! What each format means, and that what is written reads back.

use std::io::{self, Write};

use discplan::Point;
use discplan::formats::graph::{
    write_graphml, write_movingai_map, write_movingai_scenario, write_problem_yaml,
    write_route_graph,
};
use discplan::generate::graphs::{obstacle_grid, swap_tree};
use discplan::graph::Vertex;
use discplan::mapf::{Action, Problem};

use super::{GRAPHML, MAP, ROUTES, read, scenario};

fn edges(problem: &Problem) -> Vec<(Vertex, Vertex, f64)> {
    problem.graph().edges().collect()
}

/// The starts' positions, and then the goals'.
fn ends(problem: &Problem) -> Vec<Point> {
    let positions = problem.graph().positions().unwrap();
    problem
        .starts()
        .iter()
        .chain(problem.goals())
        .map(|&vertex| positions[vertex as usize])
        .collect()
}

fn written(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn a_movingai_grid_is_four_connected_with_x_for_the_column() {
    let rows = scenario(&[[3, 0, 0, 2], [0, 0, 3, 1]]);
    for ending in ["\n", "\r\n", "\r", " \n\n"] {
        let map = "\u{feff}".to_owned() + &MAP.replace('\n', ending);
        let problem = read(&map, Some(&rows.replace('\n', ending)), Some(1)).unwrap();
        assert_eq!(
            (problem.graph().vertex_count(), problem.graph().edge_count()),
            (9, 18)
        );
        assert_eq!(ends(&problem), [Point::new(3.0, 0.0), Point::new(0.0, 2.0)]);
    }
}

#[test]
fn yaml_grids_may_hold_python_tuples_and_shared_goals() {
    let grid = "map:\n  dimensions: [3, 2]\n  obstacles:\n  - !!python/tuple [1, 1]\nagents:\n";
    let agents = "- {start: [0, 1], potentialGoals: [[2, 1], [2, 0]]}\n- {start: [0, 0], potentialGoals: [[2, 0], [2, 1]]}";
    let problem = read(&(grid.to_owned() + agents), None, None).unwrap();
    assert_eq!(
        (
            problem.graph().vertex_count(),
            problem.is_labeled(),
            problem.goals()
        ),
        (5, false, &[2, 4][..])
    );
}

#[test]
fn yaml_names_are_never_taken_for_numbers_or_truth_values() {
    let text = "roadmap: {undirected: False, edges: [[y, 007], [7, true]]}\nagents: [{name: 1, start: 007, goal: y}]";
    let problem = read(text, None, None).unwrap();
    assert_eq!(edges(&problem), [(0, 1, 1.0), (2, 3, 1.0)]);
    assert_eq!((problem.starts(), problem.goals()), (&[1][..], &[0][..]));
}

#[test]
fn an_annotated_roadmap_keeps_its_conflicts() {
    let text = "roadmap: {undirected: false, allow_wait_actions: false, edges: [[a, b], [a, a], [b, b], [c, c]], \
                conflicts: [[3], [], [], [0]]}";
    let problem = read(text, None, Some(0)).unwrap();
    assert!(
        problem
            .conflicts()
            .of(Action::Wait(2))
            .eq([Action::Move(0)])
    );
}

#[test]
fn graphml_weights_count_unless_they_are_all_one() {
    let tasks = Some(r#"<root><agent start_id="0" goal_id="1"/></root>"#);
    assert_eq!(edges(&read(GRAPHML, tasks, None).unwrap()), [(0, 1, 5.0)]);
    let weighted = GRAPHML
        .replace(">1<", ">8<")
        .replace("\"directed\"", "\"undirected\"");
    assert_eq!(
        edges(&read(&weighted, tasks, None).unwrap()),
        [(0, 1, 8.0), (1, 0, 8.0)]
    );
}

#[test]
fn graphml_may_give_x_and_y_apart() {
    let text = r#"<graphml><key id="p" for="node" attr.name="x"/><key id="q" attr.name="y"><default>2</default></key>
        <graph><node id="dock"><data key="p">1</data></node><node id="bay"><data key="p">4</data></node></graph></graphml>"#;
    let problem = read(text, Some("agents: [{start: bay, goal: dock}]"), None).unwrap();
    assert_eq!(ends(&problem), [Point::new(4.0, 2.0), Point::new(1.0, 2.0)]);
}

#[test]
fn a_route_graph_is_directed_and_goes_by_ids() {
    let problem = read(ROUTES, Some("agents: [{start: 7, goal: 3}]"), None).unwrap();
    assert_eq!(
        (edges(&problem), problem.starts()),
        (vec![(0, 1, 5.0)], &[0][..])
    );
}

#[test]
fn written_grids_read_back() {
    let problem = obstacle_grid(9, 0.25, 5, 4).unwrap();
    let map = written(|out| write_movingai_map(out, &problem));
    let rows = written(|out| write_movingai_scenario(out, &problem, "nine.map"));
    let yaml = written(|out| write_problem_yaml(out, &problem));
    for copy in [
        read(&map, Some(&rows), None).unwrap(),
        read(&yaml, None, None).unwrap(),
    ] {
        assert_eq!(
            (copy.graph(), ends(&copy)),
            (problem.graph(), ends(&problem))
        );
    }
}

#[test]
fn written_graphs_read_back() {
    let problem = swap_tree(12, 4).unwrap();
    for write in [write_graphml, write_route_graph] {
        assert_eq!(
            read(&written(|out| write(out, problem.graph())), None, Some(0))
                .unwrap()
                .graph(),
            problem.graph()
        );
    }
    let copy = read(
        &written(|out| write_problem_yaml(out, &problem)),
        None,
        None,
    )
    .unwrap();
    assert_eq!(
        (copy.graph().edge_count(), ends(&copy)),
        (problem.graph().edge_count(), ends(&problem))
    );
    assert!(write_movingai_map(&mut io::sink(), &problem).is_err());
}

#[test]
fn graphml_may_declare_a_key_for_each_type_of_an_attribute() {
    let text = GRAPHML.replace(
        r#"<key id="b""#,
        r#"<key id="c" for="edge" attr.name="weight" attr.type="long"/><key id="b""#,
    );
    let text = text.replace(
        ">1</data></edge>",
        r#">2.5</data></edge><edge source="n1" target="n0"><data key="c">7</data></edge>"#,
    );
    assert_eq!(
        edges(&read(&text, None, Some(0)).unwrap()),
        [(0, 1, 2.5), (1, 0, 7.0)]
    );
}

#[test]
fn a_route_graph_needs_no_drawn_lines_but_one_frame() {
    let zone = r#"{"properties": {}, "geometry": {"type": "Polygon", "coordinates": []}}"#;
    let saved = ROUTES
        .replace(r#""coordinates": [[[0, 0]]], "#, "")
        .replace("[\n", &format!("[{zone},"));
    assert_eq!(edges(&read(&saved, None, Some(0)).unwrap()), [(0, 1, 5.0)]);
    let error = read(&ROUTES.replace("\"map\"", "\"dock\""), None, Some(0))
        .unwrap_err()
        .to_string();
    assert!(
        error.contains("features[2]: the frame is \"dock\""),
        "{error}"
    );
    assert!(
        written(|out| write_route_graph(out, swap_tree(12, 4).unwrap().graph()))
            .contains("EPSG::3857")
    );
}

//! Graphs as editors, GIS programs and scripts save them.

use discplan::mapf::Problem;

use super::{GRAPHML, ROUTES, read};

fn agents(start: &str, goal: &str) -> String {
    format!("agents: [{{start: {start}, goal: {goal}}}]")
}

fn arcs(problem: &Problem) -> Vec<(u32, u32)> {
    problem
        .graph()
        .edges()
        .map(|(tail, head, _)| (tail, head))
        .collect()
}

fn refusal(map: &str, scenario: &str) -> String {
    read(map, Some(scenario), None).unwrap_err().to_string()
}

#[test]
fn a_route_graph_may_have_ids_of_any_column_type_and_other_features() {
    let zone = r#"{"properties": {"id": "zone", "frame": 1}, "geometry": {"type": "Polygon"}},"#;
    let bare = r#"{"properties": null, "geometry": null},"#;
    let with_others = ROUTES.replacen('[', &format!("[{zone}{bare}"), 1);
    for id in ["7.0", r#""7""#, r#"" 7.0""#, "7e0"] {
        let map = with_others.replace(r#""id": 7"#, &format!(r#""id": {id}"#));
        let problem = read(&map, Some(&agents("7", "3")), None).unwrap();
        assert_eq!(arcs(&problem), [(0, 1)], "{id}");
    }
    for id in ["7.5", "-7", "1e300", "[7]"] {
        let map = ROUTES.replace(r#""id": 7"#, &format!(r#""id": {id}"#));
        let message = refusal(&map, &agents("7", "3"));
        assert!(
            message.contains("features[0]: `properties.id` must be a whole number"),
            "{message}"
        );
    }
}

#[test]
fn a_doctype_is_skipped_and_its_entities_are_refused() {
    let with = |doctype: &str| GRAPHML.replace("?>", &format!("?>{doctype}"));
    let map = with(r#"<!DOCTYPE graphml SYSTEM "graphml.dtd">"#);
    let tasks = r#"<!DOCTYPE root><root><agent start_id="0" goal_id="1"/></root>"#;
    assert_eq!(arcs(&read(&map, Some(tasks), None).unwrap()), [(0, 1)]);
    let map = with(r#"<!DOCTYPE graphml [<!ENTITY far "3,4">]>"#).replace(">3,4<", ">&far;<");
    assert!(refusal(&map, tasks).contains("entity"));
}

#[test]
fn hundreds_of_agents_may_share_their_goals_through_an_alias() {
    let goals: Vec<_> = (0..120).map(|x| format!("[{x}, 1]")).collect();
    let mut text = "map: {dimensions: [120, 2]}\nagents:\n".to_owned();
    text += &format!(
        "- {{start: [0, 0], potentialGoals: &all [{}]}}\n",
        goals.join(", ")
    );
    for x in 1..120 {
        text += &format!("- {{start: [{x}, 0], potentialGoals: *all}}\n");
    }
    let problem = read(&text, None, None).unwrap();
    assert!(!problem.is_labeled());
    assert_eq!(problem.goals(), Vec::from_iter(120..240));
}

/// A path of three nodes with these labels, whose second edge has these arrowheads.
fn yed(labels: [&str; 3], arrows: &str) -> String {
    let mut text = r#"<graphml xmlns:y="y"><graph edgedefault="directed">"#.to_owned();
    for (id, label) in labels.iter().enumerate() {
        text += &format!(r#"<node id="n{id}"><y:NodeLabel>{label}</y:NodeLabel></node>"#);
    }
    text += r#"<edge source="n0" target="n1"/>"#;
    text + &format!(
        r#"<edge source="n1" target="n2"><y:Arrows {arrows}/></edge></graph></graphml>"#
    )
}

#[test]
fn a_scenario_may_name_the_labels_that_an_editor_shows() {
    let map = yed(["1", "2", "3"], "");
    assert_eq!(
        read(&map, Some(&agents("1", "n2")), None).unwrap().starts(),
        [0]
    );
    assert!(refusal(&map, &agents("0", "1")).contains("neither the id nor the label"));
    let repeated = "agents: [{start: 1, goal: 2}, {start: 1, goal: 3}]";
    assert!(refusal(&map, repeated).contains(r#"vertex "1""#));
    let map = yed(["dock", "dock", "bay"], "");
    assert!(refusal(&map, &agents("dock", "bay")).contains("label of several"));

    let igraph = r#"<graphml><key id="v" for="node" attr.name="name"/><graph>
        <node id="n0"><data key="v">1</data></node><node id="n1"><data key="v">0</data></node>
        </graph></graphml>"#;
    assert_eq!(
        read(igraph, Some(&agents("0", "1")), None)
            .unwrap()
            .starts(),
        [1]
    );
}

#[test]
fn edges_run_as_their_arrowheads_point() {
    let arcs_with = |arrows| arcs(&read(&yed(["a", "b", "c"], arrows), None, Some(0)).unwrap());
    assert_eq!(
        arcs_with(r#"source="none" target="none""#),
        [(0, 1), (1, 2), (2, 1)]
    );
    assert_eq!(
        arcs_with(r#"source="none" target="standard""#),
        [(0, 1), (1, 2)]
    );
    assert_eq!(
        arcs_with(r#"source="standard" target="none""#),
        [(0, 1), (2, 1)]
    );
}

#[test]
fn degrees_become_metres_if_the_file_says_so_or_its_lengths_do() {
    let width = |crs: &str, length: f64| {
        let map = GRAPHML
            .replace(
                "<graph ",
                r#"<key id="c" for="graph" attr.name="crs"/><graph "#,
            )
            .replace(
                "</graph>",
                &format!(r#"<data key="c">{crs}</data></graph>"#),
            )
            .replace("3,4", "0.001,0")
            .replace(">1<", &format!(">{length}<"));
        read(&map, None, Some(0))
            .unwrap()
            .graph()
            .positions()
            .unwrap()[1]
            .x
    };
    // A thousandth of a degree of the equator.
    for metres in [width("EPSG:4326", 1.0), width("", 120.0)] {
        assert!((metres - 111.319).abs() < 1e-3, "{metres}");
    }
    assert_eq!(width("epsg:32633", 0.001), 0.001);
}

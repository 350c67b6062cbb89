//! `discplan roadmap`, and reading what it writes.

use std::fs;

use discplan::formats::graph::read_problem;
use discplan::formats::parse_scene;
use discplan::roadmap::Layout;
use discplan::{Budget, Error};

use crate::command::discplan;

const SAMPLE: &str = include_str!("../../samples/roadmap-v1.json");
const SCENE: &str = r#"{"radius": 0.5, "boundary": [[0, 0], [9, 0], [9, 6], [0, 6]], "labeled": true,
  "obstacles": [{"wall": [[4, 0], [4, 5]]}], "starts": [[1, 1], [8, 1]], "goals": [[8, 1], [1, 1]]}"#;

#[test]
fn every_format_reads_back_as_the_same_graph() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::write(folder.join("scene.json"), SCENE).unwrap();
    let built = super::roadmap(&parse_scene(SCENE).unwrap(), Layout::Triangular)
        .problem(&Budget::new())
        .unwrap();
    for (name, flag) in [
        ("a.json", ""),
        ("b.json", " --no-conflicts"),
        ("c.graphml", ""),
        ("d.geojson", ""),
    ] {
        let (code, summary) = discplan(
            folder,
            &format!("roadmap scene.json --layout triangular -o {name}{flag}"),
        );
        assert!(
            code == 0 && summary.contains(&format!("{} vertices", built.graph().vertex_count())),
            "{summary}"
        );
        let is_ours = name.ends_with(".json");
        let read = read_problem(&folder.join(name), None, (!is_ours).then_some(0)).unwrap();
        assert_eq!(read.graph(), built.graph());
        if is_ours {
            assert_eq!(
                (read.starts(), read.goals(), read.is_labeled()),
                (built.starts(), built.goals(), true)
            );
            assert_eq!(read.conflicts(), built.conflicts());
        }
    }
    assert_eq!(discplan(folder, "mapf --map a.json --first").0, 0);
    assert_eq!(discplan(folder, "roadmap scene.json --picture a.svg").0, 0);
    assert!(
        fs::read_to_string(folder.join("a.svg"))
            .unwrap()
            .starts_with("<svg")
    );
    for (flags, cause) in [
        ("-o a.svg", "must end in"),
        ("--spacing 1e-9", "--spacing"),
        ("--team", "no risky"),
    ] {
        let (code, message) = discplan(folder, &format!("roadmap scene.json {flags}"));
        assert!(code == 2 && message.contains(cause), "{message}");
    }
}

#[test]
fn the_sample_opens_and_its_faults_are_named() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("roadmap");
    let read = |text: &str| {
        fs::write(&file, text)
            .map(|()| read_problem(&file, None, None))
            .unwrap()
    };
    let sample = read(SAMPLE).unwrap();
    assert_eq!(
        (
            sample.graph().vertex_count(),
            sample.starts(),
            sample.goals()
        ),
        (3, &[0][..], &[2][..])
    );
    assert_eq!(
        sample.conflicts(),
        &discplan::mapf::Conflicts::for_discs(sample.graph(), 1.0, &Budget::new()).unwrap()
    );
    let faults = [
        ("\"version\": 1", "\"version\": 2", "version"),
        ("\"radius\": 1.0", "\"radius\": 0", "radius"),
        ("\"goals\": [2]", "\"goals\": [2,1]", "goals"),
        ("\"goals\": [2]", "\"goals\": [3]", "agent 0"),
        ("    [2,1]", "    [2,3]", "edges[3]"),
        (
            "\"vertex_vertex\":[]",
            "\"vertex_vertex\":[[0,3]]",
            "conflicts.vertex_vertex[0]",
        ),
        (
            "\"edge_edge\":[",
            "\"edge_edge\":[[0,4],",
            "conflicts.edge_edge[0]",
        ),
    ];
    for (right, wrong, place) in faults {
        let refused = read(&SAMPLE.replace(right, wrong));
        assert!(
            matches!(&refused, Err(Error::Invalid(input)) if input.place == place),
            "{wrong}: {refused:?}"
        );
    }
}

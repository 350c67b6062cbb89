//! Graphs, scenarios and solutions in files, and the commands that use them.

mod commands;
mod dialects;
mod reading;
mod refusals;

use std::fs;

use discplan::Result;
use discplan::formats::graph::read_problem;
use discplan::mapf::Problem;

const MAP: &str = "type octile\nheight 3\nwidth 4\nmap\n....\nT@.G\nS..@\n";

const GRAPHML: &str = r#"<?xml version="1.0"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="a" for="node" attr.name="coords"/> <key id="b" for="edge" attr.name="weight"/>
  <graph edgedefault="directed">
    <node id="n0"><data key="a">0,0</data></node>
    <node id="n1"><data key="a">3,4</data></node>
    <edge source="n0" target="n1"><data key="b">1</data></edge>
  </graph>
</graphml>"#;

const ROUTES: &str = r#"{"type": "FeatureCollection", "features": [
  {"properties": {"id": 7}, "geometry": {"type": "Point", "coordinates": [0, 0]}},
  {"properties": {"id": 9, "startid": 7, "endid": 3}, "geometry": {"coordinates": [[[0, 0]]], "type": "MultiLineString"}},
  {"properties": {"id": 3, "frame": "map"}, "geometry": {"type": "Point", "coordinates": [3, 4]}}]}"#;

/// A scenario for `MAP`, from rows of start x, start y, goal x and goal y.
fn scenario(rows: &[[i32; 4]]) -> String {
    let rows = rows
        .iter()
        .map(|[a, b, c, d]| format!("0\tmy hall.map\t4\t3\t{a}\t{b}\t{c}\t{d}\t1.5\n"));
    "version 1\n".to_owned() + &rows.collect::<String>()
}

/// Reads texts from files whose names say nothing of their format.
fn read(map: &str, scenario: Option<&str>, agents: Option<usize>) -> Result<Problem> {
    let folder = tempfile::tempdir().unwrap();
    let [map_file, scenario_file] = ["first", "second"].map(|name| folder.path().join(name));
    fs::write(&map_file, map).unwrap();
    fs::write(&scenario_file, scenario.unwrap_or_default()).unwrap();
    read_problem(&map_file, scenario.map(|_| scenario_file.as_path()), agents)
}

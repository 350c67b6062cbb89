//! Buildings in OpenStreetMap's Simple Indoor Tagging.

use discplan::formats::{Map, MapOptions, Units, parse_map};
use discplan::free_space::FreeSpace;
use discplan::shortest_path::TangentGraph;
use discplan::{Point, Result};
use serde_json::{Value, json};

use super::open_at;

/// A feature whose `tags` are written as `key=value key=value`.
fn feature(tags: &str, kind: &str, coordinates: Value) -> Value {
    let pairs = tags.split(' ').filter_map(|tag| tag.split_once('='));
    let properties: Value = pairs.collect();
    json!({"properties": properties, "geometry": {"type": kind, "coordinates": coordinates}})
}

fn area(tags: &str, [left, low, right, high]: [f64; 4]) -> Value {
    let ring = [
        [left, low],
        [right, low],
        [right, high],
        [left, high],
        [left, low],
    ];
    feature(tags, "Polygon", json!([ring]))
}

fn node(tags: &str, point: [f64; 2]) -> Value {
    feature(tags, "Point", json!(point))
}

fn building(features: &[Value], options: MapOptions) -> Result<Map> {
    let text = json!({"type": "FeatureCollection", "features": features}).to_string();
    parse_map(text.as_bytes(), &options.with_units(Units::Planar))
}

const WEST: [f64; 4] = [0.0, 0.0, 10.0, 10.0];
const EAST: [f64; 4] = [10.0, 0.0, 20.0, 10.0];

/// Whether a robot of this width gets from the middle of the west part to that of the east part.
fn passes(features: &[Value], width: f64) -> bool {
    let map = building(features, MapOptions::new().with_level(0)).unwrap();
    let graph = TangentGraph::new(FreeSpace::new(&map.workspace, width / 2.0).unwrap());
    let path = graph.path(Point::new(5.0, 5.0), Point::new(15.0, 5.0));
    path.unwrap().is_some()
}

#[test]
fn rooms_have_walls_and_corridors_have_none() {
    for (west, east, is_open) in [
        ("indoor=room", "indoor=room", false),
        ("indoor=room", "indoor=corridor", false),
        ("Indoor=Corridor", "indoor=area", true),
    ] {
        assert_eq!(passes(&[area(west, WEST), area(east, EAST)], 0.5), is_open);
    }
    let wall = feature("indoor=wall", "LineString", json!([[10, 0], [10, 10]]));
    let hall = area("indoor=corridor", [0.0, 0.0, 20.0, 10.0]);
    assert!(!passes(&[hall.clone(), wall.clone()], 0.5));
    assert!(passes(&[hall, wall, node("door=no", [10.0, 2.0])], 0.5));
}

#[test]
fn a_door_opens_its_width_on_its_own_level() {
    for (door, width) in [
        ("door=hinged level=0 width=1.2", 1.2),
        ("entrance=main level=-1;0 width=150cm", 1.5),
        ("door=yes level=2 repeat_on=0-1", 0.9),
        ("door=yes level=1", 0.0),
        ("door=yes level=0 access=no", 0.0),
    ] {
        // The second time, the wall between the rooms is mapped with its thickness.
        for thickness in [0.0, 0.25] {
            let features = [
                area("indoor=room level=0;1", WEST),
                area("indoor=room level=0", [10.0 + thickness, 0.0, 20.0, 10.0]),
                node(door, [10.0, 8.0]),
            ];
            assert!(!passes(&features, width + 0.01), "{door}");
            assert!(width == 0.0 || passes(&features, width - 0.01), "{door}");
        }
    }
}

#[test]
fn a_building_of_several_levels_needs_one_chosen() {
    let features = [
        area("indoor=room level=0", WEST),
        area("indoor=room level=-1", EAST),
    ];
    let read = |options| building(&features, options);
    let basement = read(MapOptions::new().with_level(-1)).unwrap();
    assert_eq!(open_at(&basement, [[5.0, 5.0], [15.0, 5.0]]), [false, true]);
    for (options, message) in [
        (
            MapOptions::new(),
            "levels -1 and 0; choose one with --level",
        ),
        (MapOptions::new().with_level(3), "there is no level 3"),
    ] {
        let error = read(options).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn what_stands_on_a_floor_blocks_and_what_describes_it_does_not() {
    let features = [
        area("building=retail", [-5.0, -5.0, 30.0, 30.0]),
        area("indoor=corridor level=0", WEST),
        area("shop=mall level=0", WEST),
        area("shop=kiosk level=0", [1.0, 1.0, 3.0, 3.0]),
        area("indoor=area stairs=yes level=0;1", [7.0, 7.0, 9.0, 9.0]),
        node("indoor=column level=0 diameter=1", [2.0, 8.0]),
        node("amenity=atm level=0", [5.0, 5.0]),
        feature(
            "highway=footway level=0",
            "LineString",
            json!([[5, 0], [5, 9]]),
        ),
    ];
    let map = building(&features, MapOptions::new()).unwrap();
    let places = [[5.0, 5.0], [2.0, 2.0], [8.0, 8.0], [2.4, 8.0], [15.0, 5.0]];
    assert_eq!(open_at(&map, places), [true, false, false, false, false]);
}

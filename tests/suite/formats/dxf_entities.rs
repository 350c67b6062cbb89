//! What is visible in a DXF blocks, and what is hidden does not.
#![cfg(feature = "maps")]

use std::f64::consts::PI;

use discplan::Point;
use discplan::formats::{Map, MapOptions, parse_map};
use discplan::free_space::FreeSpace;

use super::cad::{FLOOR, dxf};
use super::{assert_refused, map, open_at};

fn on_floor(entities: &str) -> Map {
    map(&dxf("", &format!("{FLOOR} {entities}")))
}

/// The area that is taken from the floor.
fn blocked_area(map: &Map) -> f64 {
    1600.0 - FreeSpace::new(&map.workspace, 1e-6).unwrap().area()
}

fn section(name: &str, words: &str) -> String {
    format!("0 SECTION 2 {name} {words} 0 ENDSEC ").replace(' ', "\r\n")
}

#[test]
fn hatches_are_solid_up_to_their_islands() {
    let square = "92 3 72 0 73 1 93 4 10 0 20 0 10 9 20 0 10 9 20 9 10 0 20 9 97 0";
    let island = "92 0 93 1 72 2 10 4 20 4 40 2 50 0 51 360 73 1 97 0";
    // A clockwise half circle below its diameter.
    let bowl = "92 1 93 2 72 1 10 -4 20 0 11 4 21 0 72 2 10 0 20 0 40 4 50 0 51 180 73 0 97 0";
    let hatch = |paths: &str, style| {
        on_floor(&format!(
            "0 HATCH 10 0 20 0 {paths} 75 {style} 98 1 10 7 20 7"
        ))
    };
    let both = format!("{square} {island}");
    for (paths, style, area) in [
        (&*both, 0, 81.0 - 4.0 * PI),
        (&both, 2, 81.0),
        (bowl, 0, 8.0 * PI),
    ] {
        assert!(
            (blocked_area(&hatch(paths, style)) - area).abs() < 0.03,
            "{paths}"
        );
    }
    assert_eq!(
        open_at(&hatch(bowl, 0), [[0.0, -2.0], [0.0, 2.0]]),
        [false, true]
    );
}

#[test]
fn polylines_and_multilines_have_their_widths() {
    let mitred = "0 LWPOLYLINE 43 2 10 0 20 0 10 8 20 0 10 8 20 6";
    let tapered = "0 POLYLINE 0 VERTEX 10 0 20 0 40 4 41 0 0 VERTEX 10 6 20 0 0 SEQEND";
    let half_ring = "0 LWPOLYLINE 43 1 10 -5 20 0 42 1 10 5 20 0";
    let lines = "12 1 22 0 13 0 23 1 74 2 41 0.5 41 0 75 0 74 2 41 -1 41 0 75 0";
    let multiline = format!("0 MLINE 71 1 11 0 21 0 {lines} 11 8 21 0 {lines}");
    for (entity, area) in [
        (mitred, 28.0),
        (tapered, 12.0),
        (half_ring, 5.0 * PI),
        (&multiline, 12.0),
    ] {
        assert!(
            (blocked_area(&on_floor(entity)) - area).abs() < 0.01,
            "{entity}"
        );
    }
}

#[test]
fn a_spline_through_fit_points_is_the_natural_cubic() {
    // Both chords are 5 long, so x = 3t and y = 6t - 2t³ on the first.
    let map = on_floor("0 SPLINE 71 3 11 0 21 0 11 3 21 4 11 6 21 0");
    let space = FreeSpace::new(&map.workspace, 0.1).unwrap();
    for t in (0..=20).map(|step| f64::from(step) / 20.0) {
        assert!(space.clearance(Point::new(3.0 * t, 6.0 * t - 2.0 * t * t * t)) < 0.005);
    }
}

#[test]
fn a_tilted_circle_is_seen_from_above() {
    let map = on_floor("0 CIRCLE 10 0 20 0 30 5 40 2 210 0 220 3 230 4");
    assert!((blocked_area(&map) - 4.0 * PI * 0.8).abs() < 0.02);
    assert_eq!(open_at(&map, [[1.9, 3.0], [0.0, 4.7]]), [false, true]);
}

#[test]
fn a_frozen_layer_hides_whole_blocks_and_one_that_is_off_only_its_own_entities() {
    let block = "0 BLOCK 2 b 0 CIRCLE 8 0 10 0 20 0 40 1 0 CIRCLE 8 detail 10 5 20 0 40 1 0 ENDBLK";
    let body = dxf(block, &format!("{FLOOR} 0 INSERT 8 old 2 b"));
    let file = |state| section("TABLES", &format!("0 LAYER 2 OLD {state}")) + &body;
    let places = [[0.0, 0.0], [5.0, 0.0]];
    assert_eq!(open_at(&map(&file("70 0 62 7")), places), [false, false]);
    assert_eq!(open_at(&map(&file("70 0 62 -7")), places), [true, false]);
    assert_eq!(open_at(&map(&file("70 1 62 7")), places), [true, true]);
    assert!(map(&file("70 1")).warnings[1].contains(r#"switched off: "detail", "old""#));
    let asked = parse_map(
        file("70 1").as_bytes(),
        &MapOptions::new().with_obstacles("old"),
    );
    assert_eq!(open_at(&asked.unwrap(), places), [false, false]);
}

#[test]
fn a_clipped_block_shows_only_what_is_within_its_boundary() {
    let block = "0 BLOCK 2 b 0 LINE 10 0 20 0 11 9 21 0 0 ENDBLK";
    let insert = "0 INSERT 102 {ACAD_XDICTIONARY 360 A 102 } 2 b 10 0 20 3";
    // The boundary was drawn when the block stood at (10, 0).
    let matrix = |x| format!("40 1 40 0 40 0 40 {x} 40 0 40 1 40 0 40 0 40 0 40 0 40 1 40 0");
    let objects = format!(
        "0 DICTIONARY 5 A 3 ACAD_FILTER 360 B 0 DICTIONARY 5 B 3 SPATIAL 360 C \
         0 SPATIAL_FILTER 5 C 70 2 10 9 20 -1 10 14 20 1 71 1 {} {}",
        matrix(-10),
        matrix(0)
    );
    let map = map(&(section("OBJECTS", &objects) + &dxf(block, &format!("{FLOOR} {insert}"))));
    assert_eq!(open_at(&map, [[3.9, 3.0], [4.1, 3.0]]), [false, true]);
}

#[test]
fn names_are_read_in_the_file_s_code_page() {
    let body = dxf("", &format!("{FLOOR} 0 CIRCLE 8 @ 10 0 20 0 40 1"));
    let (before, after) = body.split_once('@').unwrap();
    for (page, bytes, name) in [
        ("ANSI_1251", &b"\xd1\xf2\xe5\xed\xfb"[..], "стены"),
        ("ansi_936", b"\xc7\xbd\xcc\xe5", "墙体"),
        ("ANSI_1252", br"W\U+00E4nde", "Wände"),
    ] {
        let header = section("HEADER", &format!("9 $DWGCODEPAGE 3 {page}"));
        let file = [
            header.as_bytes(),
            before.as_bytes(),
            bytes,
            after.as_bytes(),
        ]
        .concat();
        let map = parse_map(&file, &MapOptions::new().with_ignored(name)).unwrap();
        assert_eq!(open_at(&map, [[0.0, 0.0]]), [true]);
    }
}

#[test]
fn what_cannot_be_read_is_refused_with_a_flag_that_works() {
    for (entity, selector) in [
        ("0 3DSOLID 8 plant", "type=3DSOLID"),
        ("0 IMAGE", "type=IMAGE"),
        ("0 HATCH 8 x 91 1", "type=HATCH"),
        ("0 INSERT 2 site", "block=site"),
    ] {
        let file = dxf("0 BLOCK 2 site 70 4 0 ENDBLK", &format!("{FLOOR} {entity}"));
        assert_refused(&file, &format!("give --ignore '{selector}'"));
        let map = parse_map(file.as_bytes(), &MapOptions::new().with_ignored(selector)).unwrap();
        assert!(map.workspace.obstacles().is_empty());
    }
}

#[test]
fn a_window_on_the_layer_of_the_doors_blocks() {
    let line = "0 LINE 10 0 20 0 11 2 21 0 0 ENDBLK";
    let blocks = format!("0 BLOCK 2 d900 {line} 0 BLOCK 2 wind1400 {line}");
    let inserts = "0 INSERT 8 Doors 2 d900 0 INSERT 8 Doors 2 wind1400 10 0 20 5";
    let map = map(&dxf(&blocks, &format!("{FLOOR} {inserts}")));
    assert_eq!(open_at(&map, [[1.0, 0.0], [1.0, 5.0]]), [true, false]);
}

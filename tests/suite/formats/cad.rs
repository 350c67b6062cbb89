//! DXF and SVG.
#![cfg(feature = "maps")]

use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};

use discplan::formats::{Map, MapOptions, parse_map};
use discplan::free_space::FreeSpace;
use discplan::{Obstacle, Point};

use super::{assert_refused, map, open_at};

/// A DXF from group codes and values that are separated by spaces.
pub(super) fn dxf(blocks: &str, entities: &str) -> String {
    let words = format!(
        "0 SECTION 2 BLOCKS {blocks} 0 ENDSEC 0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF"
    );
    words
        .split_whitespace()
        .flat_map(|word| [word, "\r\n"])
        .collect()
}

pub(super) fn svg(body: &str) -> String {
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="8cm" height="8cm" viewBox="-20 -20 40 40">{body}</svg>"#
    )
}

pub(super) const FLOOR: &str =
    "0 LWPOLYLINE 8 floor 70 1 10 -20 20 -20 10 20 20 -20 10 20 20 20 10 -20 20 20";

/// Checks that `curve` is nowhere on the open floor, though the floor begins within 0.1% of it, at `scale` times it.
#[track_caller]
fn assert_errs_towards_the_obstacle(map: &Map, scale: f64, curve: impl Fn(f64) -> Point) {
    let space = FreeSpace::new(&map.workspace, 0.001).unwrap();
    for point in (0..=997).map(|step| curve(f64::from(step) / 997.0)) {
        assert!(space.clearance(point) < 1e-9, "{point} is open");
        assert!(
            space.clearance(point * scale) > 0.0,
            "{point} is far from the floor"
        );
    }
}

fn ellipse(a: f64, b: f64) -> impl Fn(f64) -> Point {
    move |t| Point::new(a * (TAU * t).cos(), b * (TAU * t).sin())
}

#[test]
fn curves_err_towards_the_obstacle_on_either_side() {
    let knots = "40 0 40 0 40 0 40 1 40 1 40 2 40 2 40 3 40 3 40 4 40 4 40 4";
    let weights = format!("41 1 41 {FRAC_1_SQRT_2} ").repeat(4);
    let corners = [
        (5, 0),
        (5, 5),
        (0, 5),
        (-5, 5),
        (-5, 0),
        (-5, -5),
        (0, -5),
        (5, -5),
        (5, 0),
    ];
    let controls = corners
        .map(|(x, y)| format!("10 {x} 20 {y} 30 0"))
        .join(" ");
    let shapes = [
        (
            "0 LWPOLYLINE 8 LAYER 70 1 10 5 20 0 42 1 10 -5 20 0 42 1".to_owned(),
            5.0,
        ),
        (
            "0 LWPOLYLINE 8 LAYER 70 1 10 5 20 0 42 -1 10 -5 20 0 42 -1".to_owned(),
            5.0,
        ),
        (
            "0 ARC 8 LAYER 10 0 20 0 40 5 50 300 51 30 0 ARC 8 LAYER 10 0 20 0 40 5 50 30 51 300"
                .to_owned(),
            5.0,
        ),
        ("0 CIRCLE 8 LAYER 10 0 20 0 40 5".to_owned(), 5.0),
        (
            format!("0 SPLINE 8 LAYER 71 2 {knots} {weights} 41 1 {controls}"),
            5.0,
        ),
        (
            "0 ELLIPSE 8 LAYER 10 0 20 0 11 5 21 0 40 0.4 41 0 42 6.283185".to_owned(),
            2.0,
        ),
        (
            "0 INSERT 8 LAYER 2 unit 10 0 20 0 41 5 42 -2".to_owned(),
            2.0,
        ),
    ];
    let unit = "0 BLOCK 2 unit 10 0 20 0 0 CIRCLE 8 0 10 0 20 0 40 1 0 ENDBLK";
    for (shape, minor) in shapes {
        let solid = map(&dxf(
            unit,
            &format!("{FLOOR} {}", shape.replace("LAYER", "pillars")),
        ));
        assert_errs_towards_the_obstacle(&solid, 1.001, ellipse(5.0, minor));
        assert_errs_towards_the_obstacle(
            &map(&dxf(unit, &shape.replace("LAYER", "floor"))),
            0.999,
            ellipse(5.0, minor),
        );
    }
}

#[test]
fn an_open_arc_lies_between_its_two_walls() {
    let map = map(&dxf(
        "",
        &format!("{FLOOR} 0 ARC 8 walls 10 0 20 0 40 5 50 0 51 180"),
    ));
    let space = FreeSpace::new(&map.workspace, 0.5).unwrap();
    for angle in (0..=100).map(|step| f64::from(step) * PI / 100.0) {
        let clearance =
            |radius: f64| space.clearance(Point::new(angle.cos(), angle.sin()) * radius);
        assert!(
            [4.0, 6.0]
                .map(clearance)
                .iter()
                .all(|gap| (0.998..=1.0 + 1e-12).contains(gap))
        );
    }
}

#[test]
fn blocks_are_mirrored_repeated_and_nested() {
    let blocks = "0 BLOCK 2 post 10 1 20 0 0 CIRCLE 8 0 10 2 20 0 40 0.25 0 ENDBLK \
                  0 BLOCK 2 pair 10 0 20 0 0 INSERT 8 0 2 POST 10 0 20 0 70 2 44 3 0 ENDBLK";
    let map = map(&dxf(
        blocks,
        &format!(
            "{FLOOR} 0 INSERT 8 posts 2 pair 10 2 20 1 41 2 42 2 210 0 220 0 230 -1 0 MTEXT 8 x"
        ),
    ));
    assert_eq!(
        map.workspace.obstacles(),
        [-4.0, -10.0].map(|x| Obstacle::Disc {
            center: Point::new(x, 1.0),
            radius: 0.5
        })
    );
    assert!(
        map.warnings.contains(&"skipped MTEXT (1)".to_owned()),
        "{:?}",
        map.warnings
    );
}

#[test]
fn a_wall_round_the_floor_is_not_filled() {
    let map = map(&dxf(
        "",
        &format!("{} {FLOOR}", FLOOR.replace("floor", "walls")),
    ));
    assert_eq!(open_at(&map, [[0.0, 0.0]]), [true]);
}

#[test]
fn damaged_and_endless_drawings_are_refused() {
    assert_refused(
        &dxf("", "0 LINE 8 a 10 one"),
        "line 16: \"one\" is not a finite number",
    );
    assert_refused(&dxf("", FLOOR)[..90], "the file ends too early");
    assert_refused(
        &dxf("", &format!("{FLOOR} 0 ENDBLK 0 CIRCLE 40 1")),
        "line 33: this group is out of place",
    );
    assert_refused(
        &dxf("", "0 LINE 8 a 10 NaN 20 0 11 1 21 1"),
        "is not a finite number",
    );
    assert_refused(
        &dxf("0 BLOCK 2 a 0 INSERT 2 a 0 ENDBLK", "0 INSERT 2 a"),
        "holds itself",
    );
    assert_refused(
        &dxf(
            "0 BLOCK 2 a 0 POINT 0 ENDBLK",
            "0 INSERT 2 a 70 30000 71 30000",
        ),
        "over the limit of 1000000",
    );
    assert_refused(&svg(&"<g>".repeat(50_000)), "over the limit of 100");
    assert_refused(&svg("<rect>"), "the XML is not well formed");
}

#[test]
fn svg_curves_err_towards_the_obstacle() {
    let map = map(&svg(r#"<path d="M5 0Q0 10 -5 0C-5 -8 5 -8 5 0"/>"#));
    assert_errs_towards_the_obstacle(&map, 1.001, |t| {
        Point::new(5.0 - 10.0 * t, 20.0 * t * (1.0 - t))
    });
    assert_errs_towards_the_obstacle(&map, 1.001, |t| {
        Point::new(10.0 * t * t * (3.0 - 2.0 * t) - 5.0, -24.0 * t * (1.0 - t))
    });
}

#[test]
fn svg_fill_rules_uses_and_hidden_elements_are_honoured() {
    let rings = |rule: &str| {
        map(&svg(&format!(
            r#"<path fill-rule="{rule}" d="M0 0h9v9h-9zM3 3h3v3h-3z"/>"#
        )))
    };
    assert_eq!(
        open_at(
            &rings("evenodd"),
            [[1.0, 1.0], [4.0, 4.0], [-19.0, 19.0], [21.0, 0.0]]
        ),
        [false, true, true, false]
    );
    assert_eq!(open_at(&rings("nonzero"), [[4.0, 4.0]]), [false]);
    let body = r##"<defs><rect id="box" width="2" height="1"/></defs><text>A</text>
        <g class="crates"><use href="#box" x="10" transform="rotate(90)"/></g>
        <rect width="4" height="4" display="none"/><rect id="mat" x="-9" width="4" height="4"/>"##;
    let places = [[-0.5, 11.0], [0.5, 0.5], [-8.0, 1.0]];
    assert_eq!(open_at(&map(&svg(body)), places), [false, true, false]);
    let chosen = parse_map(
        svg(body).as_bytes(),
        &MapOptions::new().with_ignored("class=crates"),
    )
    .unwrap();
    assert_eq!(open_at(&chosen, places), [true, true, false]);
    assert!(chosen.warnings.contains(&"skipped 1 <text>".to_owned()));
}

#[test]
fn a_binary_dxf_reads_as_its_text_does() {
    let text = dxf(
        "",
        &format!("{FLOOR} 0 TEXT 8 x 0 CIRCLE 8 Säule 10 0.1 20 -3 40 2"),
    );
    for code_bytes in [1, 2] {
        let mut bytes = b"AutoCAD Binary DXF\r\n\x1a\0".to_vec();
        for group in text.lines().collect::<Vec<_>>().chunks(2) {
            let code: u16 = group[0].parse().unwrap();
            bytes.extend(&code.to_le_bytes()[..code_bytes]);
            match code {
                ..10 => bytes.extend(group[1].bytes().chain([0])),
                10..60 => bytes.extend(group[1].parse::<f64>().unwrap().to_le_bytes()),
                _ => bytes.extend(group[1].parse::<i16>().unwrap().to_le_bytes()),
            }
        }
        let binary = parse_map(&bytes, &MapOptions::new()).unwrap();
        assert_eq!(
            binary.workspace.obstacles(),
            [Obstacle::Disc {
                center: Point::new(0.1, -3.0),
                radius: 2.0
            }]
        );
        assert_eq!(binary.warnings, map(&text).warnings);
        assert!((0..bytes.len()).all(|end| parse_map(&bytes[..end], &MapOptions::new()).is_err()));
    }
}

#[test]
fn a_solid_needs_its_fourth_corner() {
    let triangle = format!("{FLOOR} 0 SOLID 8 walls 10 5 20 5 11 9 21 5 12 5 22 9");
    assert_refused(
        &dxf("", &triangle),
        "line 33: this solid has no fourth corner",
    );
    assert_eq!(
        open_at(
            &map(&dxf("", &format!("{triangle} 13 5 23 9"))),
            [[6.0, 6.0], [4.0, 4.0]]
        ),
        [false, true]
    );
}

#[test]
fn an_svg_marker_is_no_obstacle() {
    let body = r#"<marker id="tip"><rect width="2" height="2"/></marker>
        <path d="M0 0H9" stroke="black" marker-end="url(#tip)"/>"#;
    assert_eq!(
        open_at(&map(&svg(body)), [[4.0, 0.0], [10.0, 1.0]]),
        [false, true]
    );
}

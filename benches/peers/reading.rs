//! How the time for reading a map and tracing its free space grows with its size.

use std::fmt::Write;

use discplan::formats::{MapOptions, parse_map};
use discplan::free_space::FreeSpace;
use rand::{RngExt, SeedableRng};

use crate::{Result, header, quickest, time};

/// A name, the robots' radius, the smaller size, and the file of a given size.
type Family = (&'static str, f64, usize, fn(usize) -> String);

const FAMILIES: [Family; 5] = [
    ("holes and obstacles, WKT", 0.2, 2000, holes),
    ("circles, SVG", 5.0, 1000, circles),
    ("small curves, DXF", 5.0, 500, |count| ellipses(count, 3.0)),
    ("small curves in a fixed area, DXF", 5.0, 500, |count| {
        ellipses(count, 60.0 / side(count) as f64)
    }),
    ("raster noise, MovingAI", 6.0, 160_000, noise),
];

/// Reading and tracing use one thread, so the least time of several runs is their CPU time.
pub fn table() -> Result {
    header(&["map", "size", "time", "at ten times the size", "ratio"]);
    for (name, radius, size, file) in FAMILIES {
        let seconds = |size: usize| -> Result<f64> {
            let text = file(size);
            let read = || {
                let map = parse_map(text.as_bytes(), &MapOptions::new())?;
                Ok(FreeSpace::new(&map.workspace, radius)?.area())
            };
            Ok(quickest(read)?.1)
        };
        let small = seconds(size)?;
        let large = seconds(10 * size)?;
        println!(
            "| {name} | {size} | {} | {} | {:.1} |",
            time(small),
            time(large),
            large / small
        );
    }
    Ok(())
}

fn side(count: usize) -> usize {
    (count as f64).sqrt().ceil() as usize
}

/// `count` points of a square lattice.
fn lattice(count: usize, spacing: f64) -> impl Iterator<Item = [f64; 2]> {
    let side = side(count);
    (0..count)
        .map(move |index| [index % side, index / side].map(|step| (step + 1) as f64 * spacing))
}

fn holes(count: usize) -> String {
    let square = |[x, y]: [f64; 2], size: f64| {
        format!(
            "({x} {y}, {0} {y}, {0} {1}, {x} {1}, {x} {y})",
            x + size,
            y + size
        )
    };
    let mut floor = vec![square([0.0, 0.0], 4.0 * (side(count) + 2) as f64)];
    floor.extend(lattice(count, 4.0).map(|corner| square(corner, 1.0)));
    let mut text = format!("POLYGON ({})", floor.join(", "));
    for [x, y] in lattice(count, 4.0) {
        write!(text, "\nPOLYGON ({})", square([x + 2.0, y + 2.0], 1.0)).ok();
    }
    text
}

fn circles(count: usize) -> String {
    let page = 3 * side(count) + 40;
    let mut text =
        format!(r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="-20 -20 {page} {page}">"#);
    for [x, y] in lattice(count, 3.0) {
        write!(text, r#"<circle cx="{x}" cy="{y}" r="1"/>"#).ok();
    }
    text + "</svg>"
}

fn ellipses(count: usize, spacing: f64) -> String {
    let mut words = String::from("0 SECTION 2 ENTITIES");
    for [x, y] in lattice(count, spacing) {
        write!(
            words,
            " 0 ELLIPSE 10 {x} 20 {y} 11 {} 21 0 40 0.5 41 0 42 2",
            spacing / 3.0
        )
        .ok();
    }
    (words + " 0 ENDSEC 0 EOF").replace(' ', "\n")
}

/// A scan of about `cells` cells, with one in twenty blocked in every other stripe.
fn noise(cells: usize) -> String {
    let side = side(cells);
    let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
    let mut text = format!("type octile\nheight {side}\nwidth {side}\nmap\n");
    for row in 0..side {
        let is_noisy = row / 25 % 2 == 0;
        text.extend((0..side).map(|_| {
            if is_noisy && rng.random_bool(0.05) {
                '@'
            } else {
                '.'
            }
        }));
        text.push('\n');
    }
    text
}

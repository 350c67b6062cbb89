//! Areas from linework: loops of loose lines, and the rings of a filled path.

use super::nesting::{Region, parents};
use super::outline::signed_area;
use super::{Outline, Shape};
use crate::Polygon;
use crate::geometry::{Bounds, BoxTree};

/// Turns lines that join end to end into a loop, with no branch, into an area.
pub(in crate::formats::map) fn close_loops(shapes: Vec<Shape>) -> Vec<Shape> {
    let (mut lines, mut others) = (Vec::new(), Vec::new());
    for shape in shapes {
        match shape {
            Shape::Line(line) => lines.push(line),
            other => others.push(other),
        }
    }
    // Line i has the ends 2i and 2i + 1.
    let ends: Vec<_> = lines
        .iter()
        .flat_map(|line| [line.0[0].point, line.end()])
        .collect();
    let tree = BoxTree::of_points(ends.iter().copied(), 8);
    let reach = 1e-7
        * Bounds::of(lines.iter().flat_map(Outline::points))
            .size()
            .norm();
    let partner = |end: usize| {
        let (around, mut found) = (Bounds::of([ends[end]]).grown(reach), None);
        let is_second = |&(point, other): &(_, usize)| {
            other != end && around.contains(point) && found.replace(other).is_some()
        };
        let is_branch = tree.any(|bounds| bounds.overlaps(&around), is_second);
        found.filter(|_| !is_branch)
    };
    let (mut is_seen, mut is_looped) = (vec![false; lines.len()], vec![false; lines.len()]);
    for first in 0..lines.len() {
        let (mut chain, mut next) = (Vec::new(), Some(2 * first));
        while let Some(entry) =
            next.filter(|&entry| !std::mem::replace(&mut is_seen[entry / 2], true))
        {
            chain.push(entry);
            next = partner(entry ^ 1);
        }
        if chain.is_empty() || next != Some(2 * first) {
            continue;
        }
        let mut ring = Outline::through([]);
        for &entry in &chain {
            let mut nodes = lines[entry / 2].0.clone();
            if entry % 2 == 1 {
                nodes.reverse();
            }
            ring.0.pop();
            ring.0.extend(nodes);
        }
        ring.0.pop();
        ring.line_to(ends[2 * first]);
        if signed_area(&ring.corners()) != 0.0 {
            chain.iter().for_each(|entry| is_looped[entry / 2] = true);
            others.push(Shape::Area(vec![ring]));
        }
    }
    others.extend(
        lines
            .into_iter()
            .zip(is_looped)
            .filter(|(_, looped)| !looped)
            .map(|(line, _)| Shape::Line(line)),
    );
    others
}

/// The areas that `rings` fill by the even-odd or the non-zero rule. Rings that cross are both filled.
pub(in crate::formats::map) fn filled(rings: Vec<Outline>, is_even_odd: bool) -> Vec<Shape> {
    let regions: Vec<Region> = rings
        .iter()
        .map(|ring| Region::area(Polygon::new(ring.corners())))
        .collect();
    let parents = parents(&regions);
    let mut order: Vec<usize> = (0..rings.len()).collect();
    order.sort_by(|&a, &b| regions[b].size.total_cmp(&regions[a].size).then(b.cmp(&a)));
    let is_filled = |winding: i32| {
        if is_even_odd {
            winding % 2 != 0
        } else {
            winding != 0
        }
    };
    // For each ring, the winding number just inside it and the area that it was last part of.
    let (mut inside, mut shapes) = (vec![(0, 0); rings.len()], Vec::new());
    for index in order {
        let (outside, mut owner) = parents[index].map_or((0, 0), |parent| inside[parent]);
        let winding = outside + signed_area(&regions[index].polygon.outer).signum() as i32;
        let ring = rings[index].clone();
        if regions[index].size == 0.0 {
            shapes.push(Shape::Line(ring));
        } else if !is_filled(outside) {
            owner = shapes.len();
            shapes.push(Shape::Area(vec![ring]));
        } else if let (false, Shape::Area(rings)) = (is_filled(winding), &mut shapes[owner]) {
            rings.push(ring);
        }
        inside[index] = (winding, owner);
    }
    shapes
}

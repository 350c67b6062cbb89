//! A sparse graph along the medial axis: the free part of the Voronoi diagram of points on the
//! walls, thinned out.
//!
//! A branch between two points that are less than a diameter apart only leads into a dent, and is
//! left out, as in the paper of Chazal and Lieutier, "The λ-medial axis" (2005).

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::f64::consts::TAU;

use smallvec::SmallVec;
use spade::Triangulation;

use super::builder::GraphBuilder;
use super::triangulation::delaunay;
use crate::budget::Budget;
use crate::error::Result;
use crate::free_space::FreeSpace;
use crate::geometry::{Bounds, Capsule, Curve, Point};
use crate::graph::Vertex;

/// The most points on the walls, beside their corners.
const MOST_SAMPLES: f64 = 400_000.0;

/// An edge is contracted if it is shorter than this fraction of the spacing, which leaves edges of
/// about the spacing on average.
const SHORT_EDGE: f64 = 0.7;

type Neighbors = SmallVec<[Vertex; 4]>;

pub(super) fn build<'a>(
    space: &'a FreeSpace,
    area: Bounds,
    spacing: f64,
    budget: &Budget,
) -> Result<GraphBuilder<'a>> {
    let (samples, step) = wall_samples(space, area, spacing);
    let triangles = delaunay(&samples)?;
    // A vertex of the Voronoi diagram is the circumcentre of a Delaunay triangle.
    let mut points = vec![None; triangles.num_all_faces()];
    for (done, face) in triangles.inner_faces().enumerate() {
        if done.is_multiple_of(1024) {
            budget.report("tracing the medial axis", done, points.len())?;
        }
        let center = Point::new(face.circumcenter().x, face.circumcenter().y);
        points[face.fix().index()] =
            (area.contains(center) && space.contains(center)).then_some(center);
    }
    // A Voronoi edge runs between the two samples of its Delaunay edge. Those must be a diameter
    // apart, less a little so that an exact fit counts, and not merely neighbours on one wall.
    let least_width = (1.99 * space.radius()).max(1.5 * step);
    let mut neighbors = vec![Neighbors::new(); points.len()];
    for edge in triangles
        .undirected_edges()
        .filter(|edge| edge.length_2() >= least_width * least_width)
    {
        let [a, b] =
            [edge.as_directed(), edge.as_directed().rev()].map(|side| side.face().fix().index());
        if let (Some(from), Some(to)) = (points[a], points[b])
            && space.clears_walls(&Curve::segment(from, to))
        {
            budget.check()?;
            neighbors[a].push(b as Vertex);
            neighbors[b].push(a as Vertex);
        }
    }
    let points: Vec<Point> = points.into_iter().map(Option::unwrap_or_default).collect();
    thin_out(space, &points, &mut neighbors, spacing, budget)?;

    let kept = || (0..points.len()).filter(|&vertex| !neighbors[vertex].is_empty());
    let mut builder = GraphBuilder::new(
        space,
        spacing,
        kept().map(|vertex| points[vertex]).collect(),
    );
    for (vertex, new) in kept().zip(0..) {
        builder.check(budget)?;
        for &other in neighbors[vertex]
            .iter()
            .filter(|&&other| other as usize > vertex)
        {
            builder.add_polyline(new, &[points[other as usize]]);
        }
    }
    Ok(builder)
}

/// Points on the walls and, in an open plane, on a frame round `area`; and how far apart they are.
fn wall_samples(space: &FreeSpace, area: Bounds, spacing: f64) -> (Vec<Point>, f64) {
    let mut walls: Vec<Capsule> = space
        .workspace()
        .walls()
        .items()
        .iter()
        .map(|wall| wall.shape)
        .collect();
    if space.workspace().boundary().is_none() && !area.is_empty() {
        let Bounds { min, max } = area.grown(space.radius());
        let frame = [
            min,
            Point::new(max.x, min.y),
            max,
            Point::new(min.x, max.y),
            min,
        ];
        walls.extend(frame.windows(2).map(|side| Capsule::edge(side[0], side[1])));
    }
    let length = |wall: &Capsule| wall.a.distance(wall.b) + TAU * wall.thickness;
    let step = (space.radius().min(spacing) / 2.0)
        .max(walls.iter().map(length).sum::<f64>() / MOST_SAMPLES);
    let mut samples = Vec::new();
    for wall in &walls {
        let count = (length(wall) / step).ceil().max(1.0);
        // A wall is a segment with no thickness or a disc with no length, so one term is constant.
        let at = |share: f64| {
            wall.a.lerp(wall.b, share) + Point::from_angle(TAU * share) * wall.thickness
        };
        samples.extend((0..count as usize).map(|index| at(index as f64 / count)));
        if wall.thickness == 0.0 {
            samples.push(wall.b);
        }
    }
    (samples, step)
}

/// Contracts short edges, shortest first, wherever the edges that this moves stay free. Junctions
/// keep their place.
fn thin_out(
    space: &FreeSpace,
    points: &[Point],
    neighbors: &mut [Neighbors],
    spacing: f64,
    budget: &Budget,
) -> Result<()> {
    let edge = |a: Vertex, b: Vertex| Curve::segment(points[a as usize], points[b as usize]);
    let entry = |a: Vertex, b: Vertex| {
        let length = edge(a, b).length();
        (length < SHORT_EDGE * spacing).then_some(Reverse((length.to_bits(), a, b)))
    };
    let all = neighbors
        .iter()
        .zip(0..)
        .flat_map(|(others, a)| others.iter().map(move |&b| (a, b)));
    let mut short: BinaryHeap<_> = all
        .filter(|(a, b)| a < b)
        .filter_map(|(a, b)| entry(a, b))
        .collect();
    while let Some(Reverse((_, a, b))) = short.pop() {
        budget.check()?;
        let degree = |vertex: Vertex| neighbors[vertex as usize].len();
        let may_absorb = |&(kept, gone): &(Vertex, Vertex)| {
            (degree(gone) <= 2 || degree(kept) > 2)
                && neighbors[gone as usize].contains(&kept)
                && neighbors[gone as usize]
                    .iter()
                    .all(|&other| space.clears_walls(&edge(kept, other)))
        };
        let Some((kept, gone)) = [(a, b), (b, a)].into_iter().find(may_absorb) else {
            continue;
        };
        for other in std::mem::take(&mut neighbors[gone as usize]) {
            neighbors[other as usize].retain(|vertex| *vertex != gone);
            if other != kept && !neighbors[kept as usize].contains(&other) {
                neighbors[kept as usize].push(other);
                neighbors[other as usize].push(kept);
                short.extend(entry(kept, other));
            }
        }
    }
    Ok(())
}

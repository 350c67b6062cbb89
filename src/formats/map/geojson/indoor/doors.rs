//! Cutting doors out of walls. OpenStreetMap draws a wall without gaps, and a door as a point on
//! it.

use crate::error::Result;
use crate::geometry::{Bounds, BoxTree, Capsule, Point};
use crate::limits;

/// A door belongs to the walls within this many metres, so that it opens both faces of a wall that
/// is mapped with its thickness.
const WALL_DEPTH: f64 = 0.4;
/// An edge runs along a door if the cosine between them is over this, which is about 37°. So a
/// curved wall is opened, and a wall that meets it at a corner is not.
const LEAST_ALIGNMENT: f64 = 0.8;
/// Floors nearer than this touch. It is the precision of OpenStreetMap's coordinates, in metres.
const PRECISION: f64 = 0.01;

pub(super) struct Door {
    pub center: Point,
    pub width: f64,
}

/// A wall, or the outline of a floor that has none.
pub(super) struct Polyline {
    pub points: Vec<Point>,
    /// The ranges that doors take out: the edge's index, and two fractions of that edge.
    gaps: Vec<(usize, [f64; 2])>,
}

/// What a door has done.
pub(super) struct Opening {
    /// The floor across the wall's thickness, if the door joins edges that are apart.
    pub threshold: Option<Vec<Point>>,
}

/// One edge of a polyline.
struct Edge {
    line: usize,
    index: usize,
    shape: Capsule,
}

/// Cuts each door out of the `lines` that it stands in. One that stands in none gives `None`.
pub(super) fn cut(lines: &mut [Polyline], doors: &[Door]) -> Result<Vec<Option<Opening>>> {
    let mut edges = Vec::new();
    for (line, polyline) in lines.iter().enumerate() {
        for (index, ends) in polyline.points.windows(2).enumerate() {
            let shape = Capsule::edge(ends[0], ends[1]);
            if ends[0] != ends[1] {
                edges.push(Edge { line, index, shape });
            }
        }
    }
    let edges = BoxTree::new(edges, 4, |edge| edge.shape.bounds());
    let mut openings = Vec::new();
    let mut cuts = 0;
    for door in doors {
        let nearest = edges.nearest(door.center, WALL_DEPTH, |edge| {
            edge.shape.distance_to(door.center)
        });
        let Some((nearest, _)) = nearest else {
            openings.push(None);
            continue;
        };
        let doorway = Doorway {
            center: nearest.shape.foot(door.center),
            along: (nearest.shape.b - nearest.shape.a).unit(),
            half_width: door.width / 2.0,
        };
        // The least and the greatest distance, across the wall, of the edges that are opened.
        let mut depths = [0.0f64; 2];
        let reach = doorway.half_width + WALL_DEPTH;
        edges.for_each_near(Bounds::of([doorway.center]), reach, |edge| {
            if let Some((gap, depth)) = doorway.gap_in(&edge.shape) {
                lines[edge.line].gaps.push((edge.index, gap));
                depths = [depths[0].min(depth), depths[1].max(depth)];
                cuts += 1;
            }
        });
        limits::check("", cuts, limits::VERTICES, "gaps for doors")?;
        let is_thick = depths[1] - depths[0] > f64::EPSILON.sqrt();
        let threshold = is_thick.then(|| doorway.threshold(depths));
        openings.push(Some(Opening { threshold }));
    }
    Ok(openings)
}

/// A door in the frame of its wall.
struct Doorway {
    center: Point,
    /// The direction of the wall, of length one.
    along: Point,
    half_width: f64,
}

impl Doorway {
    /// The fractions of `edge` between the door's posts, and how far across the wall that part is.
    fn gap_in(&self, edge: &Capsule) -> Option<([f64; 2], f64)> {
        let run = edge.b - edge.a;
        if run.unit().dot(self.along).abs() < LEAST_ALIGNMENT {
            return None;
        }
        // At the fraction t, the edge is (a − center)·along + t·(run·along) along the wall.
        let begin = (edge.a - self.center).dot(self.along);
        let [first, second] = [-self.half_width, self.half_width]
            .map(|post| ((post - begin) / run.dot(self.along)).clamp(0.0, 1.0));
        let gap = [first.min(second), first.max(second)];
        let middle = edge.a.lerp(edge.b, (first + second) / 2.0);
        let depth = (middle - self.center).dot(self.along.perp());
        (gap[0] < gap[1] && depth.abs() <= WALL_DEPTH).then_some((gap, depth))
    }

    /// The rectangle between the posts and two `depths`, which overlaps the floors on both sides.
    fn threshold(&self, [least, greatest]: [f64; 2]) -> Vec<Point> {
        let near = least - PRECISION;
        let far = greatest + PRECISION;
        [(-1.0, near), (1.0, near), (1.0, far), (-1.0, far)]
            .map(|(side, depth)| {
                self.center + self.along * (side * self.half_width) + self.along.perp() * depth
            })
            .into()
    }
}

impl Polyline {
    pub fn new(points: Vec<Point>) -> Self {
        let gaps = Vec::new();
        Self { points, gaps }
    }

    pub fn has_door(&self) -> bool {
        !self.gaps.is_empty()
    }

    /// The parts that the doors have left.
    pub fn into_pieces(mut self) -> Vec<Vec<Point>> {
        self.gaps
            .sort_by(|a, b| a.0.cmp(&b.0).then(a.1[0].total_cmp(&b.1[0])));
        let mut gaps = self.gaps.into_iter().peekable();
        let mut pieces = Vec::new();
        let mut piece = Vec::from_iter(self.points.first().copied());
        for (index, ends) in self.points.windows(2).enumerate() {
            let point_at = |fraction| match fraction {
                1.0 => ends[1],
                _ => ends[0].lerp(ends[1], fraction),
            };
            // The fraction of the edge that is behind us.
            let mut done = 0.0;
            while let Some((_, [from, to])) = gaps.next_if(|&(edge, _)| edge == index) {
                if from > done {
                    piece.push(point_at(from));
                }
                done = to.max(done);
                pieces.push(std::mem::replace(&mut piece, vec![point_at(done)]));
            }
            if done < 1.0 {
                piece.push(ends[1]);
            }
        }
        pieces.push(piece);
        // A lone point is left where a door lies across a vertex.
        pieces.retain(|piece| piece.iter().any(|&point| point != piece[0]));
        pieces
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pieces(wall: &[[f64; 2]], doors: &[([f64; 2], f64)]) -> Vec<Vec<[f64; 2]>> {
        let mut lines = [Polyline::new(
            wall.iter().map(|&point| point.into()).collect(),
        )];
        let doors = doors.iter().map(|&(center, width)| Door {
            center: center.into(),
            width,
        });
        cut(&mut lines, &doors.collect::<Vec<_>>()).unwrap();
        let [line] = lines;
        let plain = |piece: Vec<Point>| piece.into_iter().map(Into::into).collect();
        line.into_pieces().into_iter().map(plain).collect()
    }

    #[test]
    fn doors_that_overlap_or_lie_across_a_vertex_make_one_gap() {
        let wall = [[0.0, 0.0], [4.0, 0.0], [8.0, 0.0]];
        assert_eq!(
            pieces(&wall, &[([4.0, 0.0], 2.0), ([5.0, 0.0], 2.0)]),
            [[[0.0, 0.0], [3.0, 0.0]], [[6.0, 0.0], [8.0, 0.0]]]
        );
    }

    #[test]
    fn a_door_does_not_reach_round_a_corner() {
        let wall = [[0.0, 0.0], [4.0, 0.0], [4.0, 4.0]];
        assert_eq!(
            pieces(&wall, &[([3.75, 0.0], 1.5)]),
            [[[0.0, 0.0], [3.0, 0.0]], [[4.0, 0.0], [4.0, 4.0]]]
        );
    }
}

//! A tree of oriented boxes over the goals, which are long and thin where robots travel far.
//!
//! A robot that comes from far away is nearly indifferent between all the goals on one ray. Square
//! boxes would spread those over many leaves, whereas a few strips along the ray hold them all.

use std::ops::Range;

use crate::geometry::{Bounds, Point};

const LEAF_SIZE: usize = 16;

/// A box round some goals, in a frame of its own.
#[derive(Clone)]
pub(super) struct Strip {
    pub center: Point,
    /// The frame's first axis, of length 1.
    axis: Point,
    /// Half of the box's sides.
    pub half: Point,
    /// Where its goals lie in [`StripTree::goals`].
    pub range: Range<usize>,
    /// The first of its two adjacent children; 0 in a leaf.
    child: usize,
}

/// The root is node 0.
#[derive(Clone)]
pub(super) struct StripTree {
    pub nodes: Vec<Strip>,
    /// The goals with their numbers. Those below any node are adjacent.
    pub goals: Vec<(Point, usize)>,
}

impl StripTree {
    /// `trip` gives the vector from a start to each goal, or zero if none is known.
    pub fn new(goals: &[Point], trip: impl Fn(usize) -> Point) -> Self {
        let mut goals: Vec<(Point, usize)> = goals.iter().copied().zip(0..).collect();
        let mut nodes = Vec::new();
        // The nodes are made breadth first, so a node's number is its place in this list.
        let mut ranges = Vec::from([Range {
            start: 0,
            end: goals.len(),
        }]);
        while let Some(range) = ranges.get(nodes.len()).cloned() {
            let part = &mut goals[range.clone()];
            let trips = part.iter().map(|&(_, goal)| trip(goal));
            let mean_trip =
                trips.fold(Point::default(), |sum, trip| sum + trip) / part.len() as f64;
            let mut node = Strip::round(part, mean_trip, range.clone());
            if part.len() > LEAF_SIZE {
                // A strip may be about as long as the trips to it.
                let length = 2.0 * node.half.x;
                let is_too_long = node.half.x > node.half.y && length > mean_trip.norm();
                let across = if is_too_long {
                    node.axis
                } else {
                    node.axis.perp()
                };
                let half = part.len() / 2;
                part.select_nth_unstable_by(half, |a, b| {
                    across.dot(a.0).total_cmp(&across.dot(b.0))
                });
                node.child = ranges.len();
                ranges.extend([
                    range.start..range.start + half,
                    range.start + half..range.end,
                ]);
            }
            nodes.push(node);
        }
        Self { nodes, goals }
    }
}

impl Strip {
    /// The least box round `goals` that lies along their `mean_trip`, unless that is short.
    fn round(goals: &[(Point, usize)], mean_trip: Point, range: Range<usize>) -> Self {
        let upright = Bounds::of(goals.iter().map(|goal| goal.0));
        let mut strip = Self {
            center: upright.center(),
            axis: Point::new(1.0, 0.0),
            half: upright.size() / 2.0,
            range,
            child: 0,
        };
        if mean_trip.norm() > strip.half.norm() / 2.0 {
            strip.axis = mean_trip.unit();
            let turned = Bounds::of(goals.iter().map(|goal| strip.local(goal.0)));
            let shift = turned.center();
            strip.center = strip.center + strip.axis * shift.x + strip.axis.perp() * shift.y;
            strip.half = turned.size() / 2.0;
        }
        strip
    }

    /// The coordinates of `point` in the box's frame.
    #[inline]
    pub fn local(&self, point: Point) -> Point {
        let offset = point - self.center;
        Point::new(self.axis.dot(offset), self.axis.cross(offset))
    }

    #[inline]
    pub fn children(&self) -> Option<[usize; 2]> {
        (self.child != 0).then_some([self.child, self.child + 1])
    }
}

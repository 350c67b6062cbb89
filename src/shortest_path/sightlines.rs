//! Which rims a tangent might reach: a visibility sweep with a depth buffer.
//!
//! The sweep walks a tree of walls and rims from near to far. For each direction it keeps how far a robot
//! that leaves that way can get, and skips every box beyond that. It works on the robot's own rays, not on
//! lines between centres, so it holds for corners, discs and standing robots alike, and crossing walls
//! need no care. It only filters: it may keep a blocked tangent, but never drops a clear one.

use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use super::Link;
use crate::free_space::{FreeSpace, Rim};
use crate::geometry::{BoxTree, Capsule, Contact, Orbit, Point, Turn};

const BINS: usize = 1024;
/// A wall hides what is behind it only with this share of the radius, which leaves room for rounding.
const HIDING: f64 = 0.99;

#[derive(Debug)]
enum Item {
    /// A short piece of wall, thickened by the robot.
    Screen(Capsule),
    Rim(u32),
}

#[derive(Debug)]
pub(super) struct Sightlines {
    tree: BoxTree<Item>,
    /// A circle round each node of the tree.
    circles: Vec<(Point, f64)>,
    contact: Contact,
}

impl Sightlines {
    pub fn new(space: &FreeSpace, rims: &[Rim]) -> Self {
        let (walls, radius) = (space.workspace().walls().items(), space.radius());
        let total: f64 = walls
            .iter()
            .map(|wall| wall.shape.a.distance(wall.shape.b))
            .sum();
        // A screen hides only what is beyond its far end, so long walls are cut up.
        let longest = (1.5 * total / walls.len() as f64).max(4.0 * radius);
        let screens = walls.iter().flat_map(|wall| {
            let Capsule { a, b, thickness } = wall.shape;
            let count = (a.distance(b) / longest).ceil().max(1.0);
            let cut = move |index: usize| a.lerp(b, index as f64 / count);
            (0..count as usize).map(move |k| {
                Item::Screen(Capsule {
                    a: cut(k),
                    b: cut(k + 1),
                    thickness: thickness + HIDING * radius,
                })
            })
        });
        let tree = BoxTree::new(
            screens.chain((0..rims.len() as u32).map(Item::Rim)),
            8,
            |item| match *item {
                Item::Screen(screen) => screen.bounds(),
                Item::Rim(index) => rims[index as usize].bounds().grown((1.0 - HIDING) * radius),
            },
        );
        let circles = tree
            .nodes()
            .iter()
            .map(|node| (node.bounds.center(), node.bounds.size().norm() / 2.0))
            .collect();
        Self {
            tree,
            circles,
            contact: space.contact(),
        }
    }

    /// The tangents from `from` to `rims` that no wall is sure to block. `from` may have no radius.
    pub fn candidates(&self, rims: &[Rim], from: &Rim, turn: Turn) -> Vec<Link> {
        let mut links = Vec::new();
        if rims.is_empty() {
            return links;
        }
        let mut view = View::new(from, turn);
        let away = |node: usize| self.circles[node].0.distance(from.center);
        let mut stack: SmallVec<[(f64, usize); 34]> = smallvec![(away(0), 0)];
        while let Some((distance, index)) = stack.pop() {
            let (node, (center, radius)) = (&self.tree.nodes()[index], self.circles[index]);
            if !view.may_see(center, radius, distance) {
                continue;
            }
            if let Some(children) = node.children() {
                let [a, b] = children.map(|child| (away(child), child));
                stack.extend_from_slice(&if a.0 < b.0 { [b, a] } else { [a, b] });
                continue;
            }
            for item in &self.tree.items()[node.range()] {
                match *item {
                    Item::Screen(screen) => view.hide_behind(&screen),
                    Item::Rim(rim) => links.extend(Turn::BOTH.into_iter().filter_map(|onward| {
                        let target = &rims[rim as usize];
                        let tangent = view
                            .origin
                            .tangent_to(target.orbit(onward), 2.0 * self.contact.tolerance)?;
                        view.reaches(tangent.heading, tangent.length)
                            .then_some(())?;
                        let arrival = target.place_of(tangent.heading, onward)?;
                        let departure = if from.radius > 0.0 {
                            from.place_of(tangent.heading, turn)?
                        } else {
                            0.0
                        };
                        Some(Link {
                            tangent,
                            departure,
                            rim,
                            turn: onward,
                            arrival,
                        })
                    })),
                }
            }
        }
        links.retain(|link| view.reaches(link.tangent.heading, link.tangent.length));
        links
    }
}

/// For each narrow range of headings, a length that no clear tangent from `origin` exceeds.
struct View {
    origin: Orbit,
    depths: [f32; BINS],
}

impl View {
    fn new(rim: &Rim, turn: Turn) -> Self {
        let mut depths = [-1.0; BINS];
        let [first, last] = [-rim.half, rim.half]
            .map(|place| bin(rim.middle.rotated(place).perp() * turn.sign()) as usize);
        // A bin to spare at each end covers rounding.
        let open = if rim.half > 3.0 {
            [0..BINS, 0..0]
        } else {
            around(first + BINS - 1, last + 2)
        };
        open.into_iter()
            .for_each(|bins| depths[bins].fill(f32::INFINITY));
        Self {
            origin: rim.orbit(turn),
            depths,
        }
    }

    #[inline]
    fn reaches(&self, heading: Point, length: f64) -> bool {
        length <= f64::from(self.depths[bin(heading) as usize % BINS])
    }

    #[inline]
    fn may_see(&self, center: Point, radius: f64, distance: f64) -> bool {
        let nearest = (distance - radius - self.origin.offset.abs()) as f32;
        nearest <= 0.0
            || around(
                self.bin_past(center, radius) as usize,
                self.bin_past(center, -radius) as usize + 1,
            )
            .into_iter()
            .any(|bins| {
                self.depths[bins].chunks(16).any(|chunk| {
                    chunk
                        .iter()
                        .fold(false, |open, &depth| open | (depth >= nearest))
                })
            })
    }

    #[inline]
    fn hide_behind(&mut self, screen: &Capsule) {
        let center = self.origin.center;
        if (screen.foot(center) - center).norm_squared() <= self.origin.offset * self.origin.offset
        {
            return;
        }
        let (a, b) = (screen.a - center, screen.b - center);
        let (right, left) = if a.cross(b) >= 0.0 {
            (screen.a, screen.b)
        } else {
            (screen.b, screen.a)
        };
        let (first, last) = (
            self.bin_past(right, screen.thickness),
            self.bin_past(left, -screen.thickness),
        );
        let width = if last < first {
            last - first + BINS as f64
        } else {
            last - first
        };
        // Seen from a circle, a screen that is nearly edge-on can have its ends swapped; it then looks very wide.
        if width > 2.0 && width < 0.7 * BINS as f64 {
            let far = (a.norm_squared().max(b.norm_squared()).sqrt() * 1.001) as f32;
            for bins in around(first as usize + 1, last as usize) {
                self.depths[bins]
                    .iter_mut()
                    .for_each(|depth| *depth = if far < *depth { far } else { *depth });
            }
        }
    }

    /// The bin of the heading that leaves `point` at `offset` to its left, or as near to that as any does.
    #[inline]
    fn bin_past(&self, point: Point, offset: f64) -> f64 {
        let (between, shift) = (point - self.origin.center, offset - self.origin.offset);
        let length_squared = between.norm_squared() - shift * shift;
        bin(between
            * if length_squared > 0.0 {
                length_squared.sqrt()
            } else {
                0.0
            }
            - between.perp() * shift)
    }
}

#[inline]
fn bin(heading: Point) -> f64 {
    heading.pseudo_angle() * (BINS / 4) as f64
}

/// The bins from `begin` up to `end`, going round past the last one if need be.
#[inline]
fn around(begin: usize, end: usize) -> [Range<usize>; 2] {
    let (begin, end) = (begin % BINS, end % BINS);
    if begin <= end {
        [begin..end, 0..0]
    } else {
        [begin..BINS, 0..end]
    }
}

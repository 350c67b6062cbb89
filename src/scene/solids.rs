//! Which polygon, if any, shuts a point out.

use smallvec::SmallVec;

use super::obstacle::Polygon;
use super::ring::Ring;
use super::wall::Owner;
use crate::geometry::{Bounds, BoxTree, Point};

#[derive(Debug)]
struct OwnedRing {
    ring: Ring,
    owner: Owner,
    is_hole: bool,
}

/// The rings of the boundary and of every polygonal obstacle.
#[derive(Debug)]
pub(super) struct Solids {
    rings: BoxTree<OwnedRing>,
    bounded: bool,
}

impl Solids {
    pub fn new(polygons: &[(Owner, &Polygon)]) -> Self {
        let rings = polygons.iter().flat_map(|&(owner, polygon)| {
            polygon
                .rings()
                .enumerate()
                .map(move |(index, ring)| OwnedRing {
                    ring: Ring::new(ring),
                    owner,
                    is_hole: index > 0,
                })
        });
        let bounded = polygons.iter().any(|&(owner, _)| owner == Owner::Boundary);
        Self {
            rings: BoxTree::new(rings, 2, |owned| owned.ring.bounds()),
            bounded,
        }
    }

    /// The boundary if `point` is outside it, or else the first obstacle that holds it.
    pub fn at(&self, point: Point) -> Option<Owner> {
        let mut around: SmallVec<[(Owner, bool); 8]> = SmallVec::new();
        self.rings.for_each_near(Bounds::of([point]), 0.0, |owned| {
            if owned.ring.bounds().contains(point) && owned.ring.winding_number(point) != 0 {
                around.push((owned.owner, owned.is_hole));
            }
        });
        // A polygon holds the point if its outer ring is the only one of its rings round it.
        around.sort_unstable();
        let mut holders = around
            .chunk_by(|a, b| a.0 == b.0)
            .filter(|rings| matches!(rings, [(_, false)]))
            .map(|rings| rings[0].0);
        if self.bounded && holders.next() != Some(Owner::Boundary) {
            return Some(Owner::Boundary);
        }
        holders.next()
    }
}

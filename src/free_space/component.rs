//! Groups boundary loops into connected components.

use std::cell::OnceCell;

use super::winding::IndexedLoop;
use crate::geometry::{Bounds, BoxTree, Contact, Curve, Point};
use crate::motion::Path;
use crate::scene::Workspace;

/// A connected part of the free space.
#[derive(Debug, Clone)]
pub struct Component {
    loops: Vec<Path>,
    area: f64,
}

impl Component {
    /// Its closed boundary loops, each with the free side on its left: the outer one first, unless
    /// it is unbounded.
    pub fn loops(&self) -> &[Path] {
        &self.loops
    }

    /// Its area; infinite if it is unbounded.
    pub fn area(&self) -> f64 {
        self.area
    }

    /// Whether it is the part of an open plane that lies outside all obstacles.
    pub fn is_unbounded(&self) -> bool {
        self.area.is_infinite()
    }

    /// The least box round it, unless it is unbounded.
    pub(crate) fn bounds(&self) -> Option<Bounds> {
        (!self.is_unbounded()).then(|| bounds(&self.loops[0]))
    }

    /// The least box round each of its holes.
    pub(crate) fn hole_bounds(&self) -> impl Iterator<Item = Bounds> {
        self.loops
            .iter()
            .skip(usize::from(!self.is_unbounded()))
            .map(bounds)
    }
}

/// All components, with an index of their boundaries.
#[derive(Debug)]
pub(super) struct Components {
    pub list: Vec<Component>,
    curves: BoxTree<(Curve, usize)>,
}

impl Components {
    pub fn new(loops: Vec<Path>, radius: f64, unbounded: bool) -> Self {
        // A hole holds a whole robot, whereas an outer loop may have no area at all.
        let measured = loops.into_iter().map(|path| Component {
            area: signed_area(&path),
            loops: vec![path],
        });
        let (holes, mut list): (Vec<_>, Vec<_>) =
            measured.partition(|one| one.area < -radius * radius);
        let owners = owners(&holes, &list, radius, unbounded);
        let plane = unbounded.then_some(list.len());
        if unbounded {
            list.push(Component {
                loops: Vec::new(),
                area: f64::INFINITY,
            });
        }
        for (mut hole, owner) in holes.into_iter().zip(owners) {
            if let Some(owner) = owner.or(plane) {
                list[owner].area += hole.area;
                list[owner].loops.append(&mut hole.loops);
            }
        }
        for component in &mut list {
            component.area = component.area.max(0.0);
        }
        list.sort_by(|a, b| b.area.total_cmp(&a.area));
        let curves = list.iter().enumerate().flat_map(|(index, one)| {
            one.loops
                .iter()
                .flat_map(Path::curves)
                .map(move |&curve| (curve, index))
        });
        Self {
            curves: BoxTree::new(curves, 4, |(curve, _)| curve.bounds()),
            list,
        }
    }

    /// The component of a free point: that of the nearest boundary, which also serves in a passage
    /// with no width.
    pub fn locate(&self, workspace: &Workspace, contact: Contact, point: Point) -> Option<usize> {
        let Some((&(curve, index), distance)) =
            self.curves
                .nearest(point, f64::INFINITY, |(curve, _)| curve.distance_to(point))
        else {
            return (!self.list.is_empty()).then_some(0);
        };
        // From a pocket with no boundary of its own, the nearest boundary is across a wall's
        // offset.
        let halfway = Curve::segment(
            point,
            point.lerp(curve.point_at(curve.nearest_fraction(point)), 0.5),
        );
        let is_connected = distance <= 2.0 * contact.tolerance
            || workspace.wall_near(&halfway, contact.wall_gap()).is_none();
        is_connected.then_some(index)
    }
}

/// For each hole, the smallest of the `outers` that runs round it.
fn owners(
    holes: &[Component],
    outers: &[Component],
    radius: f64,
    unbounded: bool,
) -> Vec<Option<usize>> {
    let boxes: Vec<Bounds> = outers.iter().map(|outer| bounds(&outer.loops[0])).collect();
    let tree = BoxTree::new(0..outers.len(), 2, |&index| boxes[index]);
    let indexed: Vec<OnceCell<IndexedLoop>> = outers.iter().map(|_| OnceCell::new()).collect();
    let owner = |hole: &Component| {
        // Half a radius behind the hole's edge is well clear of every loop.
        let side = hole.loops[0].curves()[0];
        let inside = side.point_at(0.5) - side.heading_at(0.5).perp() * (radius / 2.0);
        let mut around = Vec::new();
        tree.for_each_near(Bounds::of([inside]), 0.0, |&index| {
            if boxes[index].contains(inside) {
                around.push(index);
            }
        });
        if around.len() == 1 && !unbounded {
            return Some(around[0]);
        }
        around.sort_by(|&a, &b| outers[a].area.total_cmp(&outers[b].area));
        around.into_iter().find(|&index| {
            let outer =
                indexed[index].get_or_init(|| IndexedLoop::new(outers[index].loops[0].curves()));
            outer.encloses(inside)
        })
    };
    holes.iter().map(owner).collect()
}

fn bounds(path: &Path) -> Bounds {
    path.curves()
        .iter()
        .fold(Bounds::EMPTY, |all, curve| all.union(curve.bounds()))
}

/// Green's theorem: the polygon of chords, and the circular segments that arcs add to it.
fn signed_area(path: &Path) -> f64 {
    let twice = |curve: &Curve| {
        let chord = (curve.from() - path.from()).cross(curve.to() - path.from());
        match *curve {
            Curve::Segment { .. } => chord,
            Curve::Arc {
                from,
                center,
                sweep,
                ..
            } => chord + (from - center).norm_squared() * (sweep - sweep.sin()),
        }
    };
    path.curves().iter().map(twice).sum::<f64>() / 2.0
}

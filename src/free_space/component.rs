//! Groups boundary loops into connected components.

use std::f64::consts::{PI, TAU};

use super::FreeSpace;
use crate::geometry::{Bounds, BoxTree, Curve, Point};
use crate::motion::Path;

/// A connected part of the free space.
#[derive(Debug, Clone)]
pub struct Component {
    loops: Vec<Path>,
    area: f64,
}

impl Component {
    /// Its closed boundary loops, each with the free side on its left: the outer one first, unless it is unbounded.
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
        let outers = BoxTree::new(
            list.iter()
                .enumerate()
                .map(|(index, one)| (bounds(&one.loops[0]), one.area, index)),
            2,
            |outer| outer.0,
        );
        let plane = unbounded.then_some(list.len());
        list.extend(unbounded.then_some(Component {
            loops: Vec::new(),
            area: f64::INFINITY,
        }));
        for mut hole in holes {
            let side = hole.loops[0].curves()[0];
            let mut around: Vec<&(Bounds, f64, usize)> = Vec::new();
            let inside = side.point_at(0.5) - side.heading_at(0.5).perp() * (radius / 2.0);
            outers.for_each_near(Bounds::of([inside]), 0.0, |outer| {
                around.extend(outer.0.contains(inside).then_some(outer))
            });
            around.sort_by(|a, b| a.1.total_cmp(&b.1));
            let is_only = around.len() == 1 && !unbounded;
            let owner = around
                .iter()
                .map(|outer| outer.2)
                .find(|&index| is_only || encloses(&list[index].loops[0], inside));
            if let Some(owner) = owner.or(plane) {
                list[owner].area += hole.area;
                list[owner].loops.append(&mut hole.loops);
            }
        }
        list.iter_mut()
            .for_each(|component| component.area = component.area.max(0.0));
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

    /// The component of a free point: that of the nearest boundary, which also serves in a passage with no width.
    pub fn locate(&self, space: &FreeSpace, point: Point) -> Option<usize> {
        let Some((&(curve, index), distance)) =
            self.curves
                .nearest(point, f64::INFINITY, |(curve, _)| curve.distance_to(point))
        else {
            return (!self.list.is_empty()).then_some(0);
        };
        // From a pocket with no boundary of its own, the nearest boundary is across a wall's offset.
        let halfway = Curve::segment(
            point,
            point.lerp(curve.point_at(curve.nearest_fraction(point)), 0.5),
        );
        (distance <= 2.0 * space.contact.tolerance || space.clears_walls(&halfway)).then_some(index)
    }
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

fn encloses(path: &Path, point: Point) -> bool {
    let subtended = |curve: &Curve| {
        let angle = (curve.from() - point).angle_to(curve.to() - point);
        match *curve {
            // From inside its circle an arc is seen to turn its own way, and by at least half its sweep.
            Curve::Arc {
                from,
                center,
                sweep,
                ..
            } if point.distance(center) < from.distance(center)
                && angle * sweep.signum() < sweep.abs() / 2.0 - 1.0 =>
            {
                angle + TAU * sweep.signum()
            }
            _ => angle,
        }
    };
    path.curves().iter().map(subtended).sum::<f64>().abs() > PI
}

//! Free arcs round corners, discs and standing robots.

use std::f64::consts::{PI, TAU};

use super::trim;
use crate::geometry::predicates::curve_near;
use crate::geometry::{
    Bounds, Capsule, Contact, Curve, DirectedCircle, Point, Span, Turn, spans_where,
};
use crate::scene::Workspace;

/// An arc that a path may follow. A place on it is an angle from its middle, in `-half..=half`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Rim {
    pub center: Point,
    pub radius: f64,
    /// The unit vector from the centre to the middle of the arc.
    pub middle: Point,
    /// π for a whole circle.
    pub half: f64,
}

impl Rim {
    pub fn circle(center: Point, radius: f64) -> Self {
        Self {
            center,
            radius,
            middle: Point::new(1.0, 0.0),
            half: PI,
        }
    }

    #[inline]
    pub fn is_circle(&self) -> bool {
        self.half >= PI
    }

    #[inline]
    pub fn directed(&self, turn: Turn) -> DirectedCircle {
        DirectedCircle::new(self.center, self.radius, turn)
    }

    /// The place at which a path that goes round by `turn` has `heading`, if that is on the arc.
    #[inline]
    pub fn place_of(&self, heading: Point, turn: Turn) -> Option<f64> {
        let spoke = heading.perp() * -turn.sign();
        let along = self.middle.dot(spoke);
        let across = self.middle.cross(spoke);
        // The sine never exceeds the angle, which settles most cases without an arc tangent.
        if across.abs() > self.half || (along < 0.0 && self.half < 1.5) {
            return None;
        }
        Some(across.atan2(along)).filter(|place| place.abs() <= self.half)
    }

    /// The signed angle of the short way between two places.
    #[inline]
    pub fn shortest_sweep(&self, from: f64, to: f64) -> f64 {
        let sweep = to - from;
        if self.is_circle() && sweep.abs() > PI {
            sweep - TAU.copysign(sweep)
        } else {
            sweep
        }
    }

    /// The signed angle from one place on to another by `turn`. Up to `slack` backwards is allowed,
    /// for rounding.
    #[inline]
    pub fn sweep(&self, from: f64, to: f64, turn: Turn, slack: f64) -> Option<f64> {
        let sweep = self.shortest_sweep(from, to);
        if sweep * turn.sign() >= -slack {
            Some(sweep)
        } else {
            self.is_circle().then(|| sweep + TAU * turn.sign())
        }
    }

    /// The arc with its centre moved to the origin, where rounding is least.
    pub fn local_arc(&self) -> Curve {
        Curve::arc(
            self.middle.rotated(-self.half) * self.radius,
            Point::default(),
            2.0 * self.half,
        )
    }

    pub fn bounds(&self) -> Bounds {
        self.local_arc().translated(self.center).bounds()
    }

    /// The place at a fraction of the way along [`local_arc`](Self::local_arc).
    pub fn place_at(&self, fraction: f64) -> f64 {
        (2.0 * fraction - 1.0) * self.half
    }

    /// Adds the stretches of `arc`, this rim's local arc, that are closer than `gap` to `obstacle`.
    pub fn block(&self, arc: &Curve, obstacle: &Capsule, gap: f64, blocked: &mut Vec<Span>) {
        let obstacle = obstacle.translated(-self.center);
        if curve_near(arc, &obstacle, gap) {
            spans_where(
                arc,
                &obstacle,
                gap,
                0.0,
                |at| obstacle.distance_to(arc.point_at(at)) < gap,
                blocked,
            );
        }
    }

    /// The stretches of the local arc that are clear of the walls.
    pub(super) fn clear_of_walls(&self, workspace: &Workspace, contact: Contact) -> Vec<Span> {
        let arc = self.local_arc();
        trim::uncovered(
            &arc.translated(self.center),
            contact.radius,
            workspace.walls(),
            |wall| &wall.shape,
            |wall, blocked| self.block(&arc, &wall.shape, contact.wall_gap(), blocked),
        )
    }

    pub(super) fn part(&self, (begin, end): Span) -> Self {
        Self {
            middle: self.middle.rotated(self.place_at(begin.midpoint(end))),
            half: (end - begin) * self.half,
            ..*self
        }
    }
}

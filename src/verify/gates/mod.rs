//! Robots that obey their gates never collide and never deadlock, however late any of them is.
//!
//! The gates put a partial order on events along the paths. There is no deadlock exactly if it has
//! no cycle. While one robot is between two of its events, the order confines each other robot to
//! an interval of its path, anywhere in which it can be. So the gates are safe exactly if those
//! two parts of the paths keep apart, which is decided on the curves themselves.

mod events;
mod near;

use std::ops::Range;

use rayon::prelude::*;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{RTree, RTreeObject};

use self::events::{Events, Windows};
use super::course::{Course, Site};
use super::fault::{Fault, FaultKind, legible};
use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::Curve;
use crate::motion::Plan;
use crate::scene::Scene;

/// Moves are cut into sections of at most this many radii, so that their boxes are tight.
const SECTION_RADII: f64 = 8.0;
/// No move is cut into more sections than this.
const MOST_SECTIONS: f64 = 64.0;
/// Each task sets up tables with an entry for every event, so there are no more than this.
const MOST_TASKS: usize = 64;

/// A part of a move.
struct Section {
    /// The robot's index in the plan.
    robot: usize,
    /// The radius of the disc that nothing may enter.
    clearance: f64,
    curve: Curve,
    /// The distances along the robot's path at both ends.
    begin: f64,
    end: f64,
    /// The events after which the robot may be on it, until the next.
    events: Range<usize>,
}

/// The first fault in the gates of `plan`, if it has gates. Its motion must be valid, which
/// settles that no path comes near a robot that never moves.
pub(super) fn first_fault(
    scene: &Scene,
    plan: &Plan,
    courses: &[Course],
    budget: &Budget,
) -> Result<Option<Fault>> {
    if plan.robots.iter().all(|robot| robot.gates.is_none()) {
        return Ok(None);
    }
    let events = match Events::new(scene, plan) {
        Ok(events) => events,
        Err(fault) => return Ok(Some(fault)),
    };
    let sections = sections_of(&Site::of(scene), courses, &events);
    let tree = RTree::bulk_load(sections.iter().flatten().map(Section::boxed).collect());

    let check_robot = |windows: &mut Windows, (robot, own): (usize, &Vec<Section>)| {
        budget.check()?;
        windows.turn_to(robot);
        Ok(own.iter().find_map(|section| {
            let near = tree.locate_in_envelope_intersecting(section.boxed().envelope());
            near.filter(|other| other.data.robot > robot)
                .find_map(|other| collision(section, other.data, &events, windows))
        }))
    };
    let robots = sections.par_iter().enumerate();
    (robots.with_min_len(sections.len().div_ceil(MOST_TASKS)))
        .map_init(|| Windows::new(&events), check_robot)
        .find_map_first(Result::transpose)
        .transpose()
}

fn sections_of(site: &Site, courses: &[Course], events: &Events) -> Vec<Vec<Section>> {
    let mut sections = Vec::new();
    for (robot, course) in courses.iter().enumerate() {
        let mut own = Vec::new();
        let mut done = 0.0;
        for step in course.moves {
            let clearance = site.clearance(course, &step.curve);
            let length = step.curve.length();
            let count = (length / (SECTION_RADII * clearance))
                .ceil()
                .min(MOST_SECTIONS);
            for k in (0..count as usize).map(|k| k as f64) {
                let fractions = [k / count, (k + 1.0) / count];
                let [begin, end] = fractions.map(|fraction| done + fraction * length);
                own.push(Section {
                    robot,
                    clearance,
                    curve: step.curve.part(fractions[0], fractions[1]),
                    begin,
                    end,
                    events: events.around(robot, begin, end),
                });
            }
            done += length;
        }
        sections.push(own);
    }
    sections
}

impl Section {
    fn boxed(&self) -> GeomWithData<Rectangle<[f64; 2]>, &Self> {
        let bounds = self.curve.bounds().grown(self.clearance);
        let [low, high] = [bounds.min, bounds.max].map(|corner| [corner.x, corner.y]);
        GeomWithData::new(Rectangle::from_corners(low, high), self)
    }

    /// The part between two distances along the path, both included, and where it begins.
    fn clipped(&self, [begin, end]: [f64; 2]) -> Option<(Curve, f64)> {
        let begin = begin.max(self.begin);
        let end = end.min(self.end);
        let length = (self.end - self.begin).max(f64::MIN_POSITIVE);
        let fraction = |distance: f64| (distance - self.begin) / length;
        (begin <= end).then(|| (self.curve.part(fraction(begin), fraction(end)), begin))
    }
}

/// A way in which the gates let two robots collide on these sections. `windows` must hold the
/// robot of `first`.
fn collision(
    first: &Section,
    other: &Section,
    events: &Events,
    windows: &Windows,
) -> Option<Fault> {
    // Windows only move on, so the two outer ones settle most pairs.
    if windows.after(other.events.start)[0] > first.end
        || windows.after(other.events.end - 1)[1] < first.begin
    {
        return None;
    }
    other.events.clone().find_map(|event| {
        let (ours, our_begin) = first.clipped(windows.after(event))?;
        let (theirs, their_begin) = other.clipped(events.interval_after(event))?;
        near::curves_near(&ours, &theirs, first.clearance + other.clearance).then(|| {
            let span = |begin: f64, curve: Curve| {
                let end = begin + curve.length();
                format!(
                    "{} to {}",
                    legible(begin, 1e3 * end),
                    legible(end, 1e3 * end)
                )
            };
            let text = format!(
                "the gates let robot {}, at {} along its path, hit robot {}, at {} along its own",
                first.robot,
                span(our_begin, ours),
                other.robot,
                span(their_begin, theirs),
            );
            Fault::new(FaultKind::Gates, &[first.robot, other.robot], text)
        })
    })
}

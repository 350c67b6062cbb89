//! Coordination-Exhaustive Search (Limbu et al., Algorithm 2).
//!
//! A support pair is a risky edge, in either direction, with one of its support nodes. The search covers every
//! sequence of support pairs that uses each at most a given number of times, with every pair of robots for each, and
//! returns the cheapest. That is optimal if some optimal plan keeps to the limit, and never worse than naive.
//!
//! Sequences grow in order of their optimistic cost. Two kinds are dropped, which does not change the cost of the
//! result: those that cannot win even with support always at hand, and those that reach the same positions as an
//! earlier one with no support pair to spare.

use rustc_hash::FxHashMap;

use super::Problem;
use super::meeting::{Agenda, Meeting, Outlook, cutoff};
use super::meter::ensure_fits;
use super::paths::Paths;
use super::states::{Arrival, Id, Open, trail};
use crate::Result;
use crate::graph::Vertex;

type SupportPair = (usize, Vertex);

/// What an extended sequence takes in the table, besides its positions and its support pairs.
const ENTRY_BYTES: usize = 256;

pub(super) fn solve(paths: &mut Paths, uses: usize) -> Result<Vec<Meeting>> {
    let (problem, meter) = (paths.problem, paths.meter);
    let outlook = Outlook::new(paths)?;
    let mut best = Agenda {
        meetings: Vec::new(),
        cost: outlook.cost_alone(problem.starts()),
    };
    let mut sequences = vec![Arrival {
        cost: 0.0,
        parent: 0,
        note: Meeting::default(),
    }];
    let mut extended: FxHashMap<Vec<Vertex>, Vec<Vec<SupportPair>>> = FxHashMap::default();
    let mut extended_bytes = 0;
    let mut open = Open::default();
    open.push(0.0, 0.0, 0);
    while let Some((_, cost, parent)) = open.pop().filter(|&(bound, ..)| bound < cutoff(best.cost))
    {
        let ids = trail(parent, |id| sequences[id as usize].parent);
        let meetings: Vec<_> = ids
            .into_iter()
            .map(|id| sequences[id as usize].note)
            .collect();
        let (positions, used) = replay(problem, &meetings);
        let rivals = extended.get(&positions).map_or(&[][..], Vec::as_slice);
        meter.spend(positions.len() + (8 + rivals.len()) * used.len())?;
        if rivals.iter().any(|rival| is_within(rival, &used)) {
            continue;
        }
        let finished = cost + outlook.cost_alone(&positions);
        if finished < cutoff(best.cost) {
            best = Agenda {
                meetings,
                cost: finished,
            };
        }
        extended_bytes += ENTRY_BYTES + size_of_val(&positions[..]) + size_of_val(&used[..]);
        ensure_fits(extended_bytes, meter.table_limit())?;
        outlook.successors(paths, &positions, cutoff(best.cost) - cost, |next| {
            let pair = support_pair(problem, &next.meeting);
            if used.iter().filter(|&&earlier| earlier == pair).count() < uses {
                open.push(
                    cost + next.estimate,
                    cost + next.cost,
                    sequences.len() as Id,
                );
                sequences.push(Arrival {
                    cost: cost + next.cost,
                    parent,
                    note: next.meeting,
                });
            }
            ensure_fits(sequences.len(), Id::MAX as usize)?;
            ensure_fits(
                size_of_val(&sequences[..]) + open.bytes(),
                2 * meter.table_limit(),
            )
        })?;
        extended.entry(positions).or_default().push(used);
    }
    Ok(best.meetings)
}

fn support_pair(problem: &Problem, meeting: &Meeting) -> SupportPair {
    (problem.edge_index(meeting.arc), meeting.post)
}

/// Where `meetings` leave the robots, and the support pairs that they use, sorted.
fn replay(problem: &Problem, meetings: &[Meeting]) -> (Vec<Vertex>, Vec<SupportPair>) {
    let mut positions = problem.starts().to_vec();
    for meeting in meetings {
        meeting.apply(problem, &mut positions);
    }
    let mut used: Vec<_> = meetings
        .iter()
        .map(|meeting| support_pair(problem, meeting))
        .collect();
    used.sort_unstable();
    (positions, used)
}

/// Whether no pair occurs more often in `part` than in `whole`. Both are sorted.
fn is_within(part: &[SupportPair], whole: &[SupportPair]) -> bool {
    let mut rest = whole.iter();
    part.iter().all(|pair| rest.any(|other| other == pair))
}

//! Coordination-Exhaustive Search (Limbu et al., Algorithm 2).
//!
//! A support pair is a risky edge, in either direction, with one of its support nodes. The search
//! covers every sequence of support pairs that uses each at most a given number of times, with
//! every pair of robots for each, and returns the cheapest. That is optimal if some optimal plan
//! keeps to the limit, and never worse than naive.
//!
//! Sequences grow in order of their optimistic cost. Two kinds are dropped, which does not change
//! the cost of the result: those that cannot win even with support always at hand, and those that
//! reach the same positions as an earlier one with no support pair to spare.

use rustc_hash::FxHashMap;

use super::meeting::{GoalDistances, Meeting, MeetingPlan, cutoff};
use super::meter::ensure_fits;
use super::paths::ShortestPaths;
use super::problem::Problem;
use super::states::{Link, NodeId, OpenList, ROOT, path_from_root};
use crate::error::Result;
use crate::graph::Vertex;

/// The index of an edge, and one of its support nodes.
type SupportPair = (usize, Vertex);

/// What an extended sequence takes in the table, besides its positions and its support pairs.
const ENTRY_BYTES: usize = 256;

pub(super) fn solve(paths: &mut ShortestPaths, uses: usize) -> Result<Vec<Meeting>> {
    let problem = paths.problem;
    let meter = paths.meter;
    let to_goals = GoalDistances::new(paths)?;
    let mut best = MeetingPlan {
        meetings: Vec::new(),
        cost: to_goals.cost_alone(problem.starts()),
    };
    // A tree, in which each sequence adds one meeting to its parent.
    let mut sequences = vec![Link {
        cost: 0.0,
        parent: ROOT,
        label: Meeting::default(),
    }];
    // By the positions that they end at: the support pairs that the extended sequences have used.
    let mut extended: FxHashMap<Vec<Vertex>, Vec<Vec<SupportPair>>> = FxHashMap::default();
    let mut extended_bytes = 0;
    let mut open = OpenList::default();
    open.push(0.0, 0.0, ROOT);
    while let Some((bound, cost, parent)) = open.pop()
        && bound < cutoff(best.cost)
    {
        let ids = path_from_root(parent, |id| sequences[id as usize].parent);
        let meetings: Vec<_> = ids.iter().map(|&id| sequences[id as usize].label).collect();
        let (positions, used) = replay(problem, &meetings);
        // An earlier sequence to the same positions was no dearer, since the estimates are equal.
        let earlier = extended.get(&positions).map_or(&[][..], Vec::as_slice);
        meter.spend(positions.len() + (8 + earlier.len()) * used.len())?;
        if earlier.iter().any(|other| is_within(other, &used)) {
            continue;
        }
        let finished = cost + to_goals.cost_alone(&positions);
        if finished < cutoff(best.cost) {
            best = MeetingPlan {
                meetings,
                cost: finished,
            };
        }
        extended_bytes += ENTRY_BYTES + size_of_val(&positions[..]) + size_of_val(&used[..]);
        ensure_fits(extended_bytes, meter.table_limit())?;
        to_goals.successors(paths, &positions, cutoff(best.cost) - cost, |next| {
            let pair = support_pair(problem, &next.meeting);
            if used.iter().filter(|&&other| other == pair).count() < uses {
                let id = sequences.len() as NodeId;
                open.push(cost + next.estimate, cost + next.cost, id);
                sequences.push(Link {
                    cost: cost + next.cost,
                    parent,
                    label: next.meeting,
                });
            }
            ensure_fits(sequences.len(), NodeId::MAX as usize)?;
            let bytes = size_of_val(&sequences[..]) + open.bytes();
            ensure_fits(bytes, 2 * meter.table_limit())
        })?;
        extended.entry(positions).or_default().push(used);
    }
    Ok(best.meetings)
}

fn support_pair(problem: &Problem, meeting: &Meeting) -> SupportPair {
    (problem.edge_index(meeting.arc), meeting.support_node)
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

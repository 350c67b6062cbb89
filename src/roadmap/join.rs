//! Joins the pieces of a roadmap that lie in one component of the free space, along shortest paths.

use rustc_hash::FxHashMap;

use super::draft::Draft;
use super::polyline;
use crate::graph::Vertex;
use crate::shortest_path::{Crowd, TangentGraph, Terminal};
use crate::{Budget, Result};

/// How many vertices of a piece look for the nearest other piece.
const SCOUTS: usize = 16;

/// Afterwards two `terminals` are joined on the roadmap exactly if they are on the tangent graph.
pub(super) fn pieces(
    draft: &mut Draft,
    tangents: &TangentGraph,
    terminals: &[Vertex],
    budget: &Budget,
) -> Result<()> {
    // Each round joins every piece but the largest of its component to a neighbour, which halves their number.
    let mut count = usize::MAX;
    let pieces = loop {
        let pieces = Pieces::of(draft);
        if pieces.members.len() >= std::mem::replace(&mut count, pieces.members.len()) {
            break pieces;
        }
        join_to_neighbors(draft, tangents, &pieces, budget)?;
    };
    let mut envoys = terminals.to_vec();
    envoys.sort_by_key(|&vertex| pieces.of[vertex as usize]);
    envoys.dedup_by_key(|vertex| pieces.of[*vertex as usize]);
    if envoys.len() > 1 {
        // The tangent graph has the last word, since it decides which scenes have a solution.
        let points: Vec<Terminal> = envoys
            .iter()
            .map(|&vertex| Terminal::new(draft.point(vertex)))
            .collect();
        let regions = tangents.regions(&points.iter().collect::<Vec<_>>(), budget)?;
        for (index, region) in regions
            .into_iter()
            .enumerate()
            .filter(|(index, region)| index != region)
        {
            lay_shortest_path(draft, tangents, envoys[index], envoys[region], budget)?;
        }
    }
    Ok(())
}

fn join_to_neighbors(
    draft: &mut Draft,
    tangents: &TangentGraph,
    pieces: &Pieces,
    budget: &Budget,
) -> Result<()> {
    let components: Vec<Option<usize>> = pieces
        .members
        .iter()
        .map(|members| draft.space.component_of(draft.point(members[0])))
        .collect();
    let mut largest = FxHashMap::default();
    for (piece, component) in components.iter().enumerate() {
        let best = largest.entry(component).or_insert(piece);
        if pieces.members[piece].len() > pieces.members[*best].len() {
            *best = piece;
        }
    }
    let mut joined_to = vec![usize::MAX; components.len()];
    for (piece, members) in pieces.members.iter().enumerate() {
        if components[piece].is_none() || largest[&components[piece]] == piece {
            continue;
        }
        draft.check(budget)?;
        let is_wanted = |&other: &usize| {
            other != piece && components[other] == components[piece] && joined_to[other] != piece
        };
        let scout = |&from: &Vertex| {
            let mut others = draft.nearest(draft.point(from));
            Some((
                from,
                others.find(|&to| pieces.of.get(to as usize).is_some_and(is_wanted))?,
            ))
        };
        let pairs = members
            .iter()
            .step_by(members.len().div_ceil(SCOUTS))
            .filter_map(scout);
        let gap = |&(from, to): &(Vertex, Vertex)| draft.point(from).distance(draft.point(to));
        if let Some((from, to)) = pairs.min_by(|a, b| gap(a).total_cmp(&gap(b))) {
            joined_to[piece] = pieces.of[to as usize];
            lay_shortest_path(draft, tangents, from, to, budget)?;
        }
    }
    Ok(())
}

fn lay_shortest_path(
    draft: &mut Draft,
    tangents: &TangentGraph,
    from: Vertex,
    to: Vertex,
    budget: &Budget,
) -> Result<()> {
    let (start, nobody) = (
        Terminal::new(draft.point(from)),
        Crowd::new(draft.space.contact(), &[]),
    );
    if let Some(path) = tangents.route(&start, draft.point(to), &nobody, f64::INFINITY, budget)? {
        draft.lay(from, &polyline::along(draft.space, &path, draft.spacing));
    }
    Ok(())
}

/// The connected pieces of a draft.
struct Pieces {
    of: Vec<usize>,
    members: Vec<Vec<Vertex>>,
}

impl Pieces {
    fn of(draft: &Draft) -> Self {
        let (mut of, mut members) = (vec![usize::MAX; draft.points().len()], Vec::new());
        for seed in 0..of.len() {
            if of[seed] != usize::MAX {
                continue;
            }
            let (mut piece, mut done) = (vec![seed as Vertex], 0);
            of[seed] = members.len();
            while let Some(&vertex) = piece.get(done) {
                done += 1;
                for &next in draft.neighbors(vertex) {
                    if std::mem::replace(&mut of[next as usize], members.len()) == usize::MAX {
                        piece.push(next);
                    }
                }
            }
            members.push(piece);
        }
        Self { of, members }
    }
}

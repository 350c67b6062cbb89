//! Joins the pieces of a roadmap that lie in one component of the free space, along shortest paths.

use rustc_hash::FxHashMap;

use super::builder::GraphBuilder;
use super::polyline;
use crate::budget::Budget;
use crate::error::Result;
use crate::graph::Vertex;
use crate::shortest_path::{Crowd, TangentGraph, Terminal};

/// How many vertices of a piece look for the nearest other piece.
const SAMPLED_VERTICES: usize = 16;

/// Afterwards two `terminals` are joined on the roadmap exactly if they are on the tangent graph.
pub(super) fn join_pieces(
    builder: &mut GraphBuilder,
    tangents: &TangentGraph,
    terminals: &[Vertex],
    budget: &Budget,
) -> Result<()> {
    // A round about halves the pieces. What is left after one that joins none cannot be joined.
    let mut pieces = Pieces::of(builder);
    loop {
        let count_before = pieces.members.len();
        join_to_neighbors(builder, tangents, &pieces, budget)?;
        pieces = Pieces::of(builder);
        if pieces.members.len() >= count_before {
            break;
        }
    }
    let mut representatives = terminals.to_vec();
    representatives.sort_by_key(|&vertex| pieces.piece_of[vertex as usize]);
    representatives.dedup_by_key(|vertex| pieces.piece_of[*vertex as usize]);
    if representatives.len() > 1 {
        // The tangent graph has the last word, since it decides which scenes have a solution.
        let points: Vec<Terminal> = representatives
            .iter()
            .map(|&vertex| Terminal::new(builder.point(vertex)))
            .collect();
        let regions = tangents.regions(&points.iter().collect::<Vec<_>>(), budget)?;
        for (index, region) in regions.into_iter().enumerate() {
            if index != region {
                let [from, to] = [index, region].map(|index| representatives[index]);
                add_shortest_path(builder, tangents, from, to, budget)?;
            }
        }
    }
    Ok(())
}

/// Joins each piece but the largest of its component to the nearest other one there, as in a round
/// of Borůvka's algorithm.
fn join_to_neighbors(
    builder: &mut GraphBuilder,
    tangents: &TangentGraph,
    pieces: &Pieces,
    budget: &Budget,
) -> Result<()> {
    let components: Vec<Option<usize>> = pieces
        .members
        .iter()
        .map(|members| builder.space.component_of(builder.point(members[0])))
        .collect();
    let mut largest = FxHashMap::default();
    for (piece, component) in components.iter().enumerate() {
        let best = largest.entry(component).or_insert(piece);
        if pieces.members[piece].len() > pieces.members[*best].len() {
            *best = piece;
        }
    }
    // Two pieces that are each other's nearest need only one path between them.
    let mut joined_to = vec![usize::MAX; components.len()];
    for (piece, members) in pieces.members.iter().enumerate() {
        if components[piece].is_none() || largest[&components[piece]] == piece {
            continue;
        }
        builder.check(budget)?;
        let is_wanted = |&other: &usize| {
            other != piece && components[other] == components[piece] && joined_to[other] != piece
        };
        let nearest_pair = |&from: &Vertex| {
            let mut others = builder.nearest(builder.point(from));
            let to = others.find(|&to| pieces.piece_of.get(to as usize).is_some_and(is_wanted))?;
            Some((from, to))
        };
        let pairs = members
            .iter()
            .step_by(members.len().div_ceil(SAMPLED_VERTICES))
            .filter_map(nearest_pair);
        let gap = |&(from, to): &(Vertex, Vertex)| builder.point(from).distance(builder.point(to));
        if let Some((from, to)) = pairs.min_by(|a, b| gap(a).total_cmp(&gap(b))) {
            joined_to[piece] = pieces.piece_of[to as usize];
            add_shortest_path(builder, tangents, from, to, budget)?;
        }
    }
    Ok(())
}

fn add_shortest_path(
    builder: &mut GraphBuilder,
    tangents: &TangentGraph,
    from: Vertex,
    to: Vertex,
    budget: &Budget,
) -> Result<()> {
    let start = Terminal::new(builder.point(from));
    let nobody = Crowd::new(builder.space.contact(), &[]);
    if let Some(path) = tangents.route(&start, builder.point(to), &nobody, f64::INFINITY, budget)? {
        builder.add_polyline(
            from,
            &polyline::along(builder.space, &path, builder.spacing),
        );
    }
    Ok(())
}

/// The connected pieces of a roadmap.
struct Pieces {
    /// By vertex.
    piece_of: Vec<usize>,
    /// By piece, in breadth-first order.
    members: Vec<Vec<Vertex>>,
}

impl Pieces {
    fn of(builder: &GraphBuilder) -> Self {
        const UNSEEN: usize = usize::MAX;
        let mut piece_of = vec![UNSEEN; builder.points().len()];
        let mut members = Vec::new();
        for first in 0..piece_of.len() {
            if piece_of[first] != UNSEEN {
                continue;
            }
            piece_of[first] = members.len();
            let mut piece = vec![first as Vertex];
            let mut expanded = 0;
            while let Some(&vertex) = piece.get(expanded) {
                expanded += 1;
                for &next in builder.neighbors(vertex) {
                    if piece_of[next as usize] == UNSEEN {
                        piece_of[next as usize] = members.len();
                        piece.push(next);
                    }
                }
            }
            members.push(piece);
        }
        Self { piece_of, members }
    }
}

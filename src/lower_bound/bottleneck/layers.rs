//! The layers of a breadth-first search over goals, kept so that a tree can be searched by layer.

use crate::geometry::{BoxTree, Point};

/// The layer of the goals that the search has not reached. The others count up from it.
pub(super) const UNREACHED: u32 = 0;
const REMOVED: u32 = u32::MAX;

/// Each goal's layer, and for each node of the goals' tree a summary of the layers below it.
pub(super) struct Layers {
    layer_of: Vec<u32>,
    leaf_of: Vec<u32>,
    nodes: Vec<NodeLayers>,
    /// The goals in the order of the tree.
    goals: Vec<u32>,
    keeps_summaries: bool,
}

struct NodeLayers {
    /// The union of [`bit`] over the goals below.
    bits: u64,
    parent: usize,
    children: Option<[usize; 2]>,
    goals: std::ops::Range<usize>,
}

/// Layers that are 63 apart share a bit, which costs only a needless look into a node.
#[inline]
fn bit(layer: u32) -> u64 {
    match layer {
        UNREACHED => 1,
        REMOVED => 0,
        _ => 2 << (layer % 63),
    }
}

impl Layers {
    pub fn new(tree: &BoxTree<(Point, usize)>) -> Self {
        let goals: Vec<u32> = tree.items().iter().map(|&(_, goal)| goal as u32).collect();
        let mut nodes: Vec<NodeLayers> = (tree.nodes().iter())
            .map(|node| NodeLayers {
                bits: bit(UNREACHED),
                parent: 0,
                children: node.children(),
                goals: node.range(),
            })
            .collect();
        let mut leaf_of = vec![0; goals.len()];
        for (index, node) in tree.nodes().iter().enumerate() {
            if let Some([left, right]) = node.children() {
                nodes[left].parent = index;
                nodes[right].parent = index;
            } else {
                for &goal in &goals[node.range()] {
                    leaf_of[goal as usize] = index as u32;
                }
            }
        }
        Self {
            layer_of: vec![UNREACHED; goals.len()],
            leaf_of,
            nodes,
            goals,
            keeps_summaries: true,
        }
    }

    /// Makes every goal unreached. If the tree will hardly be searched, its summaries are not worth
    /// keeping, and every node then claims to hold every layer.
    pub fn reset(&mut self, keep_summaries: bool) {
        self.keeps_summaries = keep_summaries;
        self.layer_of.fill(UNREACHED);
        for node in &mut self.nodes {
            node.bits = if keep_summaries {
                bit(UNREACHED)
            } else {
                u64::MAX
            };
        }
    }

    #[inline]
    pub fn of(&self, goal: usize) -> u32 {
        self.layer_of[goal]
    }

    /// False only if no goal below `node` is in `layer`.
    #[inline]
    pub fn may_be_below(&self, node: usize, layer: u32) -> bool {
        self.nodes[node].bits & bit(layer) != 0
    }

    /// Takes `goal` out of every layer.
    pub fn remove(&mut self, goal: usize) {
        self.place(goal, REMOVED);
    }

    pub fn place(&mut self, goal: usize, layer: u32) {
        self.layer_of[goal] = layer;
        if !self.keeps_summaries {
            return;
        }
        let mut index = self.leaf_of[goal] as usize;
        loop {
            let node = &self.nodes[index];
            let bits = match node.children {
                Some([left, right]) => self.nodes[left].bits | self.nodes[right].bits,
                None => (self.goals[node.goals.clone()].iter())
                    .fold(0, |bits, &goal| bits | bit(self.layer_of[goal as usize])),
            };
            // The root is its own parent, so this ends there at the latest.
            if bits == node.bits {
                return;
            }
            self.nodes[index].bits = bits;
            index = self.nodes[index].parent;
        }
    }
}

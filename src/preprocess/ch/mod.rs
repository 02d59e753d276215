//! Contraction hierarchies, built in parallel and alike at any thread count.
//!
//! Each round takes the vertices that are less important than all their neighbours, finds their
//! shortcuts in parallel, and contracts those that are still least important once that is known.

mod distances;
mod graph;
mod numbering;
mod witness;

use rayon::prelude::*;

use self::distances::DistanceTable;
use self::graph::{Edit, Shortcut, ShrinkingGraph};
use self::witness::WitnessSearch;
use super::job::Pool;
use crate::model::{Hierarchy, Secs};
use crate::progress::Progress;

/// Contraction of a Core-CH ends at this average out-degree.
const CORE_DEGREE: usize = 14;

/// From this average out-degree on, care pays: needless edges are dropped whenever the graph has
/// shrunk to so many percent, and vertices are measured more often.
const DENSE_DEGREE: usize = 6;
const TIDIED_AGAIN_PERCENT: usize = 80;

/// A complete hierarchy ends on a table of distances, with so many entries for each vertex of the input.
const TABLE_ENTRIES: usize = 128;

/// With up to this many vertices, the table also begins once it is cheaper than the searches. The
/// rentals of many operators join places at random, which makes even a small graph slow to search.
const EARLY_TABLE: usize = 4096;

/// How many levels of depth one more edge for each removed one outweighs.
const GROWTH_WEIGHT: usize = 32;

/// Stands for the growth of a hub, so that it is not measured before its neighbours are gone.
const HUB: u32 = u32::MAX / 2;

/// Importance counts in thousandths, so that it needs no floating point.
const UNIT: u32 = 1000;

/// Vertices that a thread takes at once.
const CHUNK: usize = 128;

/// Where a contraction ends.
#[derive(Clone, Copy)]
pub enum Until<'a> {
    /// When only the marked vertices are left, or the rest has grown dense.
    Core(&'a [bool]),
    /// When nothing is left. Among nodes that could come in either order, numbers follow this key.
    Top(&'a [u64]),
}

/// Contracts the graph of `len` vertices with the directed `edges`, which form no circle of zero duration.
pub fn contract(
    len: usize,
    edges: impl Iterator<Item = (u32, u32, Secs)> + Clone,
    until: Until,
    phase: &str,
    progress: &dyn Progress,
) -> Hierarchy {
    let mut state = Contraction::new(ShrinkingGraph::new(len, edges), until);
    progress.begin(phase, state.open.len() as u64);
    let leaves_core = matches!(until, Until::Core(_));
    let (mut tidied_at, mut is_slow) = (2 * len, false);
    while !state.open.is_empty() {
        if state.has_degree(DENSE_DEGREE)
            && state.remaining <= tidied_at * TIDIED_AGAIN_PERCENT / 100
        {
            // A row of the table looks at each edge once, at twice the cost.
            let rows = 2 * (tidied_at - state.remaining) * state.graph.edge_count();
            is_slow = std::mem::take(&mut state.edges_searched) > rows;
            state.tidy();
            tidied_at = state.remaining;
        }
        if leaves_core && state.has_degree(CORE_DEGREE) {
            break;
        }
        let wants_table = state.remaining.pow(2) <= TABLE_ENTRIES * len
            || is_slow && state.remaining <= EARLY_TABLE;
        if !leaves_core && state.distances.is_none() && wants_table {
            state.distances = Some(DistanceTable::new(&state.graph, &state.open));
        }
        progress.advance(state.round() as u64);
    }
    state.tidy();
    progress.advance(state.open.len() as u64);
    let order = match until {
        Until::Core(_) => None,
        Until::Top(keys) => Some(keys),
    };
    numbering::hierarchy(&state.graph, &state.contracted, order)
}

struct Contraction {
    graph: ShrinkingGraph,
    /// The vertices that may yet be contracted.
    open: Vec<u32>,
    remaining: usize,
    contracted: Vec<bool>,
    /// Whether a vertex is a candidate in this round.
    chosen: Vec<bool>,
    /// One more than the deepest contracted neighbour.
    depth: Vec<u32>,
    /// Edges added for each one removed, when last measured; `u32::MAX` for a protected vertex.
    growth: Vec<u32>,
    searches: Pool<WitnessSearch>,
    /// By the searches for witnesses, since the graph was last tidied.
    edges_searched: usize,
    distances: Option<DistanceTable>,
}

impl Contraction {
    fn new(graph: ShrinkingGraph, until: Until) -> Self {
        let len = graph.len();
        let protected = |vertex: u32| matches!(until, Until::Core(marks) if marks[vertex as usize] || graph.is_hub(vertex));
        let guess = |vertex: u32| match protected(vertex) {
            true => u32::MAX,
            false if graph.is_hub(vertex) => HUB,
            // Exact where no shortcut has a witness, and hopeful for dense vertices: the first
            // measurement corrects a guess that is too low, but nothing corrects one too high.
            false => growth(graph.edges(vertex).len().saturating_sub(1).min(2), 2),
        };
        Self {
            open: (0..len as u32).filter(|&vertex| !protected(vertex)).collect(),
            remaining: len,
            contracted: vec![false; len],
            chosen: vec![false; len],
            depth: vec![0; len],
            growth: (0..len as u32).map(guess).collect(),
            searches: Pool::default(),
            edges_searched: 0,
            distances: None,
            graph,
        }
    }

    fn has_degree(&self, average: usize) -> bool {
        self.graph.edge_count() > average * self.remaining
    }

    fn tidy(&mut self) {
        let all = 0..self.graph.len() as u32;
        self.graph.drop_undercut(&Vec::from_iter(all.filter(|&at| !self.contracted[at as usize])));
    }

    /// Ties fall in a scrambled order, or a chain would lose only one vertex a round.
    fn importance(&self, vertex: u32) -> (u32, u32) {
        let at = vertex as usize;
        (self.growth[at].saturating_add(self.depth[at] * UNIT), vertex.wrapping_mul(0x9e37_79b1))
    }

    fn is_least(&self, vertex: u32) -> bool {
        let own = self.importance(vertex);
        self.graph.edges(vertex).iter().all(|edge| own < self.importance(edge.other))
    }

    /// The median importance of a sample, or in a dense graph the lower quartile.
    /// Above it, a vertex waits for the rest of the graph.
    fn threshold(&self) -> (u32, u32) {
        let step = self.open.len().div_ceil(1000);
        let mut sample: Vec<_> =
            self.open.iter().step_by(step).map(|&v| self.importance(v)).collect();
        let rank = sample.len() / if self.has_degree(DENSE_DEGREE) { 4 } else { 2 };
        *sample.select_nth_unstable(rank).1
    }

    /// Returns how many vertices it contracted.
    fn round(&mut self) -> usize {
        let threshold = self.threshold();
        let is_candidate =
            |&vertex: &u32| self.importance(vertex) <= threshold && self.is_least(vertex);
        let candidates: Vec<u32> =
            self.open.par_iter().with_min_len(8 * CHUNK).copied().filter(is_candidate).collect();
        candidates.iter().for_each(|&vertex| self.chosen[vertex as usize] = true);
        let found: Vec<_> = candidates.par_chunks(CHUNK).map(|chunk| self.measure(chunk)).collect();

        let mut edits = Vec::new();
        let before = self.remaining;
        for (chunk, (counts, shortcuts, searched)) in candidates.chunks(CHUNK).zip(&found) {
            self.edges_searched += searched;
            let mut rest = shortcuts.as_slice();
            for (&vertex, &count) in chunk.iter().zip(counts) {
                let own;
                (own, rest) = rest.split_at(count);
                self.chosen[vertex as usize] = false;
                let added = own.iter().map(Shortcut::directions).sum();
                self.growth[vertex as usize] = growth(added, self.graph.degree(vertex));
                if self.is_least(vertex) {
                    self.remove(vertex, own, &mut edits);
                }
            }
        }
        let is_dense = self.has_degree(DENSE_DEGREE);
        for edit in &edits {
            if let Some(gone) = edit.removed() {
                let owner = edit.owner as usize;
                // A measurement that has become too high would never be repeated otherwise.
                if is_dense && self.growth[owner] < HUB {
                    self.growth[owner] -= self.growth[owner] / 16;
                }
                self.depth[owner] = self.depth[owner].max(self.depth[gone as usize] + 1);
            }
        }
        self.graph.apply(edits);
        self.open.retain(|&vertex| !self.contracted[vertex as usize]);
        before - self.remaining
    }

    /// How many shortcuts each vertex needs, all of those in turn, and the edges searched for them.
    fn measure(&self, vertices: &[u32]) -> (Vec<usize>, Vec<Shortcut>, usize) {
        self.searches.with(
            || WitnessSearch::new(self.graph.len()),
            |search| {
                let mut shortcuts = Vec::new();
                let count = |&vertex: &u32| {
                    let before = shortcuts.len();
                    search.shortcuts(
                        &self.graph,
                        vertex,
                        &self.chosen,
                        self.distances.as_ref(),
                        &mut shortcuts,
                    );
                    shortcuts.len() - before
                };
                let counts = vertices.iter().map(count).collect();
                (counts, shortcuts, std::mem::take(&mut search.edges_searched))
            },
        )
    }

    fn remove(&mut self, vertex: u32, shortcuts: &[Shortcut], edits: &mut Vec<Edit>) {
        self.contracted[vertex as usize] = true;
        self.remaining -= 1;
        self.graph.plan_removal(vertex, shortcuts, edits);
    }
}

fn growth(added: usize, removed: usize) -> u32 {
    (GROWTH_WEIGHT * UNIT as usize * added / removed.max(1)) as u32
}

#[cfg(test)]
mod tests;

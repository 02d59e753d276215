//! Which shortcuts the removal of a vertex needs.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::distances::DistanceTable;
use super::graph::{Edge, Shortcut, ShrinkingGraph};
use crate::model::{NEVER, Secs};

/// A search that gives up early only costs a needless shortcut.
const SETTLE_LIMIT: usize = 120;

/// Labels are twice the distance, plus one for a path through another candidate of this round.
/// Such a path is a witness only when it is strictly shorter: two equal paths must not each
/// excuse the other's shortcut.
pub struct WitnessSearch {
    labels: Vec<u32>,
    reached: Vec<u32>,
    queue: BinaryHeap<Reverse<u64>>,
    /// The neighbours still without a witness.
    wanted: Vec<Unwitnessed>,
    /// For each neighbour, the least that the last edge of a witness adds to a label.
    last_steps: Vec<u32>,
    pub edges_searched: usize,
}

#[derive(Clone, Copy)]
struct Unwitnessed {
    vertex: u32,
    /// The highest label that is a witness, and one more than the highest that can lead to it.
    enough: u32,
    reach: u32,
}

impl WitnessSearch {
    pub fn new(len: usize) -> Self {
        Self {
            labels: vec![u32::MAX; len],
            reached: vec![],
            queue: BinaryHeap::new(),
            wanted: vec![],
            last_steps: vec![],
            edges_searched: 0,
        }
    }

    pub fn shortcuts(
        &mut self,
        graph: &ShrinkingGraph,
        vertex: u32,
        chosen: &[bool],
        distances: Option<&DistanceTable>,
        out: &mut Vec<Shortcut>,
    ) {
        let edges = graph.edges(vertex);
        // Beside the distances, a search need only find the edges that are there already.
        let most = if distances.is_some() { 1 } else { SETTLE_LIMIT };
        self.last_steps.clear();
        self.last_steps.extend(edges.iter().map(|to| match graph.is_hub(to.other) {
            true => 0,
            false => {
                let others = graph.edges(to.other).iter().filter(|edge| edge.other != vertex);
                2 * others.map(|edge| edge.secs[1]).fold(NEVER, Secs::min) as u32
            }
        }));
        for (index, from) in edges.iter().enumerate().filter(|(_, edge)| edge.secs[1] < NEVER) {
            let first = if graph.is_symmetric() { index + 1 } else { 0 };
            let wanted = |(to, last_step): (&Edge, &u32)| {
                let through = from.secs[1] + to.secs[0];
                let is_shortest =
                    || distances.is_none_or(|all| all.between(from.other, to.other) == through);
                (to.other != from.other && through < NEVER && is_shortest()).then(|| {
                    let enough = 2 * through as u32;
                    let reach = (enough + 1).saturating_sub(*last_step).min(enough);
                    Unwitnessed { vertex: to.other, enough, reach }
                })
            };
            self.wanted.clear();
            self.wanted.extend(edges.iter().zip(&self.last_steps).skip(first).filter_map(wanted));
            self.search(graph, [from.other, vertex], chosen, most);
            out.extend(self.wanted.iter().map(|&Unwitnessed { vertex: to, enough, .. }| {
                let secs = (enough / 2) as Secs;
                let back = if graph.is_symmetric() { secs } else { NEVER };
                Shortcut { from: from.other, to, secs: [secs, back] }
            }));
        }
    }

    /// Strikes from `wanted` what can be reached from `source` as quickly without `avoided`, while
    /// settling at `most` so many vertices.
    fn search(
        &mut self,
        graph: &ShrinkingGraph,
        [source, avoided]: [u32; 2],
        chosen: &[bool],
        most: usize,
    ) {
        for vertex in self.reached.drain(..) {
            self.labels[vertex as usize] = u32::MAX;
        }
        self.queue.clear();
        for vertex in [source, avoided] {
            self.labels[vertex as usize] = 0;
            self.reached.push(vertex);
        }
        self.queue.push(Reverse(u64::from(source)));
        let limits = |wanted: &[Unwitnessed]| {
            wanted.iter().fold((0, 0), |most, it| (it.enough.max(most.0), it.reach.max(most.1)))
        };
        let (mut settled, (mut limit, mut reach)) = (0, limits(&self.wanted));
        while let Some(Reverse(entry)) = self.queue.pop() {
            let (vertex, label) = (entry as u32, (entry >> 32) as u32);
            if label >= reach || settled == most {
                break;
            }
            if label != self.labels[vertex as usize] || graph.is_hub(vertex) {
                continue;
            }
            settled += 1;
            self.edges_searched += graph.edges(vertex).len();
            let label = label | u32::from(chosen[vertex as usize]);
            for edge in graph.edges(vertex) {
                let next = label + 2 * edge.secs[0] as u32;
                let known = &mut self.labels[edge.other as usize];
                if next < (*known).min(limit + 1) {
                    *known = next;
                    self.reached.push(edge.other);
                    if next < reach {
                        self.queue.push(Reverse(u64::from(next) << 32 | u64::from(edge.other)));
                    }
                }
            }
            let is_open = |it: &Unwitnessed| self.labels[it.vertex as usize] > it.enough;
            if !self.wanted.iter().all(is_open) {
                self.wanted.retain(is_open);
                (limit, reach) = limits(&self.wanted);
            }
        }
    }
}

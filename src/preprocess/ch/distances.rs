//! The distances between the last vertices of a contraction.
//!
//! Their graph is dense, so a search for witnesses is slow there and still gives up too soon.
//! Contraction changes no distance, so one table serves all the rounds that are left.

use rayon::prelude::*;

use super::graph::ShrinkingGraph;
use crate::graph::Dijkstra;
use crate::model::{Id, Link, Lists, NEVER, NodeId, Secs};

pub struct DistanceTable {
    /// For each vertex of the graph, its row and its column.
    places: Vec<u32>,
    count: usize,
    secs: Vec<Secs>,
}

impl DistanceTable {
    /// `uncontracted` are all such vertices.
    pub fn new(graph: &ShrinkingGraph, uncontracted: &[u32]) -> Self {
        let (mut places, count) = (vec![u32::MAX; graph.len()], uncontracted.len());
        uncontracted.iter().zip(0..).for_each(|(&vertex, place)| places[vertex as usize] = place);
        let leaving = |&vertex: &u32| {
            let edges = graph.edges(vertex).iter().filter(|edge| edge.secs[0] < NEVER);
            edges.map(|edge| Link { node: NodeId(places[edge.other as usize]), secs: edge.secs[0] })
        };
        let links: Lists<NodeId, Link> = uncontracted.iter().map(leaving).collect();
        let mut secs = vec![NEVER; count * count];
        secs.par_chunks_mut(count).enumerate().for_each_init(
            || Dijkstra::new(count),
            |search, (source, row)| {
                search.start([(NodeId::new(source), 0)]);
                while let Some((node, secs)) = search.settle(NEVER) {
                    row[node.index()] = secs;
                    search.relax(secs, &links[node]);
                }
            },
        );
        Self { places, count, secs }
    }

    #[inline(always)]
    pub fn between(&self, from: u32, to: u32) -> Secs {
        let [row, column] = [from, to].map(|vertex| self.places[vertex as usize] as usize);
        self.secs[row * self.count + column]
    }
}

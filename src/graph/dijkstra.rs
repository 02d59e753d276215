//! Dijkstra's algorithm, one step at a time, on scratch space that is reused.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::model::{IdVec, Link, NEVER, NodeId, Secs};

pub struct Dijkstra {
    secs: IdVec<NodeId, Secs>,
    reached: Vec<NodeId>,
    /// The distance in the high half and the node in the low one: one comparison orders both.
    queue: BinaryHeap<Reverse<i64>>,
}

impl Dijkstra {
    pub fn new(nodes: usize) -> Self {
        Self { secs: IdVec::filled(NEVER, nodes), reached: Vec::new(), queue: BinaryHeap::new() }
    }

    /// Forgets the last search. A source's distance may be negative.
    pub fn start(&mut self, sources: impl IntoIterator<Item = (NodeId, Secs)>) {
        for node in self.reached.drain(..) {
            self.secs[node] = NEVER;
        }
        self.queue.clear();
        for (node, secs) in sources {
            self.offer(node, secs);
        }
    }

    /// The nearest unsettled node, unless it is further than `limit`.
    #[inline]
    pub fn settle(&mut self, limit: Secs) -> Option<(NodeId, Secs)> {
        loop {
            let Reverse(entry) = self.queue.pop()?;
            let (node, secs) = (NodeId(entry as u32), (entry >> 32) as Secs);
            if secs == self.secs[node] {
                return (secs <= limit).then_some((node, secs));
            }
        }
    }

    #[inline]
    pub fn relax(&mut self, secs: Secs, links: &[Link]) {
        for link in links {
            self.offer(link.node, secs + link.secs);
        }
    }

    /// Exact for a settled node, else an upper bound or `NEVER`.
    #[inline]
    pub fn secs(&self, node: NodeId) -> Secs {
        self.secs[node]
    }

    #[inline(always)]
    fn offer(&mut self, node: NodeId, secs: Secs) {
        let known = &mut self.secs[node];
        if secs < *known {
            if *known == NEVER {
                self.reached.push(node);
            }
            *known = secs;
            self.queue.push(Reverse(i64::from(secs) << 32 | i64::from(node.0)));
        }
    }
}

//! The upward search of a contraction hierarchy.

use super::NodeSet;
use crate::model::{Direction, Hierarchy, IdVec, NEVER, NodeId, Secs};

/// Links lead to smaller numbers, so visiting nodes from the largest down needs no priority queue.
pub struct Climb {
    /// `NEVER` minus the distance. Zeroed pages cost nothing until a search touches them.
    lead: IdVec<NodeId, Secs>,
    pending: NodeSet,
    reached: Vec<(NodeId, Secs)>,
    stalled: Vec<NodeId>,
    /// What the last run was given. The parts of one answer climb from the same ends many times.
    given: (Direction, Vec<(NodeId, Secs)>),
}

impl Climb {
    pub fn new(hierarchy: &Hierarchy) -> Self {
        Self {
            lead: vec![0; hierarchy.len()].into(),
            pending: NodeSet::new(hierarchy.len()),
            reached: Vec::new(),
            stalled: Vec::new(),
            given: (Direction::Forward, Vec::new()),
        }
    }

    /// Climbs from `sources` as far as the core, or to the top where there is none.
    pub fn run(
        &mut self,
        hierarchy: &Hierarchy,
        direction: Direction,
        sources: impl IntoIterator<Item = (NodeId, Secs)>,
    ) {
        let given = (direction, Vec::from_iter(sources));
        if given == self.given {
            return;
        }
        for node in self.reached.drain(..).map(|entry| entry.0).chain(self.stalled.drain(..)) {
            self.lead[node] = 0;
        }
        given.1.iter().for_each(|&(node, secs)| self.offer(node, NEVER - secs));
        self.given = given;
        let (up, down) = (hierarchy.links(direction), hierarchy.links(direction.reversed()));
        let mut last = u32::MAX;
        while let Some(number) = self.pending.pop_last(last) {
            last = number;
            let node = NodeId(number);
            let lead = self.lead[node];
            if !hierarchy.in_core(node) {
                // A node that is reached sooner from above lies on no shortest upward path.
                if lead == 0 || down[node].iter().any(|l| self.lead[l.node] - l.secs > lead) {
                    self.stalled.push(node);
                    continue;
                }
                up[node].iter().for_each(|link| self.offer(link.node, lead - link.secs));
            }
            self.reached.push((node, NEVER - lead));
        }
    }

    /// The nodes reached with their distances, the highest last.
    pub fn reached(&self) -> &[(NodeId, Secs)] {
        &self.reached
    }

    /// Where the search entered the core.
    pub fn entries(&self, hierarchy: &Hierarchy) -> &[(NodeId, Secs)] {
        &self.reached[self.reached.partition_point(|&(node, _)| !hierarchy.in_core(node))..]
    }

    /// The shortest path through a node that `other`, a climb from the far end, also reached.
    pub fn meet(&self, other: &Self) -> Secs {
        let through = |&(node, secs): &(NodeId, Secs)| secs + (NEVER - other.lead[node]);
        self.reached.iter().map(through).fold(NEVER, Secs::min)
    }

    #[inline(always)]
    fn offer(&mut self, node: NodeId, lead: Secs) {
        self.lead[node] = self.lead[node].max(lead);
        self.pending.insert(node.0);
    }
}

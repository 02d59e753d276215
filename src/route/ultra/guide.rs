//! How early a search on shortcuts could be anywhere, with each number of trips.
//!
//! Such a search only knows where it got off. But the best way to any vertex is one of those
//! and a last transfer, which the hierarchies give: all stops climb at once, and a vertex pulls its
//! times from above when it is first asked for.

use super::ends::End;
use crate::graph::NodeSet;
use crate::model::{Direction, Expansion, Hierarchy, Id, NEVER, NodeId, Secs, Time};

/// The last lane stands for all larger numbers of trips too.
const LANES: usize = 8;

/// `NEVER` minus the clock with at most as many trips as the lane's number. Zero is unreached.
type Leads = [Time; LANES];

pub struct Guide<'a> {
    pub expansion: &'a Expansion,
    way: Direction,
    top: Level,
    core: Level,
    pending: NodeSet,
}

/// The labels of one hierarchy.
struct Level {
    leads: Vec<Leads>,
    is_final: Vec<bool>,
    touched: Vec<NodeId>,
}

impl<'a> Guide<'a> {
    pub fn new(expansion: &'a Expansion) -> Self {
        let [top, core] = [&expansion.top, &expansion.core].map(Level::new);
        let pending = NodeSet::new(expansion.top.len());
        Self { expansion, way: Direction::Forward, top, core, pending }
    }

    /// Starts over, for a search that left `end` at `clock`.
    pub(super) fn restart(&mut self, end: &End, clock: Time) {
        self.way = end.direction;
        for (level, climb) in [(&mut self.top, &end.top), (&mut self.core, &end.core)] {
            level.clear();
            for &(node, secs) in climb.reached() {
                level.offer(node, [NEVER - clock; LANES], secs);
            }
        }
    }

    #[inline]
    pub(super) fn got_off(&mut self, stop: NodeId, trips: usize, clock: Time) {
        let lead = |lane| if lane >= trips.min(LANES - 1) { NEVER - clock } else { 0 };
        self.top.offer(stop, std::array::from_fn(lead), 0);
        self.pending.insert(stop.0);
    }

    /// Ends the input.
    pub(super) fn climb(&mut self) {
        let (up, mut last) = (self.expansion.top.links(self.way), u32::MAX);
        while let Some(number) = self.pending.pop_last(last) {
            last = number;
            let leads = self.top.leads[number as usize];
            for link in &up[NodeId(number)] {
                self.top.offer(link.node, leads, link.secs);
                self.pending.insert(link.node.0);
            }
        }
    }

    /// The best clock at an index of `Expansion::vertices`.
    pub fn best(&mut self, vertex: usize, trips: u32) -> Time {
        let leads = self.in_core(self.expansion.core.node_of[vertex]);
        NEVER - leads[(trips as usize).min(LANES - 1)]
    }

    fn in_core(&mut self, node: NodeId) -> Leads {
        let Expansion { core, top, .. } = self.expansion;
        if core.in_core(node) {
            return self.in_top(top.node_of[node.index()]);
        }
        if !self.core.is_final[node.index()] {
            let mut leads = [0; LANES];
            for link in &core.links(self.way.reversed())[node] {
                leads = relaxed(leads, self.in_core(link.node), link.secs);
            }
            self.core.finalise(node, leads);
        }
        self.core.leads[node.index()]
    }

    #[inline(always)]
    fn in_top(&mut self, node: NodeId) -> Leads {
        if !self.top.is_final[node.index()] {
            self.pull(node);
        }
        self.top.leads[node.index()]
    }

    fn pull(&mut self, node: NodeId) {
        let mut leads = [0; LANES];
        for link in &self.expansion.top.links(self.way.reversed())[node] {
            leads = relaxed(leads, self.in_top(link.node), link.secs);
        }
        self.top.finalise(node, leads);
    }
}

#[inline(always)]
fn relaxed(mut own: Leads, other: Leads, secs: Secs) -> Leads {
    for lane in 0..LANES {
        own[lane] = own[lane].max(other[lane] - secs);
    }
    own
}

impl Level {
    fn new(hierarchy: &Hierarchy) -> Self {
        let len = hierarchy.len();
        Self { leads: vec![[0; LANES]; len], is_final: vec![false; len], touched: Vec::new() }
    }

    fn clear(&mut self) {
        for node in self.touched.drain(..) {
            (self.leads[node.index()], self.is_final[node.index()]) = ([0; LANES], false);
        }
    }

    #[inline(always)]
    fn offer(&mut self, node: NodeId, leads: Leads, secs: Secs) {
        let own = &mut self.leads[node.index()];
        if own[LANES - 1] == 0 {
            self.touched.push(node);
        }
        *own = relaxed(*own, leads, secs);
    }

    fn finalise(&mut self, node: NodeId, leads: Leads) {
        self.offer(node, leads, 0);
        self.is_final[node.index()] = true;
    }
}

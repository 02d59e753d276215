//! How early a search on shortcuts could be anywhere, with each number of trips.
//!
//! Such a search only knows where it got off. But the best way to any vertex is one of those
//! and a last transfer, which the hierarchies give: all stops climb at once, and a vertex pulls its
//! times from above when it is first asked for.

use super::ends::End;
use crate::graph::NodeSet;
use crate::model::{
    Cores, Direction, Expansion, Hierarchy, Id, Lists, NEVER, NodeId, OperatorId, Secs, Time,
};

/// The last lane stands for all larger numbers of trips too.
const LANES: usize = 8;

/// `i16::MAX` minus the ticks it takes with at most as many trips as the lane's number. Zero is
/// unreached. They fit the one vector register that every processor has.
type Leads = [i16; LANES];

/// A duration in ticks of `1 << shift` seconds. Rounding down keeps every sum a lower bound.
#[inline(always)]
fn ticks(secs: Secs, shift: u32) -> i16 {
    (secs >> shift).min(i16::MAX.into()) as i16
}

pub struct Guide<'a> {
    expansion: &'a Expansion,
    /// For each node of the cycling core, its node of `Expansion::core` in each layer that has it.
    with_bikes: Lists<NodeId, (OperatorId, NodeId)>,
    way: Direction,
    start: Time,
    /// A tick is one second, unless the journeys last over nine hours.
    shift: u32,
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
    pub fn new(cores: &Cores, expansion: &'a Expansion) -> Self {
        let layers = expansion.vertices.iter().zip(&expansion.core.node_of);
        let cycling = layers.skip(cores.walking.core_len as usize);
        let with_bikes = Lists::grouped(
            cores.cycling.core_len as usize,
            cycling.map(|(at, &node)| (cores.cycling_node(at.vertex, at.bike), (at.bike, node))),
        );
        let [top, core] = [&expansion.top, &expansion.core].map(Level::new);
        let pending = NodeSet::new(expansion.top.len());
        Self {
            expansion,
            with_bikes,
            way: Direction::Forward,
            start: 0,
            shift: 0,
            top,
            core,
            pending,
        }
    }

    /// Starts over, for a search that left `end` at `start` and whose journeys end by `latest`.
    pub fn restart(&mut self, end: &End, start: Time, latest: Time) {
        let longest = latest - start;
        let shift = (0..).find(|&shift| ticks(longest, shift) < i16::MAX).unwrap_or(0);
        (self.way, self.start, self.shift) = (end.direction, start, shift);
        for (level, climb) in [(&mut self.top, &end.top), (&mut self.core, &end.core)] {
            level.clear();
            for &(node, secs) in climb.reached() {
                level.offer(node, [i16::MAX; LANES], ticks(secs, shift));
            }
        }
    }

    #[inline]
    pub fn got_off(&mut self, stop: NodeId, trips: usize, clock: Time) {
        let lead = |lane| if lane >= trips.min(LANES - 1) { i16::MAX } else { 0 };
        self.top.offer(stop, std::array::from_fn(lead), ticks(clock - self.start, self.shift));
        self.pending.insert(stop.0);
    }

    /// Ends the input.
    pub fn climb(&mut self) {
        let (up, mut last) = (self.expansion.top.links(self.way), u32::MAX);
        while let Some(number) = self.pending.pop_last(last) {
            last = number;
            let leads = self.top.leads[number as usize];
            for link in &up[NodeId(number)] {
                self.top.offer(link.node, leads, ticks(link.secs, self.shift));
                self.pending.insert(link.node.0);
            }
        }
    }

    /// A lower bound on the clock at a node of the walking core.
    #[inline]
    pub fn on_foot(&mut self, node: NodeId, trips: u32) -> Time {
        self.best(self.expansion.core.node_of[node.index()], trips)
    }

    /// The same at a node of the cycling core.
    #[inline]
    pub fn with_bike(&mut self, bike: OperatorId, node: NodeId, trips: u32) -> Time {
        let own = self.with_bikes[node].iter().find(|layer| layer.0 == bike).copied();
        own.map_or(NEVER, |(_, node)| self.best(node, trips))
    }

    #[inline(always)]
    fn best(&mut self, node: NodeId, trips: u32) -> Time {
        match self.in_core(node)[(trips as usize).min(LANES - 1)] {
            0 => NEVER,
            lead => self.start + (Time::from(i16::MAX - lead) << self.shift),
        }
    }

    fn in_core(&mut self, node: NodeId) -> Leads {
        let Expansion { core, top, .. } = self.expansion;
        if core.in_core(node) {
            return self.in_top(top.node_of[node.index()]);
        }
        if !self.core.is_final[node.index()] {
            let mut leads = [0; LANES];
            for link in &core.links(self.way.reversed())[node] {
                leads = relaxed(leads, self.in_core(link.node), ticks(link.secs, self.shift));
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
            leads = relaxed(leads, self.in_top(link.node), ticks(link.secs, self.shift));
        }
        self.top.finalise(node, leads);
    }
}

#[inline(always)]
fn relaxed(mut own: Leads, other: Leads, ticks: i16) -> Leads {
    for lane in 0..LANES {
        own[lane] = own[lane].max(other[lane] - ticks);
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
    fn offer(&mut self, node: NodeId, leads: Leads, ticks: i16) {
        let own = &mut self.leads[node.index()];
        if own[LANES - 1] == 0 {
            self.touched.push(node);
        }
        *own = relaxed(*own, leads, ticks);
    }

    fn finalise(&mut self, node: NodeId, leads: Leads) {
        self.offer(node, leads, 0);
        self.is_final[node.index()] = true;
    }
}

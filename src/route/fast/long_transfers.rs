//! The transfers between two trips that are too long to have a shortcut.
//!
//! All stops where a round got off climb the top hierarchy together and descend it again. Most
//! nodes are reached soonest by a short transfer, and there the descent ends. "Long transfers are
//! left to the query" in docs/algorithms.md says why that is exact.

use crate::graph::NodeSet;
use crate::model::{Direction, Expansion, IdVec, Link, Lists, NEVER, NodeId, Secs, Time};

/// A stop at a clock, and the caller's number for how the traveller got there.
#[derive(Clone, Copy)]
pub struct Presence {
    pub clock: Time,
    pub stop: NodeId,
    pub origin: u32,
}

/// A clock in the high half and an index into the starts in the low one. Among equal clocks the
/// least label has the fewest trips, and then the longest transfer.
type Keyed = i64;

const UNREACHED: Keyed = Keyed::MAX;

pub struct LongTransfers<'a> {
    expansion: &'a Expansion,
    longest_shortcut: Secs,
    /// No stop below a node is further from it.
    depths: IdVec<NodeId, Secs>,
    labels: IdVec<NodeId, Keyed>,
    touched: Vec<NodeId>,
    starts: Vec<Presence>,
    rising: NodeSet,
    falling: NodeSet,
    pub ends: Vec<Presence>,
    pub visited: u64,
}

impl<'a> LongTransfers<'a> {
    /// `None` when every transfer has a shortcut.
    pub fn new(expansion: &'a Expansion, longest_shortcut: Secs) -> Option<Self> {
        let nodes = expansion.top.len();
        (longest_shortcut < NEVER).then(|| Self {
            expansion,
            longest_shortcut,
            depths: depths(&expansion.down_outgoing),
            labels: IdVec::filled(UNREACHED, nodes),
            touched: Vec::new(),
            starts: Vec::new(),
            rising: NodeSet::new(nodes),
            falling: NodeSet::new(nodes),
            ends: Vec::new(),
            visited: 0,
        })
    }

    /// Forgets the rounds so far.
    pub fn restart(&mut self) {
        self.touched.drain(..).for_each(|node| self.labels[node] = UNREACHED);
        self.starts.clear();
        self.visited = 0;
    }

    /// Finds the `ends` of one round's transfers. A node is of use only before its `deadline`,
    /// which must let a tie with this round pass.
    ///
    /// Shortcuts were chosen among journeys that arrive earliest. Backwards, a short transfer
    /// without one could hide the long one that is needed, so there every transfer counts as long.
    pub fn spread(
        &mut self,
        way: Direction,
        starts: impl Iterator<Item = Presence>,
        deadline: impl Fn(NodeId) -> Time,
    ) {
        let Expansion { top, down_outgoing, down_incoming, calls_at, .. } = self.expansion;
        let (down, short) = match way {
            Direction::Forward => (down_outgoing, self.longest_shortcut),
            Direction::Backward => (down_incoming, -1),
        };
        self.climb(top.links(way), starts, &deadline);
        self.ends.clear();
        let mut last = 0;
        while let Some(number) = self.falling.pop_first(last) {
            last = number;
            let (node, label) = (NodeId(number), self.labels[NodeId(number)]);
            self.touched.push(node);
            self.visited += 1;
            let (clock, start) = (clock_of(label), self.starts[label as u32 as usize]);
            let secs = clock - start.clock;
            if secs > short - self.depths[node] && clock < deadline(node) {
                relax(&mut self.labels, label, &down[node], &mut self.falling);
                if secs > short && !calls_at[node].is_empty() {
                    self.ends.push(Presence { clock, stop: node, origin: start.origin });
                }
            }
        }
    }

    fn climb(
        &mut self,
        up: &Lists<NodeId, Link>,
        starts: impl Iterator<Item = Presence>,
        deadline: impl Fn(NodeId) -> Time,
    ) {
        let first = self.starts.len();
        self.starts.extend(starts.filter(|start| start.clock < clock_of(self.labels[start.stop])));
        self.starts[first..].sort_unstable_by_key(|start| (start.clock, start.origin));
        for (index, start) in self.starts.iter().enumerate().skip(first) {
            let label = Keyed::from(start.clock) << 32 | index as Keyed;
            relax(&mut self.labels, label, &[Link { node: start.stop, secs: 0 }], &mut self.rising);
        }
        let mut last = u32::MAX;
        while let Some(number) = self.rising.pop_last(last) {
            last = number;
            let (node, label) = (NodeId(number), self.labels[NodeId(number)]);
            self.falling.insert(number);
            if clock_of(label) < deadline(node) {
                relax(&mut self.labels, label, &up[node], &mut self.rising);
            }
        }
    }
}

fn clock_of(label: Keyed) -> Time {
    (label >> 32) as Time
}

#[inline(always)]
fn relax(labels: &mut IdVec<NodeId, Keyed>, from: Keyed, links: &[Link], improved: &mut NodeSet) {
    let mut improved = improved.marker();
    for link in links {
        let label = from + (Keyed::from(link.secs) << 32);
        let known = &mut labels[link.node];
        improved.insert_if(link.node.0, label < *known);
        *known = label.min(*known);
    }
}

fn depths(down: &Lists<NodeId, Link>) -> IdVec<NodeId, Secs> {
    let mut depths = IdVec::filled(0, down.len());
    for node in down.ids().rev() {
        let below = down[node].iter().map(|link| link.secs + depths[link.node]);
        depths[node] = below.fold(0, Secs::max).min(NEVER);
    }
    depths
}

//! From a core down to the streets, through the nodes that some pass can reach in time.
//!
//! Under a limit, a later traveller with more of it left can get further. So each node has a front
//! of arrivals, which without a limit is a single one.

use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::graph::NodeSet;
use crate::model::{Hierarchy, Id, Link, Lists, NEVER, NodeId, Secs, Time};
use crate::route::interrupt;

/// An arrival at a node of the highest core, with the seconds that it has used of the limit.
pub struct CoreArrival {
    pub node: NodeId,
    pub clock: Time,
    pub used: Secs,
}

/// The input of one level begins with the core of the next.
pub struct DescentLevel<'a> {
    pub hierarchy: &'a Hierarchy,
    /// The nodes that every pass reaches in so long, without a trip.
    pub always: Vec<(NodeId, Secs)>,
}

/// Its own nodes are numbered from the top, through all levels.
pub struct Descent {
    down: Lists<NodeId, Link>,
    /// The own node for each of the highest core that has one.
    entrances: FxHashMap<NodeId, NodeId>,
    always: Vec<Link>,
    /// What the last of the own nodes are in the lowest level.
    streets: Vec<NodeId>,
    limit: Option<Secs>,
    /// Clocks, each with what it has used.
    fronts: Vec<Vec<(Time, Secs)>>,
    improved: NodeSet,
}

impl Descent {
    /// `levels` run from the top. Each of the `passes` has the clock of its start.
    pub fn new(
        levels: &[DescentLevel],
        passes: &[(Time, Vec<CoreArrival>)],
        within: Secs,
        limit: Option<Secs>,
    ) -> Result<Self> {
        let (mut least, mut edges) = (Vec::<Secs>::new(), Vec::new());
        let (mut entrances, mut always, mut streets) =
            (FxHashMap::default(), Vec::new(), Vec::new());
        // For each node of a level, one more than its own number, or zero.
        let mut above: Option<(&Hierarchy, Vec<u32>)> = None;
        for DescentLevel { hierarchy, always: reached } in levels {
            let mut seeds = reached.clone();
            for (start, entries) in passes.iter().filter(|_| above.is_none()) {
                seeds.extend(entries.iter().map(|entry| (entry.node, entry.clock - start)));
            }
            seeds.sort_unstable();
            seeds.dedup_by_key(|seed| seed.0);
            let (mut seeds, mut numbers) = (seeds.into_iter().peekable(), vec![0; hierarchy.len()]);
            streets.clear();
            for node in NodeId::below(hierarchy.len()) {
                let own = NodeId::new(least.len());
                let mut best = seeds.next_if(|seed| seed.0 == node).map_or(NEVER, |seed| seed.1);
                let mut come_from = |number: u32, secs: Secs| {
                    if number != 0 && least[number as usize - 1] + secs <= within {
                        best = best.min(least[number as usize - 1] + secs);
                        edges.push((NodeId(number - 1), Link { node: own, secs }));
                    }
                };
                if !hierarchy.in_core(node) {
                    let links = hierarchy.incoming.lists[node].iter();
                    links.for_each(|link| come_from(numbers[link.node.index()], link.secs));
                } else if let Some((upper, numbers)) = &above {
                    come_from(numbers[upper.node_of[node.index()].index()], 0);
                }
                if best <= within {
                    least.push(best);
                    streets.push(node);
                    numbers[node.index()] = own.0 + 1;
                    entrances.extend(
                        (above.is_none() && hierarchy.in_core(node)).then_some((node, own)),
                    );
                }
                if node.0.is_multiple_of(1 << 16) {
                    interrupt::check()?;
                }
            }
            always.extend(reached.iter().filter_map(|&(node, secs)| {
                Some(Link { node: NodeId(numbers[node.index()].checked_sub(1)?), secs })
            }));
            above = Some((hierarchy, numbers));
        }
        let (down, count) = (Lists::grouped(least.len(), edges.iter().copied()), least.len());
        let (fronts, improved) = (vec![Vec::new(); count], NodeSet::new(count));
        Ok(Self { down, entrances, always, streets, limit, fronts, improved })
    }

    /// The nodes of the lowest level that [`Self::pass`] tells of.
    pub fn streets(&self) -> &[NodeId] {
        &self.streets
    }

    /// Adds the arrivals of a pass that starts sooner than those before, and gives its durations.
    pub fn pass(&mut self, start: Time, entries: &[CoreArrival]) -> impl Iterator<Item = Secs> {
        let Self { down, entrances, always, limit, fronts, improved, .. } = self;
        let entered =
            entries.iter().filter_map(|it| Some((*entrances.get(&it.node)?, it.clock, it.used)));
        for (node, clock, used) in
            entered.chain(always.iter().map(|it| (it.node, start + it.secs, it.secs)))
        {
            if keep(&mut fronts[node.index()], (clock, used), *limit) {
                improved.insert(node.0);
            }
        }
        let mut last = 0;
        while let Some(number) = improved.pop_first(last) {
            last = number;
            let (done, below) = fronts.split_at_mut(number as usize + 1);
            for &Link { node, secs } in &down[NodeId(number)] {
                for &(clock, used) in &done[number as usize] {
                    let front = &mut below[node.index() - done.len()];
                    if keep(front, (clock + secs, used + secs), *limit) {
                        improved.insert(node.0);
                    }
                }
            }
        }
        let soonest = move |front: &Vec<(Time, Secs)>| front.iter().map(|it| it.0 - start).min();
        fronts[fronts.len() - self.streets.len()..]
            .iter()
            .map(move |it| soonest(it).unwrap_or(NEVER))
    }
}

/// Adds an arrival to a front, unless it is over the limit or one there is as good.
#[inline(always)]
fn keep(front: &mut Vec<(Time, Secs)>, (clock, used): (Time, Secs), limit: Option<Secs>) -> bool {
    let used = limit.map_or(0, |_| used);
    let is_news = used <= limit.unwrap_or(0)
        && !front.iter().any(|known| known.0 <= clock && known.1 <= used);
    if is_news {
        front.retain(|known| known.0 < clock || known.1 < used);
        front.push((clock, used));
    }
    is_news
}

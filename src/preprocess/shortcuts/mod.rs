//! The `shortcuts` stage: which transfers optimal journeys make between two trips.
//!
//! From each departure it searches two rounds. A *candidate* takes that departure, transfers and
//! takes a second trip; any other journey of at most two trips is a *witness*. The transfer of a
//! candidate that no witness beats is needed. Every candidate is followed, but only the witnesses
//! around the candidates are: one that is left out can only add a harmless shortcut.

mod approaches;
mod batch;
mod days;
mod first_round;
mod labels;
mod lanes;
mod pattern;
mod search;
mod second_round;
mod surroundings;

use std::sync::Mutex;

use self::labels::Transfers;
pub use self::lanes::Kernel;
use self::pattern::Pattern;
use self::search::{Found, Search, Worker};
use super::job::{Job, Key, KeyBuilder, Pool};
use crate::model::{
    CallId, Change, EventShortcuts, Expansion, Id, Link, Lists, NodeId, Shortcuts, StopShortcuts,
    Timetable,
};
use crate::progress::Progress;

pub fn shortcuts(
    timetable: &Timetable,
    expansion: &Expansion,
    progress: &dyn Progress,
) -> Shortcuts {
    ShortcutJob::new(timetable, expansion, Tuning::default()).complete("shortcuts", progress)
}

/// Choices that trade the time of the search against needless shortcuts. None costs exactness.
#[derive(Debug, Clone, Copy)]
pub struct Tuning {
    pub kernel: Kernel,
    /// At how many nodes around the source the first round's witnesses board, at the least.
    pub nearest: usize,
    pub budget: usize,
    pub waves: usize,
    pub shrink: usize,
    /// At how many stops around a candidate's last stop the second round's witnesses arrive.
    pub neighbours: usize,
}

fn knob(name: &str, default: usize) -> usize {
    std::env::var(name).map_or(default, |v| v.parse().unwrap())
}

impl Default for Tuning {
    fn default() -> Self {
        // Tests run on towns that the real surroundings would swallow whole.
        let (nearest, neighbours) =
            if cfg!(test) { (2, 1) } else { (knob("NEAREST", 64), knob("NEIGH", 24)) };
        Self {
            kernel: Kernel::fastest(),
            nearest,
            neighbours,
            budget: knob("BUDGET", 300),
            shrink: knob("SHRINK", 8),
            waves: knob("WAVES", 0),
        }
    }
}

/// What every part of the search reads.
struct Context<'a> {
    transfers: Transfers,
    /// Each node, and the few from which it is reached soonest.
    neighbours: Lists<NodeId, Link>,
    tuning: Tuning,
    is_source: Box<dyn Fn(NodeId) -> bool + Sync + 'a>,
}

/// A part is a range of source stops in one group of days.
pub struct ShortcutJob<'a> {
    timetable: &'a Timetable,
    expansion: &'a Expansion,
    context: Context<'a>,
    patterns: Vec<(Pattern, KeyBuilder)>,
    sources_per_part: usize,
    workers: Pool<Box<dyn Worker>>,
    /// For each call, sorted by target.
    changes: Vec<Mutex<Vec<Change>>>,
}

impl<'a> ShortcutJob<'a> {
    /// # Panics
    /// When the processor lacks the kernel's instructions.
    pub fn new(timetable: &'a Timetable, expansion: &'a Expansion, tuning: Tuning) -> Self {
        assert!(tuning.kernel.is_supported(), "this processor has no {:?}", tuning.kernel);
        let max_journey = timetable.calendar.max_journey;
        let transfers = Transfers::new(expansion, max_journey);
        let settings =
            [tuning.nearest, tuning.neighbours, usize::from(tuning.kernel == Kernel::Single)];
        let key = KeyBuilder::new("shortcuts 1")
            .with(&expansion.top)
            .with(&transfers.core)
            .with(&max_journey)
            .with(&settings.map(|setting| setting as u64).to_vec());
        let patterns = days::day_groups(timetable).into_iter().map(|days| {
            let pattern = Pattern::new(timetable, expansion, &days);
            let key = pattern.hash(key.clone());
            (pattern, key)
        });
        let neighbours = nearest_stops(expansion, &transfers.core, tuning.neighbours);
        Self {
            timetable,
            expansion,
            patterns: patterns.collect(),
            context: Context { transfers, neighbours, tuning, is_source: Box::new(|_| true) },
            sources_per_part: (expansion.top.len() / 128).clamp(8, 256),
            workers: Pool::default(),
            changes: expansion.copy_of.iter().map(|_| Mutex::default()).collect(),
        }
    }

    /// Searches only from stops without a bike, as the paper does, to show that it loses journeys.
    #[cfg(test)]
    pub fn from_walking_layer_only(mut self) -> Self {
        let expansion = self.expansion;
        self.context.is_source =
            Box::new(|stop| expansion.layered(stop).bike == crate::model::OperatorId::NONE);
        self
    }

    /// How many groups of days are searched.
    pub fn day_groups(&self) -> usize {
        self.patterns.len()
    }

    fn locate(&self, part: usize) -> (&(Pattern, KeyBuilder), std::ops::Range<u32>) {
        let first = part / self.patterns.len() * self.sources_per_part;
        let end = (first + self.sources_per_part).min(self.expansion.top.len());
        (&self.patterns[part % self.patterns.len()], first as u32..end as u32)
    }

    fn worker(&self) -> Box<dyn Worker> {
        let Context { transfers, tuning, .. } = &self.context;
        let routes = self.expansion.copies.len();
        match tuning.kernel {
            #[cfg(target_arch = "x86_64")]
            Kernel::Avx512 => Box::new(Search::<lanes::Avx512>::new(transfers, routes, tuning)),
            #[cfg(target_arch = "x86_64")]
            Kernel::Avx2 => Box::new(Search::<lanes::Avx2>::new(transfers, routes, tuning)),
            Kernel::Single => {
                Box::new(Search::<lanes::Portable<1>>::new(transfers, routes, tuning))
            }
            _ => Box::new(Search::<lanes::Portable<16>>::new(transfers, routes, tuning)),
        }
    }
}

impl Job for ShortcutJob<'_> {
    type Part = Vec<Found>;
    type Output = Shortcuts;

    fn part_count(&self) -> usize {
        self.patterns.len() * self.expansion.top.len().div_ceil(self.sources_per_part)
    }

    fn key(&self, part: usize) -> Key {
        let ((_, key), sources) = self.locate(part);
        key.clone().with(&sources.start).with(&sources.end).key()
    }

    fn run(&self, part: usize) -> Vec<Found> {
        let ((pattern, _), sources) = self.locate(part);
        self.workers.with(|| self.worker(), |worker| worker.search(&self.context, pattern, sources))
    }

    fn absorb(&self, part: usize, result: Vec<Found>) {
        let origins = &self.locate(part).0.0.origins;
        for found in result.chunk_by(|a, b| a.from == b.from) {
            let mut changes =
                self.changes[origins[found[0].from].index()].lock().expect("no panic");
            let mut merged = changes.clone();
            merged.extend(found.iter().map(|found| {
                let to = origins[found.to];
                Change {
                    when: found.when,
                    to,
                    secs: found.secs as i32 + self.expansion.call(to).buffer,
                }
            }));
            merged.sort_by_key(|change| change.to);
            merged.dedup_by(|next, kept| {
                kept.when |= if next.to == kept.to { next.when } else { 0 };
                next.to == kept.to
            });
            *changes = merged.as_slice().into();
        }
    }

    fn finish(self) -> Shortcuts {
        let Self { timetable, expansion, changes, .. } = { self };
        let quickest_first = |changes: Mutex<Vec<Change>>| {
            let mut changes = changes.into_inner().expect("no panic");
            changes.sort_unstable_by_key(|change| (change.secs, change.to));
            changes
        };
        let changes: Lists<CallId, Change> = changes.into_iter().map(quickest_first).collect();
        let stops = between_stops(expansion, &changes);
        let (approaches, boardings) = approaches::approaches(timetable, expansion);
        Shortcuts {
            stops,
            events: EventShortcuts { changes, approaches, boardings, descent: descent(expansion) },
        }
    }
}

fn descent(expansion: &Expansion) -> Lists<NodeId, crate::model::TwoWayLink> {
    use crate::model::{NEVER, TwoWayLink};
    let (down, up) = (expansion.down_outgoing.reversed(), expansion.down_incoming.reversed());
    let both_ways = |node| {
        let down = down[node].iter().map(|link| TwoWayLink {
            node: link.node,
            down: link.secs,
            up: NEVER,
        });
        let up =
            up[node].iter().map(|link| TwoWayLink { node: link.node, down: NEVER, up: link.secs });
        let mut links: Vec<_> = down.chain(up).collect();
        links.sort_unstable();
        links.dedup_by(|next, kept| {
            kept.up = if next.node == kept.node { next.up } else { kept.up };
            next.node == kept.node
        });
        links
    };
    down.ids().map(both_ways).collect()
}

fn between_stops(expansion: &Expansion, changes: &Lists<CallId, Change>) -> StopShortcuts {
    let from_stop = |(stop, calls): (NodeId, &[CallId])| {
        let links = calls.iter().flat_map(|&call| &changes[call]).map(|change| {
            let to = expansion.call(change.to);
            Link { node: to.stop, secs: change.secs - to.buffer }
        });
        let mut links: Vec<_> = links.filter(|link| link.node != stop).collect();
        links.sort_unstable_by_key(|link| (link.secs, link.node));
        links.dedup();
        links
    };
    let outgoing: Lists<NodeId, Link> = expansion.calls_at.entries().map(from_stop).collect();
    StopShortcuts { incoming: outgoing.reversed(), outgoing }
}

fn nearest_stops(
    expansion: &Expansion,
    core: &Lists<NodeId, Link>,
    count: usize,
) -> Lists<NodeId, Link> {
    let incoming = core.reversed();
    let is_stop = |node: NodeId| !expansion.calls_at[node].is_empty();
    let mut search = crate::graph::Dijkstra::new(core.len());
    let nearest = |stop: NodeId| {
        search.start(is_stop(stop).then_some((stop, 0)));
        let settled = std::iter::from_fn(|| {
            let (node, secs) = search.settle(crate::model::DAY)?;
            search.relax(secs, &incoming[node]);
            Some(Link { node, secs })
        });
        settled
            .skip(1)
            .take(4 * count)
            .filter(|link| is_stop(link.node))
            .take(count)
            .collect::<Vec<_>>()
    };
    core.ids().map(nearest).collect()
}

//! The `shortcuts` stage: which transfers optimal journeys make between two trips.
//!
//! From each departure it searches two rounds. A *candidate* takes that departure, transfers and
//! takes a second trip; any other journey of at most two trips is a *witness*. The transfer of a
//! candidate that no witness beats is needed. Every candidate is followed, but only the witnesses
//! around the candidates are: one that is left out can only add a harmless shortcut.

mod approaches;
mod batch;
mod days;
mod expiry;
mod first_round;
mod labels;
mod lanes;
mod nearby;
mod output;
mod pattern;
mod search;
mod second_round;
mod surroundings;
mod tuning;

use std::sync::Mutex;

use self::labels::Transfers;
pub use self::lanes::Kernel;
use self::pattern::Pattern;
use self::search::{Context, Found, Search, Worker};
pub use self::tuning::Tuning;
use super::job::{Job, Key, KeyBuilder, Pool};
use crate::model::{CallId, Change, Expansion, Id, Lists, Shortcuts, Timetable};
use crate::progress::Progress;

pub fn shortcuts(
    timetable: &Timetable,
    expansion: &Expansion,
    progress: &dyn Progress,
) -> Shortcuts {
    ShortcutJob::new(timetable, expansion, Tuning::default()).complete("shortcuts", progress)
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
        let longest = tuning.longest_in(expansion.top.len());
        let transfers = Transfers::new(expansion, max_journey, longest);
        let key = KeyBuilder::new("shortcuts 1")
            .with(&expansion.top)
            .with(&transfers.core)
            .with(&max_journey)
            .with(&tuning.fingerprint());
        let patterns = days::day_groups(timetable).into_iter().map(|days| {
            let pattern = Pattern::new(timetable, expansion, &days);
            let key = pattern.hash(key.clone());
            (pattern, key)
        });
        let context = Context {
            neighbours: nearby::neighbours(expansion, &transfers.core, tuning.neighbours),
            remote: nearby::remote(&transfers.core, tuning.remote),
            longest,
            transfers,
            tuning,
            is_source: Box::new(|_| true),
        };
        Self {
            timetable,
            expansion,
            patterns: patterns.collect(),
            context,
            sources_per_part: (expansion.top.len() / 128).clamp(8, 256),
            workers: Pool::default(),
            changes: expansion.copy_of.iter().map(|_| Mutex::default()).collect(),
        }
    }

    pub fn with_sources_per_part(self, sources_per_part: usize) -> Self {
        Self { sources_per_part, ..self }
    }

    /// Searches only from stops without a bike, as the paper does, to show that it loses journeys.
    #[cfg(test)]
    pub fn only_from_walking_layer(mut self) -> Self {
        let expansion = self.expansion;
        self.context.is_source =
            Box::new(|stop| expansion.layered(stop).bike == crate::model::OperatorId::NONE);
        self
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
        let longest = self.context.longest;
        let Self { timetable, expansion, changes, .. } = { self };
        let quickest_first = |changes: Mutex<Vec<Change>>| {
            let mut changes = changes.into_inner().expect("no panic");
            changes.sort_unstable_by_key(|change| (change.secs, change.to));
            changes
        };
        let changes: Lists<CallId, Change> = changes.into_iter().map(quickest_first).collect();
        output::assemble(timetable, expansion, changes, longest)
    }
}

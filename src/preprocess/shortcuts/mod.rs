//! The `shortcuts` stage: which transfers optimal journeys make between two trips.
//!
//! From each departure it searches two rounds. A *candidate* takes that departure, transfers and
//! takes a second trip; any other journey of at most two trips is a *witness*. The transfer of a
//! candidate that no witness beats is needed. Every candidate is followed, but only the witnesses
//! around the candidates are: one that is left out can only add a harmless shortcut.

mod batch;
mod days;
mod expiry;
mod first_round;
mod labels;
#[allow(unsafe_code, reason = "the vector kernels")]
mod lanes;
mod nearby;
mod output;
mod parties;
mod pattern;
mod search;
mod second_round;
mod surroundings;

use std::sync::Mutex;

use self::batch::Outings;
use self::labels::TransferGraph;
pub use self::lanes::Kernel;
use self::parties::{LONGEST_SPAN, parties};
use self::pattern::Pattern;
use self::search::{AnyKernel, FoundChange, Groundwork, SourceSearch};
use super::job::{Job, Key, KeyBuilder, Pool};
use super::tuning::Tuning;
use crate::model::{CallId, Change, Expansion, Id, Lists, Shortcuts, Timetable};
use crate::progress::Progress;

pub fn shortcuts(
    timetable: &Timetable,
    expansion: &Expansion,
    tuning: Tuning,
    progress: &dyn Progress,
) -> Shortcuts {
    ShortcutJob::new(timetable, expansion, tuning).complete("shortcuts", progress)
}

/// A piece is a range of source stops in one group of days.
pub struct ShortcutJob<'a> {
    timetable: &'a Timetable,
    expansion: &'a Expansion,
    groundwork: Groundwork<'a>,
    patterns: Vec<(Outings, KeyBuilder)>,
    sources_per_piece: usize,
    workers: Pool<Box<dyn AnyKernel>>,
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
        let longest = nearby::secs_to_crowd(expansion, tuning.operators, longest);
        let transfers = TransferGraph::new(expansion, max_journey + LONGEST_SPAN, longest);
        let key = KeyBuilder::new("shortcuts 2")
            .with(&expansion.top)
            .with(&transfers.core)
            .with(&max_journey)
            .with(&longest)
            .with(&tuning.fingerprint());
        let remote = nearby::remote(&transfers.core, tuning.remote);
        let patterns = days::day_groups(timetable, &tuning).into_iter().map(|days| {
            let pattern = Pattern::new(timetable, expansion, &days);
            let key = pattern.hash(key.clone());
            let parties = parties(&pattern, &transfers.core, &remote, tuning.lateness);
            (Outings { pattern, parties }, key)
        });
        let patterns = patterns.collect();
        let groundwork = Groundwork {
            neighbours: nearby::neighbours(expansion, &transfers.core, tuning.neighbours),
            remote,
            longest,
            transfers,
            tuning,
            is_source: Box::new(|_| true),
        };
        Self {
            timetable,
            expansion,
            patterns,
            groundwork,
            sources_per_piece: (expansion.top.len() / 128).clamp(8, 256),
            workers: Pool::default(),
            changes: expansion.copy_of.iter().map(|_| Mutex::default()).collect(),
        }
    }

    pub fn with_sources_per_piece(self, sources_per_piece: usize) -> Self {
        Self { sources_per_piece, ..self }
    }

    /// Searches only from stops without a bike, as the paper does, to show that it loses journeys.
    #[cfg(test)]
    pub fn only_from_walking_layer(mut self) -> Self {
        let expansion = self.expansion;
        self.groundwork.is_source =
            Box::new(|stop| expansion.layered(stop).bike == crate::model::OperatorId::NONE);
        self
    }

    fn locate(&self, piece: usize) -> (&(Outings, KeyBuilder), std::ops::Range<u32>) {
        let first = piece / self.patterns.len() * self.sources_per_piece;
        let end = (first + self.sources_per_piece).min(self.expansion.top.len());
        (&self.patterns[piece % self.patterns.len()], first as u32..end as u32)
    }

    fn worker(&self) -> Box<dyn AnyKernel> {
        let Groundwork { transfers, tuning, .. } = &self.groundwork;
        let routes = self.expansion.copies.len();
        match tuning.kernel {
            #[cfg(target_arch = "x86_64")]
            Kernel::Avx512 => {
                Box::new(SourceSearch::<lanes::Avx512>::new(transfers, routes, tuning))
            }
            #[cfg(target_arch = "x86_64")]
            Kernel::Avx2 => Box::new(SourceSearch::<lanes::Avx2>::new(transfers, routes, tuning)),
            Kernel::Single => {
                Box::new(SourceSearch::<lanes::Portable<1>>::new(transfers, routes, tuning))
            }
            _ => Box::new(SourceSearch::<lanes::Portable<16>>::new(transfers, routes, tuning)),
        }
    }
}

impl Job for ShortcutJob<'_> {
    type Piece = Vec<FoundChange>;
    type Output = Shortcuts;

    fn piece_count(&self) -> usize {
        self.patterns.len() * self.expansion.top.len().div_ceil(self.sources_per_piece)
    }

    fn key(&self, piece: usize) -> Key {
        let ((_, key), sources) = self.locate(piece);
        key.clone().with(&sources.start).with(&sources.end).key()
    }

    fn run(&self, piece: usize) -> Vec<FoundChange> {
        let ((outings, _), sources) = self.locate(piece);
        self.workers
            .with(|| self.worker(), |worker| worker.search(&self.groundwork, outings, sources))
    }

    fn absorb(&self, piece: usize, result: Vec<FoundChange>) {
        let origins = &self.locate(piece).0.0.pattern.origins;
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
        let longest = self.groundwork.longest;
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

//! Boardings that wait to be tried.
//!
//! Whether one applies cannot be predicted. So each is written to the list, and kept by counting it,
//! which needs no branch.

use std::ops::Range;

use crate::model::{Boarding, CallId, Change, Time, time_of_day_bits};

/// Where a stretch is left.
#[derive(Clone, Copy)]
pub struct Exit {
    pub stretch: u32,
    pub call: CallId,
}

/// Stands before the first stretch of a journey.
pub const SOURCE: Exit = Exit { stretch: u32::MAX, call: CallId::NONE };

/// The first run that departs from `call` at `ready` or later can be boarded.
#[derive(Clone, Copy)]
pub struct Chance {
    pub call: CallId,
    pub ready: Time,
    pub previous: Exit,
}

#[derive(Default)]
pub struct Chances {
    all: Vec<Chance>,
    count: usize,
}

impl Chances {
    /// Whether enough have gathered for their waits for memory to overlap.
    pub fn is_full(&self) -> bool {
        self.count >= 256
    }

    /// Empties the list.
    pub fn take(&mut self) -> &mut [Chance] {
        &mut self.all[..std::mem::take(&mut self.count)]
    }

    /// Those of an exit's `changes` that are due for a run which starts at that `bit` of the day.
    #[inline(always)]
    pub fn add_changes(&mut self, changes: &[Change], bit: u64, arrival: Time, previous: Exit) {
        self.add(changes, |it| {
            (Chance { call: it.to, ready: arrival + it.secs, previous }, it.when & bit != 0)
        });
    }

    /// Those of one stop's `boardings` that can leave while the traveller is `there`.
    #[inline(always)]
    pub fn add_boardings(&mut self, boardings: &[Boarding], there: Range<Time>, previous: Exit) {
        if !there.is_empty() {
            let window = time_of_day_bits(there.start, there.end);
            self.add(boardings, |it| {
                let ready = there.start + it.buffer;
                (Chance { call: it.call, ready, previous }, it.deadlines & window != 0)
            });
        }
    }

    #[inline(always)]
    fn add<T>(&mut self, items: &[T], chance: impl Fn(&T) -> (Chance, bool)) {
        let mut count = self.count;
        if self.all.len() < count + items.len() {
            let blank = Chance { call: CallId::NONE, ready: 0, previous: SOURCE };
            self.all.resize(count + items.len(), blank);
        }
        let all = self.all.as_mut_slice();
        for (chance, applies) in items.iter().map(chance) {
            all[count] = chance;
            count += usize::from(applies);
        }
        self.count = count;
    }
}

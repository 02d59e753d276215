//! The times at which a search to many places sets out, and what is made of their results.

use crate::model::{Secs, Time, Timetable};
use crate::route::When;
use crate::route::rounds::{horizon, oriented};

/// Between two departures of a window.
const STEP: Secs = 60;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Sampling {
    /// A range stands for its first instant and each further minute, up to and including its last.
    pub when: When,
    /// A longer journey counts as none.
    pub within: Secs,
    /// Each from 1 to 100.
    pub percentiles: Vec<u8>,
}

/// The fastest journey to a target.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Reached {
    pub secs: Secs,
    /// The fewest that make it. Zero for a window.
    pub trips: u32,
}

impl Sampling {
    /// Only the median, which for a single time is its result.
    pub fn new(when: When, within: Secs) -> Self {
        Self { when, within, percentiles: vec![50] }
    }

    /// The clock at which each pass starts, the worst first.
    pub(super) fn starts(&self) -> Vec<Time> {
        match self.when {
            When::Depart(time) | When::Arrive(time) => vec![oriented(self.when.way(), time)],
            When::Between(first, last) => {
                (0..=(last - first) / STEP).rev().map(|minute| first + minute * STEP).collect()
            }
        }
    }

    /// With no more time than a journey may take.
    pub(super) fn capped(&self, timetable: &Timetable) -> Self {
        let (When::Depart(time) | When::Arrive(time) | When::Between(time, _)) = self.when;
        let way = self.when.way();
        let longest = horizon(timetable, way, time) - oriented(way, time);
        Self { within: self.within.min(longest), ..self.clone() }
    }

    /// The percentiles of the durations of all passes, which it reorders.
    pub(super) fn summarise(&self, durations: &mut [Secs]) -> impl Iterator<Item = Option<Secs>> {
        self.percentiles.iter().map(move |&percentile| {
            let number = (usize::from(percentile) * durations.len()).div_ceil(100);
            let secs = *durations.select_nth_unstable(number - 1).1;
            (secs <= self.within).then_some(secs)
        })
    }
}

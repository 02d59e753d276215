//! The runs of a route, ranked from the best for a search to the worst. A backward search rides
//! them from the end, on their latest runs.

use std::ops::Range;

use super::space::{Halt, Leap};
use crate::model::{Id, Run, RunId, Time, Timetable};

pub struct Ranked<'a, const FORWARD: bool> {
    timetable: &'a Timetable,
    runs: &'a [Run],
    first: usize,
}

impl<'a, const FORWARD: bool> Ranked<'a, FORWARD> {
    /// `runs` are indexes into all runs of the timetable.
    #[inline(always)]
    pub fn new(timetable: &'a Timetable, runs: Range<usize>) -> Self {
        Self { timetable, first: runs.start, runs: &timetable.runs.items()[runs] }
    }

    /// One more than the worst rank.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.runs.len()
    }

    /// The index of a rank, and the rank of an index.
    #[inline(always)]
    fn turned(&self, rank: usize) -> usize {
        if FORWARD { rank } else { self.runs.len() - 1 - rank }
    }

    pub fn rank(&self, run: RunId) -> usize {
        self.turned(run.index() - self.first)
    }

    #[inline(always)]
    pub fn run(&self, rank: usize) -> RunId {
        RunId::new(self.first + self.turned(rank))
    }

    /// Whether the search may get on at a halt, and whether it may get off.
    #[inline(always)]
    pub fn doors(&self, halt: &Halt) -> [bool; 2] {
        if FORWARD { [halt.board, halt.alight] } else { [halt.alight, halt.board] }
    }

    /// The last clock at which to get on a run, or the clock of getting off it.
    #[inline(always)]
    pub fn clock(&self, rank: usize, halt: &Halt, getting_on: bool) -> Time {
        let (run, position) = (&self.runs[self.turned(rank)], usize::from(halt.position));
        let time = if getting_on == FORWARD {
            self.timetable.departure(run, position) - halt.buffer
        } else {
            self.timetable.arrival(run, position)
        };
        if FORWARD { time } else { -time }
    }

    /// The clock at which a run gets to a halt. Whatever one does there or further on is no sooner.
    #[inline(always)]
    pub fn reaches(&self, rank: usize, halt: &Halt) -> Time {
        self.clock(rank, &Halt { buffer: 0, ..*halt }, false)
    }

    /// The best rank below `end` that can be caught at `clock`, or else `end`.
    #[inline(always)]
    pub fn catch(&self, halt: &Halt, clock: Time, end: usize) -> usize {
        let catches = |rank| self.clock(rank, halt, true) >= clock;
        if end == 0 || !catches(end - 1) {
            return end;
        }
        if end == 1 || !catches(end - 2) {
            return end - 1;
        }
        let (mut low, mut high) = (0, end - 2);
        while low < high {
            let middle = low.midpoint(high);
            (low, high) = if catches(middle) { (low, middle) } else { (middle + 1, high) };
        }
        low
    }

    /// Those of a halt's leaps that are of use to one who can be on any of the `ranks`, and must be
    /// there before `limit`.
    pub fn leaps<'l>(
        &self,
        leaps: &'l [Leap],
        halt: &Halt,
        ranks: Range<usize>,
        limit: Time,
    ) -> impl Iterator<Item = &'l Leap> {
        let Range { start, end } = ranks;
        leaps[leaps.partition_point(|leap| self.rank(leap.run) < start)..]
            .iter()
            .map(|leap| (self.rank(leap.run), leap))
            .take_while(move |&(rank, _)| rank < end && self.reaches(rank, halt) < limit)
            .filter(move |&(rank, leap)| !leap.is_matched || rank == start)
            .map(|(_, leap)| leap)
    }
}

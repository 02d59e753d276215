//! Scanning lines. A backward search rides them from the end, on their latest runs.

use super::{Halt, Label, LabelId, Line, Space, StateId, Sweep, grow_zeroed};
use crate::model::{Direction, Id, Run, RunId, Time, Timetable};
use crate::route::Ride;

/// Where the next round gets on.
#[derive(Default)]
pub struct Boardings {
    /// For each state, one more than the label that waits there, or zero.
    waiting: Vec<u32>,
    states: Vec<StateId>,
    /// For each line, the highest [`precedence`] of its halts where a label waits, or zero.
    first_halts: Vec<u16>,
    lines: Vec<u32>,
}

impl Boardings {
    pub fn fit(&mut self, space: &impl Space) {
        grow_zeroed(&mut self.waiting, space.state_count());
        grow_zeroed(&mut self.first_halts, space.line_count());
    }

    pub fn is_empty(&self) -> bool {
        self.lines.is_empty()
    }
}

/// Above zero, and the higher the sooner a scan meets the halt.
fn precedence(way: Direction, index: usize) -> u16 {
    if way == Direction::Forward { u16::MAX - index as u16 } else { index as u16 + 1 }
}

/// The runs of a line, ranked from the best for a search to the worst.
struct Ranked<'a, const FORWARD: bool> {
    timetable: &'a Timetable,
    runs: &'a [Run],
}

impl<const FORWARD: bool> Ranked<'_, FORWARD> {
    #[inline(always)]
    fn index(&self, rank: usize) -> usize {
        if FORWARD { rank } else { self.runs.len() - 1 - rank }
    }

    /// The last clock at which to get on a run, or the clock of getting off it.
    #[inline(always)]
    fn clock(&self, rank: usize, halt: &Halt, getting_on: bool) -> Time {
        let (run, position) = (&self.runs[self.index(rank)], usize::from(halt.position));
        let time = if getting_on == FORWARD {
            self.timetable.departure(run, position) - halt.buffer
        } else {
            self.timetable.arrival(run, position)
        };
        if FORWARD { time } else { -time }
    }

    /// The best rank below `end` that can be caught at `clock`, or else `end`.
    #[inline(always)]
    fn catch(&self, halt: &Halt, clock: Time, end: usize) -> usize {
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
}

impl<S: Space> Sweep<'_, S> {
    /// Notes the lines that halt at the labels from `first` on.
    pub(super) fn collect_lines(&mut self, first: usize) {
        let way = self.space.way();
        for id in first..self.scratch.labels.len() {
            let label = *self.scratch.labels.get(LabelId::new(id));
            if !self.still_counts(&label) {
                continue;
            }
            let Boardings { waiting, states, first_halts, lines } = &mut self.scratch.boardings;
            let mut is_stop = false;
            self.space.halts_at(label.state, |line, index| {
                if first_halts[line] == 0 {
                    lines.push(line as u32);
                }
                first_halts[line] = first_halts[line].max(precedence(way, index));
                is_stop = true;
            });
            if is_stop {
                waiting[label.state.index()] = id as u32 + 1;
                states.push(label.state);
            }
        }
    }

    pub(super) fn scan_lines(&mut self) {
        let mut lines = std::mem::take(&mut self.scratch.boardings.lines);
        self.scratch.effort.routes += lines.len() as u64;
        let space = self.space;
        for index in lines.drain(..).map(|line| line as usize) {
            let first = std::mem::take(&mut self.scratch.boardings.first_halts[index]);
            let line = space.line(index);
            match space.way() {
                Direction::Forward => {
                    self.scan::<true>(&line, usize::from(u16::MAX - first)..line.len);
                }
                Direction::Backward => self.scan::<false>(&line, (0..usize::from(first)).rev()),
            }
        }
        let boardings = &mut self.scratch.boardings;
        boardings.lines = lines;
        boardings.states.drain(..).for_each(|state| boardings.waiting[state.index()] = 0);
    }

    fn scan<const FORWARD: bool>(
        &mut self,
        line: &Line<impl Fn(usize) -> Halt>,
        indexes: impl Iterator<Item = usize>,
    ) {
        let timetable = self.timetable;
        let runs =
            Ranked::<FORWARD> { timetable, runs: &timetable.runs.items()[line.runs.clone()] };
        let (mut rank, mut parent, mut got_on) = (runs.runs.len(), LabelId::NONE, 0);
        let mut on_streets = 0;
        for halt in indexes.map(&line.halt) {
            let [may_get_on, may_get_off] =
                if FORWARD { [halt.board, halt.alight] } else { [halt.alight, halt.board] };
            if may_get_off && parent != LabelId::NONE {
                let clock = runs.clock(rank, &halt, false);
                let beats_transfer =
                    !S::ONE_HOP || clock < self.scratch.labels.best(self.round, halt.on);
                if beats_transfer && self.is_news(halt.off, clock) {
                    let [board, alight] =
                        if FORWARD { [got_on, halt.position] } else { [halt.position, got_on] };
                    let run = RunId::new(line.runs.start + runs.index(rank));
                    let ride =
                        Ride { route: line.copy.route, run, board, alight, bike: line.copy.bike };
                    let (state, round) = (halt.off, self.round);
                    let ride = self.scratch.labels.add_ride(ride);
                    self.add(Label { state, clock, round, parent, ride, on_streets }, true);
                }
            }
            let waiting = self.scratch.boardings.waiting[halt.on.index()];
            if may_get_on && waiting != 0 {
                let label = self.scratch.labels.get(LabelId(waiting - 1));
                // The run already taken is worth catching again with less walking.
                let end =
                    rank + usize::from(parent != LabelId::NONE && label.on_streets < on_streets);
                let caught = runs.catch(&halt, label.clock, end);
                if caught < end {
                    (rank, parent, got_on) = (caught, LabelId(waiting - 1), halt.position);
                    on_streets = label.on_streets;
                }
            }
        }
    }
}

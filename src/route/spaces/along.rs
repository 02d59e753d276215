//! The operator-dependent model with no rides but those that a search has chosen.

use super::Dependent;
use crate::model::{Direction, Id, RouteCopy, Secs};
use crate::route::Ride;
use crate::route::rounds::{Halt, Line, Space, StateId};

/// Each ride is a line with one run and two halts.
pub struct Along<'a> {
    pub streets: &'a Dependent<'a>,
    pub rides: &'a [Ride],
}

impl Space for Along<'_> {
    fn way(&self) -> Direction {
        self.streets.way()
    }

    fn state_count(&self) -> usize {
        self.streets.state_count()
    }

    fn line_count(&self) -> usize {
        self.rides.len()
    }

    fn moves(&self, from: StateId, visit: impl FnMut(StateId, Secs, bool)) {
        self.streets.moves(from, visit);
    }

    fn halts_at(&self, state: StateId, mut visit: impl FnMut(usize, usize)) {
        for line in 0..self.rides.len() {
            let halt = self.line(line).halt;
            (0..2).filter(|&index| halt(index).on == state).for_each(|index| visit(line, index));
        }
    }

    fn line(&self, line: usize) -> Line<impl Fn(usize) -> Halt> {
        let Ride { route, run, board, alight, bike } = self.rides[line];
        let timetable = &self.streets.parts.timetable;
        let halt = move |index: usize| {
            let position = [board, alight][index];
            let stop = timetable.calls[route][usize::from(position)].stop;
            let (state, buffer) = (self.streets.at_stop(stop, bike), timetable.stops.buffers[stop]);
            Halt { on: state, off: state, buffer, position, board: index == 0, alight: index == 1 }
        };
        Line { copy: RouteCopy { route, bike }, runs: run.index()..run.index() + 1, len: 2, halt }
    }

    fn to_go(&self, state: StateId) -> Secs {
        self.streets.to_go(state)
    }
}

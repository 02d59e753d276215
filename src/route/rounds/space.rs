//! What the round-based search runs on: states, the moves between them, and routes through them.

use std::ops::Range;

use super::labels::{LabelId, StateId};
use crate::model::{Closure, Direction, NEVER, RouteCopy, RunId, Secs, Time};

/// A network as a search in one direction sees it.
pub trait Space {
    /// Whether a transfer is a single move, so that moves need no priority queue.
    const ONE_HOP: bool = false;

    fn way(&self) -> Direction;
    fn state_count(&self) -> usize;
    fn route_count(&self) -> usize;

    /// Visits each move with its far end, its duration, and whether it begins a rental. Backwards,
    /// a rental begins at its drop-off.
    fn moves(&self, from: StateId, visit: impl FnMut(StateId, Secs, bool));

    /// The same with the clock at the far end, for one who waits wherever something is shut.
    #[inline(always)]
    fn moves_at(&self, from: StateId, clock: Time, mut visit: impl FnMut(StateId, Time, bool)) {
        self.moves(
            from,
            #[inline(always)]
            |to, secs, rents| visit(to, clock + secs, rents),
        );
    }

    /// Adds to `found` the moves that [`Self::moves`] leaves out, from a whole round at once. `best`
    /// gives the clock of each state so far.
    fn far_moves(
        &self,
        _round: Round,
        _starts: impl Iterator<Item = FarStart>,
        _best: impl Fn(StateId) -> Time,
        _found: &mut Vec<FarMove>,
    ) {
    }

    /// Visits each route that the search can get on at a state, with the index of the halt.
    fn halts_at(&self, state: StateId, visit: impl FnMut(usize, usize));

    fn view(&self, copy: usize) -> RouteView<impl Fn(usize) -> Halt>;

    /// The ways from a halt straight into another run, from the best run for the search to the worst.
    fn leaps(&self, _copy: usize, _index: usize) -> &[Leap] {
        &[]
    }

    /// A lower bound on the time between a state and the end of the search. `NEVER` closes it.
    fn to_go(&self, _state: StateId) -> Secs {
        0
    }

    /// The same for one who is on board there, and need not get off.
    #[inline(always)]
    fn least_to_go(&self, state: StateId) -> Secs {
        self.to_go(state)
    }

    /// Whether a search without an end may enter a state.
    fn is_open(&self, _state: StateId) -> bool {
        true
    }

    /// Who rides the open trip, or makes for it, must be at a state before this.
    fn deadline(&self, _state: StateId) -> Time {
        NEVER
    }

    /// The search is done with all trips before this one.
    fn open_trip(&self, _number: u32) {}

    /// The search has got to its end.
    fn note_finish(&self, _trips: u32, _clock: Time) {}
}

/// A round whose rides are done.
pub struct Round {
    pub trips: u32,
    /// Only an earlier end of the search is of use.
    pub limit: Time,
}

/// A seat, or a change that only a rule for a trip allows.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Leap {
    pub run: RunId,
    /// The route and the halt at which it joins `to_run`.
    pub copy: u32,
    pub index: u32,
    pub to_run: RunId,
    pub seated: bool,
    /// Whether a better run of the same route leads as far.
    pub is_matched: bool,
}

pub struct FarStart {
    pub label: LabelId,
    pub state: StateId,
    pub clock: Time,
}

pub struct FarMove {
    pub from: LabelId,
    pub to: StateId,
    pub clock: Time,
}

/// A route within one layer.
pub struct RouteView<H> {
    pub copy: RouteCopy,
    /// Indexes into all runs of the timetable.
    pub runs: Range<usize>,
    pub len: usize,
    /// The halt at each index below `len`, in the order of travel.
    pub halt: H,
}

#[derive(Clone, Copy)]
pub struct Halt {
    /// The state from which the search gets on.
    pub on: StateId,
    /// The state in which it gets off.
    pub off: StateId,
    /// Who is in this state as soon makes getting off needless.
    pub rival: StateId,
    pub buffer: Secs,
    pub position: u16,
    pub board: bool,
    pub alight: bool,
}

/// A state and the time between it and the origin or the target.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Gate {
    pub state: StateId,
    pub secs: Secs,
    /// Whether the traveller has a bike in that state.
    pub riding: bool,
}

/// How a question joins a space.
#[derive(Debug, Clone, Default)]
pub struct Gates {
    pub from: Vec<Gate>,
    pub to: Vec<Gate>,
    /// The fastest way that the gates miss, or `NEVER`.
    pub direct: Secs,
    /// When each of `to` cannot be left. Empty if all always can; only a search on bags obeys it.
    pub closures: Vec<Closure>,
}

impl Gates {
    /// Where a search starts, and where it ends.
    pub fn in_order(&self, way: Direction) -> [&[Gate]; 2] {
        match way {
            Direction::Forward => [&self.from, &self.to],
            Direction::Backward => [&self.to, &self.from],
        }
    }
}

//! The labels of a search, and the best of them for each state and round.

use crate::model::{Id, NEVER, Secs, Time};
use crate::route::Ride;

ids! {
    /// A place, together with the bike that the traveller has there.
    StateId,
    LabelId,
    RideId,
}

/// A way to reach a state.
#[derive(Debug, Clone, Copy)]
pub struct Label {
    pub state: StateId,
    /// The time, negated in a backward search: less is always better.
    pub clock: Time,
    pub round: u32,
    pub parent: LabelId,
    /// The ride from the parent, or `NONE` for a move.
    pub ride: RideId,
    /// The time spent moving so far. It decides where to get on a run that several labels catch.
    pub on_streets: Secs,
}

impl Label {
    pub fn start(state: StateId, clock: Time, round: u32) -> Self {
        Self { state, clock, round, parent: LabelId::NONE, ride: RideId::NONE, on_streets: 0 }
    }
}

#[derive(Default)]
pub struct Labels {
    all: Vec<Label>,
    rides: Vec<Ride>,
    /// For each round, `NEVER` minus the best clock with at most that many trips. Zero is
    /// unreached, so that memory is only used where a search has been.
    leads: Vec<Vec<Time>>,
    /// How many of `leads` are in use.
    rounds: usize,
    touched: Vec<StateId>,
    state_count: usize,
}

impl Labels {
    pub fn clear(&mut self, state_count: usize) {
        for leads in &mut self.leads[..self.rounds] {
            self.touched.iter().for_each(|state| leads[state.index()] = 0);
        }
        if state_count > self.state_count {
            self.state_count = state_count;
            self.leads.clear();
        }
        self.rounds = 0;
        self.touched.clear();
        self.forget_trails();
    }

    /// Keeps only the best clocks.
    pub fn forget_trails(&mut self) {
        self.all.clear();
        self.rides.clear();
    }

    /// Makes a round ready for labels. Rounds are opened in order.
    pub fn open(&mut self, round: u32) {
        if (round as usize) < self.rounds {
            return;
        }
        if self.leads.len() == self.rounds {
            self.leads.push(vec![0; self.state_count]);
        }
        self.rounds += 1;
        if let [.., earlier, next] = &mut self.leads[..self.rounds] {
            self.touched.iter().for_each(|state| next[state.index()] = earlier[state.index()]);
        }
    }

    #[inline(always)]
    pub fn best(&self, round: u32, state: StateId) -> Time {
        NEVER - self.leads[round as usize][state.index()]
    }

    /// Like [`Self::best`], also for a round that the search never came to.
    pub fn best_within(&self, trips: u32, state: StateId) -> Time {
        self.best(trips.min(self.rounds as u32 - 1), state)
    }

    /// Adds a label that is better than [`Self::best`].
    #[inline(always)]
    pub fn add(&mut self, label: Label) -> LabelId {
        let mut last = 0;
        for leads in &mut self.leads[label.round as usize..self.rounds] {
            last = leads[label.state.index()];
            leads[label.state.index()] = last.max(NEVER - label.clock);
        }
        if last == 0 {
            self.touched.push(label.state);
        }
        self.all.push(label);
        LabelId::new(self.all.len() - 1)
    }

    pub fn add_ride(&mut self, ride: Ride) -> RideId {
        self.rides.push(ride);
        RideId::new(self.rides.len() - 1)
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    #[inline(always)]
    pub fn get(&self, id: LabelId) -> &Label {
        &self.all[id.index()]
    }

    /// Whether nothing better has been found in its round.
    #[inline(always)]
    pub fn stands(&self, label: &Label) -> bool {
        self.best(label.round, label.state) == label.clock
    }

    pub fn standing(&self) -> impl Iterator<Item = &Label> {
        self.all.iter().filter(|label| self.stands(label))
    }

    /// A label and its ancestors, each with the ride that led to it.
    pub fn trail(&self, last: LabelId) -> impl Iterator<Item = (&Label, Option<Ride>)> {
        let get = |id: LabelId| self.all.get(id.index());
        std::iter::successors(get(last), move |label| get(label.parent))
            .map(|label| (label, self.rides.get(label.ride.index()).copied()))
    }
}

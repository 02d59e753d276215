//! For each state, the ways to reach it that no other beats.
//!
//! One mark beats another when it is no later, has spent no more, and can make every change that
//! the other can. Then whatever goes on from the other goes on from it as well.

use super::pursuit::{Figures, Tally};
use crate::model::{Id, IdVec, NEVER, PortId, Secs, Time};
use crate::route::Ride;
use crate::route::rounds::{StateId, grow_zeroed};

ids! {
    MarkId,
    TakenId,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    /// On the street.
    Out,
    /// At a stop only by the word of a rule, which may let them get on and nothing else.
    Changing,
    /// On the street, from where every move was followed before.
    Spent,
}

/// The rules of the call where a traveller last got off, while they can still forbid something.
#[derive(Debug, Clone, Copy)]
pub struct Bond {
    pub port: PortId,
    pub since: Time,
    pub until: Time,
}

impl Bond {
    pub const NONE: Self = Self { port: PortId::NONE, since: 0, until: Time::MIN };
}

#[derive(Debug, Clone, Copy)]
pub struct Mark {
    pub state: StateId,
    pub tally: Tally,
    pub bond: Bond,
    pub standing: Standing,
    pub parent: MarkId,
    /// The last ride from the parent, or `NONE` for a move.
    pub taken: TakenId,
    /// The time spent moving so far, which decides between marks that are otherwise equal.
    pub on_streets: Secs,
    pub is_beaten: bool,
}

/// A ride, and how the search got onto it.
#[derive(Debug, Clone, Copy)]
pub struct Taken {
    pub ride: Ride,
    /// The ride from which it stayed seated, or `NONE`.
    pub seated_from: TakenId,
    /// The seconds that count as walking, if it got on by the word of a rule.
    pub changed: Option<Secs>,
}

/// The marks at one state.
#[derive(Default)]
struct Bag {
    /// What is compared of each, with the end of its bond.
    figures: Vec<Figures>,
    marks: Vec<MarkId>,
}

static EMPTY: Bag = Bag { figures: Vec::new(), marks: Vec::new() };

#[derive(Default)]
pub struct Bags {
    pub marks: IdVec<MarkId, Mark>,
    pub taken: Vec<Taken>,
    /// For each state, one more than the number of its bag, or zero.
    slots: Vec<u32>,
    states: Vec<StateId>,
    /// Those beyond `states` are empty, and kept for their memory.
    bags: Vec<Bag>,
}

impl Mark {
    pub fn start(state: StateId, tally: Tally, on_streets: Secs) -> Self {
        let (bond, standing, parent, taken) =
            (Bond::NONE, Standing::Out, MarkId::NONE, TakenId::NONE);
        Self { state, tally, bond, standing, parent, taken, on_streets, is_beaten: false }
    }

    /// Given that it is no later and has spent no more.
    fn beats(&self, other: &Self) -> bool {
        let may_go_on = self.standing != Standing::Changing || other.standing == Standing::Changing;
        let as_free = self.bond.until <= other.tally.clock
            || self.bond.port == other.bond.port && self.bond.since <= other.bond.since;
        may_go_on && as_free && (self.tally != other.tally || self.on_streets <= other.on_streets)
    }
}

impl Bags {
    pub fn clear(&mut self, state_count: usize) {
        for (state, bag) in self.states.drain(..).zip(&mut self.bags) {
            self.slots[state.index()] = 0;
            bag.figures.clear();
            bag.marks.clear();
        }
        grow_zeroed(&mut self.slots, state_count);
        self.marks.clear();
        self.taken.clear();
    }

    #[inline(always)]
    fn bag(&self, state: StateId) -> &Bag {
        self.slots[state.index()].checked_sub(1).map_or(&EMPTY, |slot| &self.bags[slot as usize])
    }

    /// A quick test, which misses some marks that [`Self::add`] refuses.
    #[inline(always)]
    pub fn clearly_beat(&self, state: StateId, tally: &Tally) -> bool {
        let sooner = Tally { clock: tally.clock - 1, ..*tally }.figures(tally.clock);
        self.bag(state).figures.iter().rev().any(|it| it.is_within(&sooner))
    }

    /// Whether a mark at a state is no later and has spent no more.
    #[inline]
    pub fn has_within(&self, state: StateId, most: &Tally) -> bool {
        let most = most.figures(Time::MAX);
        self.bag(state).figures.iter().any(|it| it.is_within(&most))
    }

    /// Adds a mark, unless another beats it, and drops those that it beats. Of its tally, only
    /// what is `compared` counts.
    pub fn add(&mut self, mark: Mark, compared: Tally) -> Option<MarkId> {
        let (bag, [least, most]) =
            (self.bag(mark.state), [Time::MIN, Time::MAX].map(|it| compared.figures(it)));
        if bag
            .figures
            .iter()
            .zip(&bag.marks)
            .any(|(it, &id)| it.is_within(&most) && self.marks[id].beats(&mark))
        {
            return None;
        }
        let slot = &mut self.slots[mark.state.index()];
        if *slot == 0 {
            self.states.push(mark.state);
            *slot = self.states.len() as u32;
            self.bags.resize_with(self.bags.len().max(self.states.len()), Bag::default);
        }
        let (bag, marks) = (&mut self.bags[*slot as usize - 1], &mut self.marks);
        for at in (0..bag.figures.len()).rev() {
            if least.is_within(&bag.figures[at]) && mark.beats(&marks[bag.marks[at]]) {
                bag.figures.remove(at);
                marks[bag.marks.remove(at)].is_beaten = true;
            }
        }
        let id = marks.push(mark);
        bag.figures.push(compared.figures(mark.bond.until));
        bag.marks.push(id);
        Some(id)
    }

    /// The best clock at a state with at most so many trips, whatever else was spent.
    pub fn best(&self, state: StateId, trips: u32) -> Time {
        let clock =
            |&Figures([clock, own, ..]): &Figures| if own as u32 <= trips { clock } else { NEVER };
        self.bag(state).figures.iter().map(clock).fold(NEVER, Time::min)
    }
}

//! One search on bags: its scratch space, which marks are worth keeping, and what it has found.
//!
//! Marks leave the queue by the best result that could come of them. One is dropped when it is over
//! a limit, or when its lower bound cannot match a journey that is known. Ties stay, since unpacking
//! chooses among them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::bags::{Bags, Mark, MarkId, Standing};
use super::change_index::ChangeIndex;
use super::dependent::Dependent;
use super::prospects::Prospects;
use super::pursuit::{Goal, Pursuit, Tally};
use super::riders::Riders;
use crate::model::{Closure, Direction, Id, NEVER, RunId, Secs, Time};
use crate::route::Effort;
use crate::route::rounds::{Gate, Space, StateId, grow_zeroed};

/// About a gigabyte of marks and riders.
const MOST_MARKS: usize = 8_000_000;

/// In a country, a search without any limit can need more: its marks grow with the network.
const MARKS_A_STOP: usize = 64;

/// Scratch space, which grows to the largest search.
pub struct BagSearch {
    pub bags: Bags,
    pub effort: Effort,
    /// In place of what [`Self::most_marks`] allows.
    pub set_marks: Option<usize>,
    pub(super) riders: Riders,
    /// A key in the high half, and in the low one twice a mark, or twice an index of `later` and one.
    pub(super) queue: BinaryHeap<Reverse<i64>>,
    pub(super) later: Vec<LaterRun>,
    /// For each state, `NEVER` minus the time from it to the end.
    exits: Vec<Secs>,
    exit_states: Vec<StateId>,
}

/// A run that a mark has yet to try.
#[derive(Clone, Copy)]
pub struct LaterRun {
    pub mark: MarkId,
    pub copy: usize,
    pub position: usize,
    pub run: RunId,
}

/// A whole journey.
#[derive(Debug, Clone, Copy)]
pub struct Arrived {
    pub tally: Tally,
    /// Its last mark, or `NONE` for the direct way.
    pub mark: MarkId,
    pub on_streets: Secs,
}

/// Whether a traveller at a state can still be of use.
pub type Admits<'a> = &'a mut dyn FnMut(StateId, &Tally) -> bool;

pub struct Quest<'a> {
    pub(super) scratch: &'a mut BagSearch,
    pub(super) space: &'a Dependent<'a>,
    pub(super) changes: &'a ChangeIndex,
    pub(super) pursuit: Pursuit,
    admits: Option<Admits<'a>>,
    prospects: Option<&'a Prospects>,
    /// For each number of trips, the first clock that is of no use. The last holds for more too.
    deadlines: Vec<Time>,
    /// The most that the clock and the penalty may add up to.
    dearest: i32,
    pub(super) arrived: Vec<Arrived>,
}

impl Default for BagSearch {
    fn default() -> Self {
        let (bags, effort, riders, queue, later, exits, exit_states) = Default::default();
        Self { bags, effort, set_marks: None, riders, queue, later, exits, exit_states }
    }
}

impl BagSearch {
    /// A search that needs more marks and riders is refused.
    pub(super) fn most_marks(&self, space: &Dependent) -> usize {
        self.set_marks.unwrap_or(MOST_MARKS.max(MARKS_A_STOP * space.parts.timetable.stop_count()))
    }

    /// Forgets the last search.
    pub fn begin<'a>(
        &'a mut self,
        space: &'a Dependent<'a>,
        exits: &[Gate],
        pursuit: Pursuit,
    ) -> Quest<'a> {
        self.bags.clear(space.state_count());
        self.riders.clear(space.route_count());
        self.queue.clear();
        self.later.clear();
        self.exit_states.drain(..).for_each(|state| self.exits[state.index()] = 0);
        grow_zeroed(&mut self.exits, space.state_count());
        for gate in exits {
            let lead = &mut self.exits[gate.state.index()];
            *lead = (*lead).max(NEVER - gate.secs);
            self.exit_states.push(gate.state);
        }
        self.effort = Effort::default();
        let (changes, deadlines) = (space.changes, vec![NEVER]);
        Quest {
            scratch: self,
            space,
            changes,
            pursuit,
            admits: None,
            prospects: None,
            deadlines,
            dearest: i32::MAX,
            arrived: Vec::new(),
        }
    }
}

impl<'a> Quest<'a> {
    pub fn bags(&self) -> &Bags {
        &self.scratch.bags
    }

    pub fn keep_to(&mut self, admits: Admits<'a>) {
        self.admits = Some(admits);
    }

    /// Steers towards the cheapest journey.
    pub fn steer_by(&mut self, prospects: &'a Prospects) {
        self.prospects = Some(prospects);
    }

    /// From now on, a journey with so many trips or more counts only if it ends before `clock`.
    pub fn beat(&mut self, trips: u32, clock: Time) {
        let last = self.deadlines[self.deadlines.len() - 1];
        self.deadlines.resize(self.deadlines.len().max(trips as usize + 1), last);
        self.deadlines[trips as usize..].iter_mut().for_each(|known| *known = clock.min(*known));
    }

    /// From now on, only journeys count whose clock and penalty add up to no more.
    pub fn match_cost(&mut self, cost: i32) {
        self.dearest = self.dearest.min(cost);
    }

    /// Starts at `clock`, through `gates` or by the `direct` way.
    pub fn enter(&mut self, gates: &[Gate], direct: Secs, clock: Time) {
        let start = self.pursuit.start(clock);
        if self.is_in_time(&start, direct) {
            let mut tally = Tally { clock: clock + direct, ..start };
            self.pursuit.exert(&mut tally, direct, self.space.rules.limits.own_bike);
            self.arrive(Arrived { tally, mark: MarkId::NONE, on_streets: direct });
        }
        self.enter_with(gates, start);
    }

    pub(super) fn enter_with(&mut self, gates: &[Gate], start: Tally) {
        let space = self.space;
        let last_moves =
            if space.way() == Direction::Backward { &space.last_moves[..] } else { &[] };
        for (at, gate) in gates.iter().enumerate() {
            let closure = last_moves.get(at).map_or(Closure::NONE, |it| &it.1);
            if let Some(mut tally) = self.through_gate(start, gate.state, gate.secs, closure) {
                if gate.riding {
                    self.pursuit.rent(&mut tally);
                }
                self.offer(Mark::start(gate.state, tally, gate.secs), 0);
            }
        }
    }

    fn through_gate(
        &self,
        tally: Tally,
        state: StateId,
        secs: Secs,
        closure: &Closure,
    ) -> Option<Tally> {
        let clock = self.space.after(tally.clock, secs, closure, self.pursuit.blur);
        let (mut tally, with_bike) = (Tally { clock, ..tally }, self.space.states.has_bike(state));
        self.is_in_time(&tally, 0).then(|| {
            self.pursuit.exert(&mut tally, self.space.moving_secs(state, secs), with_bike);
            tally
        })
    }

    /// Ends the journey from a mark whose fastest gate takes `secs`.
    fn exit(&mut self, id: MarkId, mark: &Mark, secs: Secs) {
        let space = self.space;
        let mut through = |secs, closure| {
            if let Some(tally) = self.through_gate(mark.tally, mark.state, secs, closure) {
                self.arrive(Arrived { tally, mark: id, on_streets: mark.on_streets + secs });
            }
        };
        if space.way() == Direction::Backward || space.last_moves.is_empty() {
            return through(secs, Closure::NONE);
        }
        for (gate, closure) in space.last_moves.iter().filter(|it| it.0.state == mark.state) {
            through(gate.secs, closure);
        }
    }

    #[inline(always)]
    pub(super) fn is_in_time(&self, tally: &Tally, to_go: Secs) -> bool {
        tally.clock + to_go < self.deadlines[(tally.trips as usize).min(self.deadlines.len() - 1)]
    }

    /// The best result that a traveller can have who needs at least `to_go`, if it is of use.
    #[inline(always)]
    pub(super) fn key(&self, tally: &Tally, to_go: Secs) -> Option<i32> {
        let is_possible = self.is_in_time(tally, to_go) && tally.spends_no_more(&self.pursuit.most);
        let key = tally.clock
            + to_go
            + if self.pursuit.goal == Goal::Cheapest { tally.penalty } else { 0 };
        (is_possible && key <= self.dearest).then_some(key)
    }

    /// The same for one who is at a state and not on board. Its lower bounds may be `slack` too high.
    #[inline(always)]
    pub(super) fn key_at(&self, state: StateId, tally: &Tally, slack: Secs) -> Option<i32> {
        let dear = match self.prospects.map(|prospects| prospects.least(state)) {
            Some(NEVER) => return None,
            Some(least) => Some(tally.clock + tally.penalty + least - slack)
                .filter(|&cost| cost <= self.dearest)?,
            None => i32::MIN,
        };
        Some(self.key(tally, self.space.to_go(state) - slack)?.max(dear))
    }

    #[inline(always)]
    pub(super) fn is_admitted(&mut self, state: StateId, tally: &Tally) -> bool {
        self.admits.as_mut().is_none_or(|admits| admits(state, tally))
    }

    /// Keeps a mark that is of use.
    pub(super) fn offer(&mut self, mark: Mark, slack: Secs) -> bool {
        let Some(key) = self.key_at(mark.state, &mark.tally, slack) else {
            return false;
        };
        if !self.is_admitted(mark.state, &mark.tally) {
            return false;
        }
        let Some(id) = self.scratch.bags.add(mark, self.pursuit.compared(mark.tally)) else {
            return false;
        };
        self.enqueue(key, 2 * id.0);
        let exit = self.scratch.exits[mark.state.index()];
        if exit != 0 && mark.standing == Standing::Out {
            self.exit(id, &mark, NEVER - exit);
        }
        true
    }

    pub(super) fn enqueue(&mut self, key: i32, item: u32) {
        self.scratch.queue.push(Reverse(i64::from(key) << 32 | i64::from(item)));
    }

    /// Whether nothing in the queue from `key` on can be of use.
    pub(super) fn is_beyond(&self, key: i32) -> bool {
        if self.pursuit.goal == Goal::Cheapest {
            key > self.dearest
        } else {
            key >= self.deadlines[0]
        }
    }

    fn arrive(&mut self, journey: Arrived) {
        let Tally { clock, trips, owed, .. } = journey.tally;
        let Some(key) = self.key(&journey.tally, 0).filter(|_| owed == 0) else { return };
        self.arrived.push(journey);
        match self.pursuit.goal {
            Goal::ParetoSet => {
                self.beat(trips as u32, clock + 1);
                self.beat(trips as u32 + 1, clock);
            }
            Goal::Cheapest => self.match_cost(key),
            Goal::Soonest => self.beat(0, clock + 1),
        }
    }

    /// The optima among the journeys since the last call.
    pub(super) fn take_optima(&mut self) -> Vec<Arrived> {
        let (mut optima, goal) = (std::mem::take(&mut self.arrived), self.pursuit.goal);
        optima.sort_by_key(|&Arrived { tally, on_streets, .. }| match goal {
            Goal::ParetoSet => (tally.trips, tally.clock, on_streets),
            Goal::Cheapest => (tally.clock + tally.penalty, tally.clock, on_streets),
            Goal::Soonest => (tally.clock, tally.penalty, on_streets),
        });
        optima
            .dedup_by(|next, kept| goal != Goal::ParetoSet || next.tally.clock >= kept.tally.clock);
        optima
    }
}

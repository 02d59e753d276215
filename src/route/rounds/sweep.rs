//! One search under way: its scratch space, and how labels spread between rides.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::boardings::{Boardings, grow_zeroed};
use super::labels::{Label, LabelId, Labels, RideId, StateId};
use super::space::{FarMove, FarStart, Gate, Round, Space};
use crate::model::{Direction, Id, NEVER, Secs, Time, Timetable};
use crate::route::{Effort, interrupt};

/// Scratch space, which grows to the largest space searched.
#[derive(Default)]
pub struct Rounds {
    pub(super) labels: Labels,
    pub(super) boardings: Boardings,
    /// A clock in the high half and a label in the low one.
    queue: BinaryHeap<Reverse<i64>>,
    /// For each state, `NEVER` minus the time from it to the end.
    exits: Vec<Secs>,
    exit_states: Vec<StateId>,
    pub(super) seeds: Vec<Seed>,
    pub(super) next_pass: Vec<Seed>,
    far_moves: Vec<FarMove>,
    /// The clock to beat in each round.
    records: Vec<Time>,
    pub(super) effort: Effort,
}

/// A label that waits for its round.
#[derive(Clone, Copy)]
pub(super) struct Seed {
    label: Label,
    /// Whether the moves from it are still to be followed.
    spreads: bool,
}

#[derive(Debug, Clone, Copy)]
pub struct SweepMode {
    pub max_trips: u32,
    pub rides: bool,
    pub count_rentals: bool,
    /// Pass `n` finds the journeys with `n` rentals.
    pub pass_per_rental: bool,
}

impl SweepMode {
    pub fn new(count_rentals: bool) -> Self {
        Self { max_trips: u32::MAX, rides: true, count_rentals, pass_per_rental: false }
    }
}

/// A journey that beats all with as many trips or fewer.
#[derive(Debug, Clone, Copy)]
pub struct Finish {
    pub trips: u32,
    pub clock: Time,
    /// The last label, or `NONE` for the direct way.
    pub label: LabelId,
}

/// One search, under way.
pub struct Sweep<'a, S> {
    pub(super) scratch: &'a mut Rounds,
    pub(super) timetable: &'a Timetable,
    pub(super) space: &'a S,
    pub(super) mode: SweepMode,
    pub(super) round: u32,
    /// Labels that cannot end before this clock are dropped. Those that can only tie with the
    /// round's own finish are kept, since unpacking chooses among the ties.
    pub(super) limit: Time,
    pub(super) finish: Option<Finish>,
    direct: Time,
    opposite: Option<Opposite<'a>>,
}

/// The best clock at a state, with at most so many trips, of a search in the other direction.
pub type Opposite<'a> = &'a mut dyn FnMut(StateId, u32) -> Time;

/// The clock of a time, and the time of a clock.
pub fn oriented(way: Direction, time: Time) -> Time {
    if way == Direction::Forward { time } else { -time }
}

impl Rounds {
    /// Forgets the last search.
    pub fn begin<'a, S: Space>(
        &'a mut self,
        timetable: &'a Timetable,
        space: &'a S,
        exits: &[Gate],
        mode: SweepMode,
    ) -> Sweep<'a, S> {
        self.labels.clear(space.state_count());
        self.boardings.fit(space);
        self.exit_states.drain(..).for_each(|state| self.exits[state.index()] = 0);
        grow_zeroed(&mut self.exits, space.state_count());
        for gate in exits {
            let lead = &mut self.exits[gate.state.index()];
            *lead = (*lead).max(NEVER - gate.secs);
            self.exit_states.push(gate.state);
        }
        self.seeds.clear();
        self.next_pass.clear();
        self.records.clear();
        self.effort = Effort::default();
        let (round, limit, finish, direct) = (0, NEVER, None, NEVER);
        Sweep {
            scratch: self,
            timetable,
            space,
            mode,
            round,
            limit,
            finish,
            direct,
            opposite: None,
        }
    }

    pub fn labels(&self) -> &Labels {
        &self.labels
    }

    /// By the exits of the last search.
    pub fn secs_to_end(&self, state: StateId) -> Secs {
        NEVER - self.exits[state.index()]
    }

    pub fn effort(&self) -> Effort {
        self.effort
    }
}

impl<'a, S: Space> Sweep<'a, S> {
    /// Keeps to the labels that the opposite search gets to in time, with the trips that are left.
    pub fn meet(&mut self, opposite: Opposite<'a>) {
        self.opposite = Some(opposite);
    }

    /// Lets the next pass start at `clock`, through `gates` or by the `direct` way.
    pub fn enter(&mut self, gates: &[Gate], direct: Secs, clock: Time) {
        self.direct = if direct < NEVER { clock + direct } else { NEVER };
        for gate in gates {
            let label = Label::start(gate.state, clock + gate.secs, 0);
            let label = Label { on_streets: gate.secs, ..label };
            if !(gate.riding && self.postpone_rental(label)) {
                self.scratch.seeds.push(Seed { label, spreads: true });
            }
        }
    }

    /// Lets the next pass get on routes from a label whose moves were all followed before.
    pub fn board_from(&mut self, label: Label) {
        self.scratch.seeds.push(Seed { label, spreads: false });
    }

    /// From now on, only journeys that beat this one count.
    pub fn beat(&mut self, trips: u32, clock: Time) {
        let (records, round) = (&mut self.scratch.records, trips as usize);
        if records.len() <= round {
            records.resize(round + 1, NEVER);
        }
        records[round] = records[round].min(clock);
    }

    /// Whether a pass has anything to start from.
    pub fn has_seeds(&self) -> bool {
        !self.scratch.seeds.is_empty()
    }

    pub fn labels(&self) -> &Labels {
        &self.scratch.labels
    }

    pub(super) fn open(&mut self, round: u32) {
        self.round = round;
        self.scratch.effort.rounds += u32::from(round > 0);
        self.scratch.labels.open(round);
        let record = self.scratch.records.get(round as usize);
        self.limit = self.limit.min(record.copied().unwrap_or(NEVER));
        let direct = std::mem::replace(&mut self.direct, NEVER);
        self.offer_finish(LabelId::NONE, direct);
    }

    fn offer_finish(&mut self, label: LabelId, clock: Time) {
        if clock < self.finish.map_or(self.limit, |finish| finish.clock) {
            self.finish = Some(Finish { trips: self.round, clock, label });
            self.limit = clock + 1;
            self.space.note_finish(self.round, clock);
        }
    }

    pub(super) fn plant_seeds(&mut self) {
        let mut seeds = std::mem::take(&mut self.scratch.seeds);
        seeds.retain(|&Seed { label, spreads }| {
            if label.round == self.round && self.is_news(label.state, label.clock) {
                self.add(label, spreads);
            }
            label.round > self.round
        });
        self.scratch.seeds = seeds;
    }

    /// Follows the moves from the labels of this round, which begin at `first`.
    pub(super) fn transfer(&mut self, first: usize) {
        if S::ONE_HOP {
            let labels = first..self.scratch.labels.len();
            labels.clone().for_each(|id| self.leave(LabelId::new(id)));
            self.leave_far(labels);
            return;
        }
        while let Some(Reverse(entry)) = self.scratch.queue.pop() {
            // The pass finds the interrupt too, and fails.
            let is_due = self.scratch.effort.vertices.is_multiple_of(1024);
            if (entry >> 32) as Time >= self.limit || is_due && interrupt::check().is_err() {
                self.scratch.queue.clear();
            } else {
                self.leave(LabelId(entry as u32));
            }
        }
    }

    #[inline(always)]
    fn leave(&mut self, parent: LabelId) {
        let from = *self.scratch.labels.get(parent);
        if !self.still_counts(&from) {
            return;
        }
        self.scratch.effort.vertices += 1;
        let space = self.space;
        space.moves(
            from.state,
            #[inline(always)]
            |state, secs, rents| self.go(parent, &from, state, secs, rents),
        );
    }

    fn leave_far(&mut self, ids: Range<usize>) {
        let (mut moves, labels) = (std::mem::take(&mut self.scratch.far_moves), self.labels());
        let starts = ids.map(LabelId::new).filter_map(|id| {
            let label @ &Label { state, clock, .. } = labels.get(id);
            labels.stands(label).then_some(FarStart { label: id, state, clock })
        });
        let round = Round { trips: self.round, limit: self.limit };
        self.space.far_moves(round, starts, |state| labels.best(self.round, state), &mut moves);
        for FarMove { from, to, clock } in moves.drain(..) {
            let label = *self.scratch.labels.get(from);
            self.go(from, &label, to, clock - label.clock, false);
        }
        self.scratch.far_moves = moves;
    }

    #[inline(always)]
    fn go(&mut self, parent: LabelId, from: &Label, state: StateId, secs: Secs, rents: bool) {
        let (clock, on_streets) = (from.clock + secs, from.on_streets + secs);
        if self.is_news(state, clock) {
            let ride = RideId::NONE;
            self.follow(Label { state, clock, parent, ride, on_streets, ..*from }, rents);
        }
    }

    fn follow(&mut self, label: Label, rents: bool) {
        if !(rents && self.postpone_rental(label)) {
            self.add(label, true);
        }
    }

    /// Hands the first label of a rental to a later round or pass, if that is where it belongs.
    fn postpone_rental(&mut self, label: Label) -> bool {
        let SweepMode { count_rentals, pass_per_rental, .. } = self.mode;
        let round = label.round + u32::from(count_rentals);
        let seed = Seed { label: Label { round, ..label }, spreads: true };
        if pass_per_rental {
            self.scratch.next_pass.push(seed);
        } else if count_rentals {
            self.scratch.seeds.push(seed);
        }
        pass_per_rental || count_rentals
    }

    #[inline(always)]
    pub(super) fn is_news(&mut self, state: StateId, clock: Time) -> bool {
        let trips_left = self.mode.max_trips - self.round;
        clock < self.scratch.labels.best(self.round, state)
            && self.is_in_time(state, clock)
            && self.opposite.as_mut().is_none_or(|best| best(state, trips_left) + clock <= 0)
    }

    #[inline(always)]
    fn is_in_time(&self, state: StateId, clock: Time) -> bool {
        clock + self.space.to_go(state) < self.limit && clock < self.space.deadline(state)
    }

    /// Whether a run that gets to a state at `clock` can be of use there or further on.
    #[inline(always)]
    pub(super) fn is_worth_riding(&self, state: StateId, clock: Time) -> bool {
        clock + self.space.least_to_go(state) < self.limit && clock < self.space.deadline(state)
    }

    #[inline(always)]
    pub(super) fn still_counts(&self, label: &Label) -> bool {
        self.scratch.labels.stands(label) && self.is_in_time(label.state, label.clock)
    }

    #[inline(always)]
    pub(super) fn add(&mut self, label: Label, spreads: bool) {
        let id = self.scratch.labels.add(label);
        if spreads && !S::ONE_HOP {
            self.scratch.queue.push(Reverse(i64::from(label.clock) << 32 | i64::from(id.0)));
        }
        let exit = self.scratch.exits[label.state.index()];
        if exit != 0 {
            self.offer_finish(id, label.clock + (NEVER - exit));
        }
    }
}

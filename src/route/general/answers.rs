//! Departures, arrivals and ranges, as passes of the search on bags.

use super::bags::{Mark, Standing};
use super::budgets::Budgets;
use super::dependent::Dependent;
use super::leeway::{Deadline, Fit};
use super::pursuit::{Goal, Pursuit, Tally};
use super::quest::{Admits, Arrived, BagSearch, Quest};
use crate::error::Result;
use crate::model::{Direction, NEVER, Time};
use crate::route::rounds::{
    Gate, Gates, Space, StateId, horizon, oriented, range_starts, with_unridden,
};
use crate::route::{Found, Penalties, When, interrupt};

/// The marks for each state that a search may take in its first turn.
const FIRST_ROOM: usize = 2;

impl BagSearch {
    /// The space runs in the direction of `when`. The answer is no worse than what is `known`.
    /// `helper` is scratch space.
    pub fn answer(
        &mut self,
        space: &Dependent,
        gates: &Gates,
        when: When,
        known: &[Found],
        helper: &mut Self,
    ) -> Result<Vec<Found>> {
        let mut pursuit = Pursuit::new(Goal::ParetoSet, space.rules, Penalties::default());
        if !pursuit.counts_streets() {
            return self.search(space, gates, when, (pursuit, known), &mut |_, _| true);
        }
        // Bags grow large under such limits. So a rough search first finds journeys to beat.
        let (way, budgets) = (space.way(), Budgets::new(space, gates)?);
        let most = space.rules.limits.trips.map_or(NEVER, |most| most.min(NEVER as u32) as i32);
        let (start, time) = match when {
            When::Depart(time) | When::Arrive(time) => (oriented(way, time), time),
            When::Between(first, last) => (first, last + 1),
        };
        let mut rough = pursuit;
        rough.is_rough = true;
        let affords = &mut |state, tally: &Tally| budgets.allow(state, tally, most);
        let mut beaten = self.pareto_set(space, gates, time, (rough, &[]), affords)?;
        let mut effort = self.effort;
        beaten.extend(known.iter().filter(|_| start == oriented(way, time)).cloned());
        beaten.sort_by_key(|journey| (journey.trips, journey.end(way)));
        beaten.dedup_by(|next, kept| next.end(way) >= kept.end(way));

        // With fewer trips than any journey that is known, a traveller has all the time there is.
        let unbeaten = beaten.first().map_or(most, |journey| journey.trips as i32 - 1);
        let deadlines = deadlines(&beaten, way, most);
        let all =
            [&deadlines[..], &[(unbeaten, horizon(&space.parts.timetable, way, time))]].concat();
        // A search stays small if it begins at the end where the limits bind. Both take turns.
        pursuit.room = FIRST_ROOM * space.state_count();
        let found = loop {
            let loose = helper.leeway(space, gates, start, &deadlines, Fit::Loose)?;
            let admits = &mut |state, tally: &Tally| {
                budgets.allow(state, tally, unbeaten)
                    || loose.admits(state, tally) && affords(state, tally)
            };
            let found = self.search(space, gates, when, (pursuit, &beaten), admits);
            if found.is_ok() || pursuit.room >= self.most_marks(space) {
                break found;
            }
            interrupt::check()?;
            effort += self.effort;
            if let Ok(tight) = helper.leeway(space, gates, start, &all, Fit::Tight(pursuit.room)) {
                pursuit.room = usize::MAX;
                let admits = &mut |state, tally: &Tally| tight.admits(state, tally);
                break self.search(space, gates, when, (pursuit, &beaten), admits);
            }
            pursuit.room *= 3;
        };
        self.effort += effort;
        found
    }

    fn search(
        &mut self,
        space: &Dependent,
        gates: &Gates,
        when: When,
        (mut pursuit, known): (Pursuit, &[Found]),
        admits: Admits,
    ) -> Result<Vec<Found>> {
        let time = match when {
            When::Depart(time) | When::Arrive(time) => time,
            When::Between(first, last) => {
                return self.profile(space, gates, [first, last], pursuit, admits);
            }
        };
        // More trips than any known journey has count alike, unless such a journey turns up.
        if pursuit.counts_streets() {
            pursuit.trips_told_apart = known.last().map_or(0, |it| it.trips as i32) + 1;
        }
        loop {
            let found = self.pareto_set(space, gates, time, (pursuit, known), admits)?;
            if found.iter().all(|it| (it.trips as i32) < pursuit.trips_told_apart) {
                return Ok(found);
            }
            pursuit.trips_told_apart += 2;
        }
    }

    /// Begins a search without an end.
    pub fn flood<'a>(&'a mut self, space: &'a Dependent<'a>, goal: Goal) -> Quest<'a> {
        self.begin(space, &[], Pursuit::new(goal, space.rules, Penalties::default()))
    }

    fn pareto_set(
        &mut self,
        space: &Dependent,
        gates: &Gates,
        time: Time,
        (pursuit, known): (Pursuit, &[Found]),
        admits: Admits,
    ) -> Result<Vec<Found>> {
        let (way, [entries, exits]) = (space.way(), gates.in_order(space.way()));
        let horizon = horizon(&space.parts.timetable, way, time);
        let mut quest = self.begin(space, exits, pursuit);
        quest.keep_to(admits);
        quest.beat(0, horizon + 1);
        for journey in known {
            quest.beat(journey.trips, journey.end(way) + 1);
            quest.beat(journey.trips + 1, journey.end(way));
        }
        quest.enter(entries, gates.direct, oriented(way, time));
        Ok(quest.pass(horizon)?.iter().map(|journey| found(way, time, journey)).collect())
    }

    /// As the rounds do it: a pass for each second at which some run is just caught, the latest first.
    fn profile(
        &mut self,
        space: &Dependent,
        gates: &Gates,
        [first, last]: [Time; 2],
        pursuit: Pursuit,
        admits: Admits,
    ) -> Result<Vec<Found>> {
        let timetable = &space.parts.timetable;
        if !space.is_steady(When::Between(first, last).window(timetable.calendar.max_journey)) {
            return self.changing_profile(space, gates, [first, last], pursuit, admits);
        }
        let mut on_the_streets = pursuit;
        on_the_streets.rides = false;
        let unridden =
            self.pareto_set(space, gates, first, (on_the_streets, &[]), &mut |_, _| true)?;
        let approaches: Vec<_> =
            self.bags.marks.iter().filter(|mark| !mark.is_beaten).copied().collect();
        let lead = |approach: &Mark| (approach.state, approach.tally.clock - first);

        let (mut quest, mut ridden) = (self.begin(space, &gates.to, pursuit), Vec::new());
        quest.keep_to(admits);
        for starts in range_starts(timetable, space, &approaches, (lead, |_| NEVER), [first, last])
        {
            for group in starts.chunk_by(|a, b| a.0 == b.0) {
                let depart = group[0].0;
                unridden.iter().for_each(|journey| {
                    quest.beat(journey.trips, journey.arrival - first + depart)
                });
                for &(_, approach) in group {
                    let tally =
                        Tally { clock: approach.tally.clock - first + depart, ..approach.tally };
                    quest.offer(
                        Mark { standing: Standing::Spent, ..Mark::start(approach.state, tally, 0) },
                        0,
                    );
                }
                for journey in quest.pass(depart + timetable.calendar.max_journey)? {
                    quest.beat(journey.tally.trips as u32, journey.tally.clock);
                    ridden.push(found(Direction::Forward, depart, &journey));
                }
            }
        }
        Ok(with_unridden(ridden, &unridden, last))
    }
}

impl Quest<'_> {
    /// One more pass without an end. Gives the travellers on the street whom no other beats, and
    /// whom no earlier pass had.
    pub fn everywhere(
        &mut self,
        entries: &[Gate],
        [start, horizon]: [Time; 2],
    ) -> Result<impl Iterator<Item = (StateId, &Tally)>> {
        let known = self.bags().marks.len();
        self.beat(0, horizon + 1);
        self.enter(entries, NEVER, start);
        self.pass(horizon)?;
        let marks = self.bags().marks.iter().skip(known);
        let standing = marks.filter(|mark| !mark.is_beaten && mark.standing == Standing::Out);
        Ok(standing.map(|mark| (mark.state, &mark.tally)))
    }
}

/// What matches a Pareto set or beats it, with at most so many trips.
fn deadlines(beaten: &[Found], way: Direction, most: i32) -> Vec<Deadline> {
    let most_trips = beaten.iter().skip(1).map(|next| next.trips as i32 - 1).chain([most]);
    let both = |(most, journey): (i32, &Found)| {
        [(journey.trips as i32, journey.end(way)), (most, journey.end(way) - 1)]
    };
    most_trips.zip(beaten).flat_map(both).collect()
}

fn found(way: Direction, start: Time, journey: &Arrived) -> Found {
    let Tally { clock, trips, .. } = journey.tally;
    let (departure, arrival) =
        if way == Direction::Forward { (start, clock) } else { (-clock, start) };
    Found { departure, arrival, trips: trips as u32, rides: Vec::new() }
}

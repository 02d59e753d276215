//! Departures, arrivals and ranges, as passes of the round-based search.

use rustc_hash::FxHashMap;

use super::sweep::Sweep;
use super::{Finish, Gates, Halt, Label, Rounds, Space, StateId, SweepMode, oriented};
use crate::error::Result;
use crate::model::{Direction, NEVER, Run, Secs, Time, Timetable};
use crate::route::{Found, When};

/// A range is taken an hour at a time, so that a long one needs no more memory.
pub const HOUR: Secs = 3600;

impl Rounds {
    /// The space runs in the direction of `when`. The answer is no worse than what is `known`.
    pub fn answer(
        &mut self,
        timetable: &Timetable,
        space: &impl Space,
        gates: &Gates,
        when: When,
        count_rentals: bool,
        known: &[Found],
    ) -> Result<Vec<Found>> {
        let mode = SweepMode::new(count_rentals);
        match when {
            When::Depart(time) | When::Arrive(time) => {
                self.pareto_set(timetable, space, gates, time, mode, known)
            }
            When::Between(first, last) => {
                self.profile(timetable, space, gates, [first, last], mode)
            }
        }
    }

    fn pareto_set(
        &mut self,
        timetable: &Timetable,
        space: &impl Space,
        gates: &Gates,
        time: Time,
        mode: SweepMode,
        known: &[Found],
    ) -> Result<Vec<Found>> {
        let horizon = horizon(timetable, space.way(), time);
        let [entries, exits] = gates.in_order(space.way());
        let mut sweep = self.begin(timetable, space, exits, mode);
        known.iter().for_each(|journey| sweep.beat(journey.trips, journey.end(space.way()) + 1));
        sweep.enter(entries, gates.direct, oriented(space.way(), time));
        Ok(sweep.pass(horizon)?.into_iter().map(|finish| sweep.found(time, finish)).collect())
    }

    /// One pass for each second at which some run is just caught, the latest first. A first pass
    /// from just after the range rules out the journeys that it pays to wait out.
    fn profile(
        &mut self,
        timetable: &Timetable,
        space: &impl Space,
        gates: &Gates,
        [first, last]: [Time; 2],
        mode: SweepMode,
    ) -> Result<Vec<Found>> {
        let unridden = SweepMode { rides: false, ..mode };
        let unridden = self.pareto_set(timetable, space, gates, first, unridden, &[])?;
        let approaches: Vec<_> = (self.labels.standing())
            .map(|label| Label::start(label.state, label.clock - first, label.round))
            .collect();
        let lead = |approach: &Label| (approach.state, approach.clock);
        let alike = approaches.iter().filter(|_| !mode.count_rentals);
        let leads: FxHashMap<_, _> = alike.map(lead).collect();
        let rival = |state| leads.get(&state).copied().unwrap_or(NEVER);

        let mut sweep = self.begin(timetable, space, &gates.to, mode);
        let mut found = Vec::new();
        for starts in range_starts(timetable, space, &approaches, (lead, rival), [first, last]) {
            for group in starts.chunk_by(|a, b| a.0 == b.0) {
                let depart = group[0].0;
                for journey in &unridden {
                    sweep.beat(journey.trips, journey.arrival - first + depart);
                }
                for &(_, approach) in group {
                    sweep.board_from(Label { clock: depart + approach.clock, ..*approach });
                }
                let finishes = sweep.pass(depart + timetable.calendar.max_journey)?;
                found.extend(finishes.into_iter().map(|finish| sweep.found(depart, finish)));
                sweep.scratch.labels.forget_trails();
            }
        }
        Ok(with_unridden(found, &unridden, last))
    }
}

/// The last clock of a search that starts at `time`.
pub fn horizon(timetable: &Timetable, way: Direction, time: Time) -> Time {
    let max_journey = timetable.calendar.max_journey;
    match way {
        Direction::Forward => time + max_journey,
        // The timetable is incomplete before its first date.
        Direction::Backward => -(time - max_journey).max(0),
    }
}

/// The answer for a range that ends at `last`.
pub fn with_unridden(mut found: Vec<Found>, unridden: &[Found], last: Time) -> Vec<Found> {
    let unridden: Vec<_> = unridden.iter().map(|journey| first_chance(journey, &found)).collect();
    found.extend(unridden);
    found.retain(|journey| journey.departure <= last);
    found.sort_by_key(|journey| (journey.departure, journey.trips));
    found
}

/// A journey without a ride can leave at any time. It is moved to the first at which none of the
/// `ridden` ones beats it.
fn first_chance(journey: &Found, ridden: &[Found]) -> Found {
    let (mut departure, secs) = (journey.departure, journey.arrival - journey.departure);
    while let Some(better) = ridden.iter().find(|other| {
        other.trips <= journey.trips
            && (other.arrival - secs..=other.departure).contains(&departure)
    }) {
        departure = better.departure + 1;
    }
    Found { departure, arrival: departure + secs, ..journey.clone() }
}

/// The passes of a range, in batches and the latest first: every approach just after it, and then
/// each departure at which one just catches a run. `lead` says where an approach leads, and in how long.
/// `rival` is the time to a state by an approach that is as good in all else, or `NEVER`.
pub fn range_starts<'a, A>(
    timetable: &'a Timetable,
    space: &'a impl Space,
    approaches: &'a [A],
    (lead, rival): (impl Fn(&A) -> (StateId, Secs), impl Fn(StateId) -> Secs),
    [first, last]: [Time; 2],
) -> impl Iterator<Item = Vec<(Time, &'a A)>> {
    let after = approaches.iter().map(|approach| (last + 1, approach)).collect();
    let hours = (first..=last).rev().step_by(HOUR as usize).map(move |end| {
        let (hour, mut starts) = ([first.max(end - HOUR + 1), end], Vec::new());
        for approach in approaches {
            let ((state, secs), caught) = (lead(approach), |time| starts.push((time, approach)));
            departures_caught(timetable, space, (state, secs), &rival, hour, caught);
        }
        starts.sort_by_key(|&(depart, _)| -depart);
        starts
    });
    std::iter::once(after).chain(hours)
}

/// Visits each departure within a range at which one who needs `secs` to a state just catches a run.
///
/// It leaves out a run that a later departure catches at the halt before. It also leaves out one
/// that the same departure catches at the next halt, by getting there no later than the run does.
fn departures_caught(
    timetable: &Timetable,
    space: &impl Space,
    (state, secs): (StateId, Secs),
    rival: impl Fn(StateId) -> Secs,
    [first, last]: [Time; 2],
    mut visit: impl FnMut(Time),
) {
    space.halts_at(state, |copy, index| {
        let view = space.view(copy);
        let halt = (view.halt)(index);
        let runs =
            if halt.board && halt.on == state { &timetable.runs.items()[view.runs] } else { &[] };
        let depart =
            |run: &Run| timetable.departure(run, halt.position.into()) - halt.buffer - secs;
        let neighbour = |index: usize| {
            let other =
                (index < view.len).then(|| (view.halt)(index)).filter(|other| other.board)?;
            Some((other, rival(other.on))).filter(|it| it.1 < NEVER)
        };
        let is_simple = |(next, _): &(Halt, _)| {
            next.on == next.rival && space.leaps(copy, index + 1).is_empty()
        };
        let (before, after) =
            (neighbour(index.wrapping_sub(1)), neighbour(index + 1).filter(is_simple));
        for run in &runs[runs.partition_point(|run| depart(run) < first)..] {
            let time = depart(run);
            if time > last {
                break;
            }
            let boards = |at: &Halt| timetable.departure(run, at.position.into()) - at.buffer;
            let arrives = |at: &Halt| timetable.arrival(run, at.position.into());
            if !(before.is_some_and(|(at, secs)| time + secs < boards(&at))
                || after.is_some_and(|(at, secs)| time + secs <= boards(&at).min(arrives(&at))))
            {
                visit(time);
            }
        }
    });
}

impl<S: Space> Sweep<'_, S> {
    fn found(&self, start: Time, finish: Finish) -> Found {
        let mut rides: Vec<_> = self.labels().trail(finish.label).filter_map(|at| at.1).collect();
        let (departure, arrival) = match self.space.way() {
            Direction::Forward => {
                rides.reverse();
                (start, finish.clock)
            }
            Direction::Backward => (-finish.clock, start),
        };
        Found { departure, arrival, trips: finish.trips, rides }
    }
}

//! Departures, arrivals and ranges, as passes of the round-based search.

use super::{Finish, Gate, Gates, Label, Labels, Options, Rounds, Space, Sweep, oriented};
use crate::model::{Direction, NEVER, Run, Time, Timetable};
use crate::route::{Found, When};

impl Rounds {
    /// The space runs in the direction of `when`.
    pub fn answer(
        &mut self,
        timetable: &Timetable,
        space: &impl Space,
        gates: &Gates,
        when: When,
        count_rentals: bool,
    ) -> Vec<Found> {
        let options = Options::new(count_rentals);
        match when {
            When::Depart(time) | When::Arrive(time) => {
                self.pareto_set(timetable, space, gates, time, options)
            }
            When::Between(first, last) => {
                self.profile(timetable, space, gates, [first, last], options)
            }
        }
    }

    /// Labels every state that can be reached by `horizon`.
    pub fn flood(
        &mut self,
        timetable: &Timetable,
        space: &impl Space,
        from: &[Gate],
        [depart, horizon]: [Time; 2],
        count_rentals: bool,
    ) -> &Labels {
        let mut sweep = self.begin(timetable, space, &[], Options::new(count_rentals));
        sweep.enter(from, NEVER, depart);
        sweep.pass(horizon);
        &self.labels
    }

    fn pareto_set(
        &mut self,
        timetable: &Timetable,
        space: &impl Space,
        gates: &Gates,
        time: Time,
        options: Options,
    ) -> Vec<Found> {
        let max_journey = timetable.calendar.max_journey;
        let horizon = match space.way() {
            Direction::Forward => time + max_journey,
            // The timetable is incomplete before its first date.
            Direction::Backward => -(time - max_journey).max(0),
        };
        let [entries, exits] = gates.in_order(space.way());
        let mut sweep = self.begin(timetable, space, exits, options);
        sweep.enter(entries, gates.direct, oriented(space.way(), time));
        sweep.pass(horizon).into_iter().map(|finish| sweep.found(time, finish)).collect()
    }

    /// One pass for each second at which some run is just caught, the latest first. A first pass
    /// from just after the range rules out the journeys that it pays to wait out.
    fn profile(
        &mut self,
        timetable: &Timetable,
        space: &impl Space,
        gates: &Gates,
        [first, last]: [Time; 2],
        options: Options,
    ) -> Vec<Found> {
        let unridden = Options { rides: false, ..options };
        let unridden = self.pareto_set(timetable, space, gates, first, unridden);
        let approaches: Vec<_> = (self.labels.standing())
            .map(|label| Label::start(label.state, label.clock - first, label.round))
            .collect();
        let mut starts: Vec<_> = approaches.iter().map(|approach| (last + 1, approach)).collect();
        for approach in &approaches {
            let window = [first, last].map(|time| time + approach.clock);
            let start = |ready| starts.push((ready - approach.clock, approach));
            for_each_boarding(timetable, space, approach, window, start);
        }
        starts.sort_by_key(|&(depart, _)| -depart);

        let mut sweep = self.begin(timetable, space, &gates.to, options);
        let mut found = Vec::new();
        for group in starts.chunk_by(|a, b| a.0 == b.0) {
            let depart = group[0].0;
            for journey in &unridden {
                sweep.beat(journey.trips, journey.arrival - first + depart);
            }
            for &(_, approach) in group {
                sweep.board_from(Label { clock: depart + approach.clock, ..*approach });
            }
            let finishes = sweep.pass(depart + timetable.calendar.max_journey);
            found.extend(finishes.into_iter().map(|finish| sweep.found(depart, finish)));
        }
        let unridden: Vec<_> =
            unridden.iter().map(|journey| first_chance(journey, &found)).collect();
        found.extend(unridden);
        found.retain(|journey| journey.departure <= last);
        found.sort_by_key(|journey| (journey.departure, journey.trips));
        found
    }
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

/// Visits each time within `window` at which a traveller at the label's state just catches a run.
fn for_each_boarding(
    timetable: &Timetable,
    space: &impl Space,
    label: &Label,
    [first, last]: [Time; 2],
    mut visit: impl FnMut(Time),
) {
    space.halts_at(label.state, |line, index| {
        let line = space.line(line);
        let halt = (line.halt)(index);
        if halt.board {
            let ready = |run: &Run| timetable.departure(run, halt.position.into()) - halt.buffer;
            let runs = &timetable.runs.items()[line.runs];
            let times = runs[runs.partition_point(|run| ready(run) < first)..].iter().map(ready);
            times.take_while(|&time| time <= last).for_each(&mut visit);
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

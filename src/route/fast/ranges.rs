//! A range of departures, by Trip-Based routing.
//!
//! Each second at which some run is just caught sets off a *wave*. A round takes the waves from the
//! latest to the earliest, so a wave rides only what no later one with as few trips has ridden.
//! Whatever beats a label in that way would give its journey a later departure.

use std::cmp::Reverse;
use std::ops::Range;

use super::chances::SOURCE;
use super::trip_based::TripBased;
use crate::error::Result;
use crate::model::{ApproachId, CallId, Id, Run, Secs, Time};
use crate::route::rounds::{HOUR, with_unridden};
use crate::route::{Accesses, Found, interrupt};

/// The stretches of one round that stem from one departure.
#[derive(Clone)]
struct Wave {
    depart: Time,
    stretches: Range<usize>,
}

/// What all rounds of an hour share.
struct Hour {
    /// How long a journey may take.
    limit: Secs,
    /// The trips and arrivals of journeys that leave after it.
    later: Vec<(usize, Time)>,
    /// The latest departure first.
    found: Vec<Found>,
}

impl TripBased<'_> {
    /// The Pareto set over departure, arrival and trips, by departure and then by trips.
    pub fn search_range(
        &mut self,
        accesses: &Accesses,
        [first, last]: [Time; 2],
    ) -> Result<Vec<Found>> {
        let (limit, mut found) = (self.aim(accesses), Vec::new());
        for end in (first..=last).rev().step_by(HOUR as usize) {
            let hour = self.search_hour([first.max(end - HOUR + 1), end], limit)?;
            found
                .extend(hour.into_iter().filter(|journey| journey.departure <= end || end == last));
        }
        let unridden =
            Found { departure: first, arrival: first + limit, trips: 0, rides: Vec::new() };
        let is_possible = limit <= self.timetable.calendar.max_journey;
        Ok(with_unridden(found, is_possible.then_some(unridden).as_slice(), last))
    }

    /// The journeys with a ride, and those that leave just after `last`.
    fn search_hour(&mut self, [first, last]: [Time; 2], limit: Secs) -> Result<Vec<Found>> {
        let mut hour = Hour { limit, later: Vec::new(), found: Vec::new() };
        if self.stretches.deadlines.counts_trips() {
            let later = self.pareto_set(last + 1, limit, &[]);
            hour.later.extend(later.iter().map(|it| (it.trips() as usize, it.arrival)));
        }
        self.stretches.restart();
        self.stretches.deadlines.restart(first, last + 1 + limit);
        self.stretches.deadlines.want_all();
        self.begin_round(&hour, 1, last + 1);
        self.sweep();

        let (mut waves, mut earlier) = (self.first_waves(&mut hour, [first, last]), Vec::new());
        for trips in 2.. {
            self.effort.rounds += 1;
            interrupt::check()?;
            if waves.is_empty() {
                break;
            }
            earlier.extend(waves.iter().map(|wave| (wave.clone(), trips - 1)));
            earlier.sort_by_key(|(wave, _)| Reverse(wave.depart));
            hour.found.sort_by_key(|journey| Reverse(journey.departure));
            waves = self.next_waves(&mut hour, trips, &earlier)?;
        }
        self.effort.routes += self.stretches.queue.len() as u64;
        hour.found.sort_by_key(|journey| (Reverse(journey.departure), journey.trips));
        let mut kept = Vec::<Found>::new();
        for journey in hour.found {
            if !kept.iter().any(|it| it.trips <= journey.trips && it.arrival <= journey.arrival) {
                kept.push(journey);
            }
        }
        Ok(kept)
    }

    /// Forgets all that was ridden, as a round starts over from the latest departure.
    fn begin_round(&mut self, hour: &Hour, trips: usize, depart: Time) {
        self.stretches.uncover();
        self.corridor.forget_arrivals();
        if let Some(long) = &mut self.long {
            self.effort.vertices += long.visited;
            long.restart();
        }
        let deadlines = &mut self.stretches.deadlines;
        deadlines.reset_records(depart + hour.limit);
        hour.later.iter().for_each(|&(trips, arrival)| deadlines.beat(trips, arrival));
        self.stretches.open(trips);
    }

    fn first_waves(&mut self, hour: &mut Hour, [first, last]: [Time; 2]) -> Vec<Wave> {
        let (shortcuts, timetable, expansion) = (self.shortcuts, self.timetable, self.expansion);
        let mut starts = Vec::<(Reverse<Time>, CallId, Time)>::new();
        let count = self.select_approaches(first);
        for id in self.approaches[..count].iter().map(|&id| ApproachId(id)) {
            let stop = shortcuts.approaches.items()[id.index()].stop;
            let secs = self.corridor.transfers[stop].from_source;
            for boarding in &shortcuts.boardings[id] {
                let (call, lead) = (boarding.call, secs + boarding.buffer);
                let runs = &timetable.runs[expansion.copies[expansion.copy_of[call]].route];
                let leaves =
                    |run: &Run| timetable.departure(run, expansion.call(call).position.into());
                let later = &runs[runs.partition_point(|run| leaves(run) < first + lead)..];
                for ready in later.iter().map(leaves) {
                    starts.push((Reverse((ready - lead).min(last + 1)), call, ready));
                    if ready - lead > last {
                        break;
                    }
                }
            }
        }
        starts.sort_unstable();
        let wave = |starts: &[(Reverse<Time>, CallId, Time)]| {
            self.wave(hour, starts[0].0.0, |search| {
                for &(_, call, ready) in starts {
                    search.stretches.board(call, ready, SOURCE, &search.corridor);
                }
            })
        };
        starts.chunk_by(|a, b| a.0 == b.0).filter_map(wave).collect()
    }

    /// `earlier` are the waves of all rounds so far with their trips, the latest departure first.
    fn next_waves(
        &mut self,
        hour: &mut Hour,
        trips: usize,
        earlier: &[(Wave, usize)],
    ) -> Result<Vec<Wave>> {
        self.begin_round(hour, trips, earlier[0].0.depart);
        let (known, mut noted, mut waves) = (hour.found.len(), 0, Vec::new());
        for alike in earlier.chunk_by(|a, b| a.0.depart == b.0.depart) {
            let depart = alike[0].0.depart;
            while let Some(journey) =
                hour.found[..known].get(noted).filter(|it| it.departure >= depart)
            {
                self.stretches.beat(journey.trips as usize, journey.arrival);
                noted += 1;
            }
            for (Wave { stretches, .. }, own) in alike {
                stretches.clone().for_each(|at| self.stretches.cover(at));
                if own + 1 < trips {
                    self.select_exits(stretches.clone(), depart);
                } else {
                    interrupt::check()?;
                    waves.extend(
                        self.wave(hour, depart, |search| search.go_on(stretches.clone(), depart)),
                    );
                }
            }
        }
        Ok(waves)
    }

    /// What comes of the boardings of one departure.
    fn wave(
        &mut self,
        hour: &mut Hour,
        depart: Time,
        board: impl FnOnce(&mut Self),
    ) -> Option<Wave> {
        let first = self.stretches.queue.len();
        self.stretches.cap(depart + hour.limit);
        board(self);
        self.stay_seated(first);
        let outline = self.stretches.end_round().map(|best| self.outline(best));
        hour.found.extend(outline.map(|outline| outline.found(depart)));
        let stretches = first..self.stretches.queue.len();
        (!stretches.is_empty()).then_some(Wave { depart, stretches })
    }
}

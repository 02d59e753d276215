//! Every kind of question, answered by repeating the one forward search.

use std::cell::RefCell;
use std::collections::BTreeMap;

use super::BruteForce;
use super::scope::{Price, Riding, Scope};
use super::setting::Setting;
use crate::model::{NEVER, Secs, Time};
use crate::route::{Penalties, Question, Rules, When};

/// A member of a Pareto set, as `(departure, trips, arrival)`.
pub type Optimum = (Time, u32, Time);

/// The brute-force search, set up for one question.
pub struct Oracle<'a> {
    setting: Setting<'a>,
    when: When,
    max_journey: Secs,
    /// Departures at which a bisection looks first. They change no answer.
    hints: Vec<Time>,
}

impl BruteForce<'_> {
    pub fn oracle<'a>(&'a self, question: &Question, rules: &'a Rules) -> Oracle<'a> {
        Oracle {
            setting: Setting::new(
                self,
                &question.accesses_by(self.network, rules.mode(), 0),
                rules,
                Some(question),
            ),
            when: question.when,
            max_journey: self.timetable.calendar.max_journey,
            hints: Vec::new(),
        }
    }
}

impl Oracle<'_> {
    /// Expects the answer to change right after each of the `departures`, which saves time if it does.
    pub fn expecting(self, departures: impl Iterator<Item = Time>) -> Self {
        Self { hints: departures.flat_map(|time| [time, time + 1]).collect(), ..self }
    }

    /// Starts afresh, and from now on looks only at journeys of up to `secs`.
    pub fn shorten_to(&mut self, secs: Secs) {
        self.max_journey = secs;
        self.setting.patience.set(self.setting.brute.patience);
    }

    /// Whether its answers since then mean nothing.
    pub fn has_given_up(&self) -> bool {
        self.setting.patience.get() == 0
    }

    /// The answer, sorted.
    pub fn optima(&self) -> Vec<Optimum> {
        let mut optima = match self.when {
            When::Depart(depart) => {
                let pareto = self.setting.earliest(self.starting(depart));
                pareto.into_iter().map(|(trips, arrival)| (depart, trips, arrival)).collect()
            }
            When::Arrive(arrive) => self.latest_departures(arrive),
            When::Between(first, last) => self.profile(first, last),
        };
        optima.sort_unstable();
        optima
    }

    /// Whether a journey fits between two instants with at most so many trips and rentals.
    pub fn exists(&self, [depart, arrive]: [Time; 2], trips: u32, rentals: u32) -> bool {
        let scope = Scope { trips, rentals: Some(rentals), ..Scope::between(depart, arrive) };
        !self.setting.earliest(scope).is_empty()
    }

    /// The least cost up to `most`, and then the least time that the journey takes from or until the
    /// time that was asked for. It may take up to `longest`.
    pub fn cheapest(&self, penalties: Penalties, most: i32, longest: Secs) -> Option<(i32, Secs)> {
        let longest = longest.min(self.max_journey);
        let (When::Depart(depart) | When::Between(depart, _)) = self.when else {
            return self.cheapest_arriving(penalties, most, longest);
        };
        let price = Some(Price { penalties, with_arrival: true, most: depart + most });
        let (cost, arrival) =
            self.setting.cheapest(Scope { price, ..Scope::between(depart, depart + longest) })?;
        Some((cost - depart, arrival - depart))
    }

    fn cheapest_arriving(
        &self,
        penalties: Penalties,
        most: i32,
        longest: Secs,
    ) -> Option<(i32, Secs)> {
        let When::Arrive(arrive) = self.when else { return None };
        let first = (arrive - longest.min(most)).max(0);
        let least_penalty = |depart: Time| {
            let price = Some(Price { penalties, with_arrival: false, most });
            self.setting
                .cheapest(Scope { price, ..Scope::between(depart, arrive) })
                .map(|found| found.0)
        };
        let mut optima = Vec::new();
        self.bisect(
            [first, arrive + 1],
            &least_penalty,
            &|end, early, late| {
                early != late && early.is_some_and(|penalty| arrive - (end - 1) + penalty <= most)
            },
            &mut |depart, &penalty, _| {
                optima.extend(penalty.map(|penalty| (arrive - depart + penalty, arrive - depart)))
            },
        );
        optima.into_iter().min()
    }

    fn is_optimal(&self, (depart, trips, arrival): Optimum) -> bool {
        let pareto = |depart| self.setting.earliest(Scope::between(depart, arrival));
        pareto(depart).contains(&(trips, arrival))
            && arrival_with(&pareto(depart + 1), trips) == NEVER
    }

    fn starting(&self, depart: Time) -> Scope {
        Scope::between(depart, depart + self.max_journey)
    }

    fn latest_departures(&self, arrive: Time) -> Vec<Optimum> {
        let fewest_trips = |depart| {
            self.setting.earliest(Scope::between(depart, arrive)).first().map(|&(trips, _)| trips)
        };
        let mut optima = Vec::new();
        self.bisect(
            [(arrive - self.max_journey).max(0), arrive + 1],
            &fewest_trips,
            &|_, early, late| early != late,
            &mut |depart, &trips, _| optima.extend(trips.map(|trips| (depart, trips, arrive))),
        );
        optima
    }

    /// Whether nothing opens or shuts between two instants.
    pub fn is_steady(&self, window: [Time; 2]) -> bool {
        self.setting.restrictions.is_steady(window)
            && self.setting.rules.live.as_ref().is_none_or(|live| live.is_steady(window))
    }

    /// The seconds of a range at which the journeys without a ride may take other times than before.
    fn turning_points(
        &self,
        [first, last]: [Time; 2],
        unridden: &impl Fn(Time, Secs) -> Vec<(u32, Time)>,
    ) -> Vec<Time> {
        let (seen, horizon) = (RefCell::new(BTreeMap::new()), last + 1 + self.max_journey);
        let durations = |depart, pareto: &[(u32, Time)]| {
            Vec::from_iter(pareto.iter().map(|it| (it.0, it.1 - depart)))
        };
        let value = |depart| {
            let pareto = unridden(depart, 0);
            seen.borrow_mut().insert(depart, durations(depart, &pareto));
            (depart, pareto)
        };
        self.bisect(
            [first, last],
            &value,
            &|_, &(start, ref early), &(stop, ref late)| {
                let end = late.first().filter(|it| it.0 == 0).map_or(horizon, |it| it.1);
                // Whoever leaves in between is no faster than with the one blur, and no slower than with the other.
                let is_constant = || {
                    durations(start, early) == durations(stop, late)
                        && [start - stop, stop - start]
                            .iter()
                            .all(|&blur| unridden(start, blur) == *early)
                };
                early != late && !self.is_steady([start, end]) && !is_constant()
            },
            &mut |_, _, _| (),
        );
        let mut seen = Vec::from_iter(seen.into_inner());
        seen.dedup_by(|next, kept| next.1 == kept.1);
        seen.into_iter().map(|it| it.0).collect()
    }

    /// A journey with rides leaves at `t` when it is lost by leaving a second later. One without
    /// is listed once for each time that it can take, when it is first optimal.
    fn profile(&self, first: Time, last: Time) -> Vec<Optimum> {
        let on_streets = Scope { riding: Riding::Forbidden, ..self.starting(last + 1) };
        let known = RefCell::new(BTreeMap::new());
        let blurred = |depart, blur| {
            let search = || self.setting.earliest(Scope { depart, blur, ..on_streets });
            known.borrow_mut().entry((depart, blur)).or_insert_with(search).clone()
        };
        let unridden = |depart| blurred(depart, 0);
        let mut chances = self.turning_points([first, last], &blurred);
        let beats_unridden = |depart: Time, trips: u32, arrival: Time| {
            arrival - depart <= self.max_journey && arrival < arrival_with(&unridden(depart), trips)
        };
        let lost = |depart: Time, early: &[(u32, Time)], late: &[(u32, Time)]| {
            let optima = early.iter().map(|&(trips, arrival)| (depart, trips, arrival));
            optima
                .filter(|&(_, trips, arrival)| arrival < arrival_with(late, trips))
                .filter(|&(_, trips, arrival)| beats_unridden(depart, trips, arrival))
                .collect::<Vec<_>>()
        };
        let ridden = Scope { riding: Riding::Required, ..self.starting(last) };
        let mut optima = Vec::new();
        self.bisect(
            [first, last + 1],
            &|depart| self.setting.earliest(Scope { depart, ..ridden }),
            &|end, early, late| !lost(end - 1, early, late).is_empty(),
            &mut |depart, early, late| optima.extend(lost(depart, early, late)),
        );
        chances.extend(optima.iter().map(|optimum| optimum.0 + 1).filter(|&it| it <= last));
        chances.sort_unstable();
        chances.dedup();
        let mut listed = Vec::new();
        for depart in chances {
            for (trips, arrival) in unridden(depart) {
                let own = (trips, arrival - depart);
                if own.1 <= self.max_journey
                    && !listed.contains(&own)
                    && self.is_optimal((depart, trips, arrival))
                {
                    listed.push(own);
                    optima.push((depart, trips, arrival));
                }
            }
        }
        optima
    }

    /// Reports each second after which a monotone function changes in a way that `matters`, given the
    /// end of an interval and the values at both its ends.
    fn bisect<T: Clone>(
        &self,
        [start, end]: [Time; 2],
        value: &impl Fn(Time) -> T,
        matters: &impl Fn(Time, &T, &T) -> bool,
        report: &mut impl FnMut(Time, &T, &T),
    ) {
        let mut intervals = vec![(start, value(start), end, value(end))];
        while let Some((start, early, end, late)) = intervals.pop() {
            if start >= end || self.has_given_up() || !matters(end, &early, &late) {
                continue;
            }
            if start + 1 == end {
                report(start, &early, &late);
            } else {
                let hint = self.hints.iter().find(|&&hint| start < hint && hint < end);
                let middle = hint.copied().unwrap_or(start.midpoint(end));
                let between = value(middle);
                intervals.push((start, early, middle, between.clone()));
                intervals.push((middle, between, end, late));
            }
        }
    }
}

/// The earliest arrival with at most `trips`.
fn arrival_with(pareto: &[(u32, Time)], trips: u32) -> Time {
    pareto.iter().rfind(|entry| entry.0 <= trips).map_or(NEVER, |entry| entry.1)
}

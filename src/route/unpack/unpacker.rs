//! Searches a journey again from its other end.

use super::itinerary::Itinerary;
use super::streets::StreetPaths;
use crate::error::Result;
use crate::model::{Direction, NEVER, Time};
use crate::route::fast::Guide;
use crate::route::general::{Along, BagSearch, Bags, Dependent, Goal, Meaning, Pursuit, Tally};
use crate::route::rounds::{Gates, Labels, Opposite, Rounds, Space, StateId, SweepMode};
use crate::route::{Found, Penalties, Question, RoutedJourney, Router, Rules};

/// A rental outweighs any time that a journey can take.
const FEWEST_RENTALS: Penalties = Penalties { street: 0, trip: 0, rental: 1 << 20, carry: 0 };

/// What the search that found the journeys has left behind.
pub enum Traces<'a, 'r> {
    None,
    /// Of the operator-dependent model.
    Labels(&'a Labels),
    Bags(&'a Bags),
    Guide(&'a mut Guide<'r>),
}

impl Traces<'_, '_> {
    fn best(&mut self, model: &Dependent, state: StateId, trips: u32) -> Time {
        let shared = model.trips_shared(state, trips);
        match (self, model.states.meaning(state)) {
            (Self::None, _) => -NEVER,
            (Self::Labels(labels), _) => labels.best_within(shared, state),
            (Self::Bags(bags), _) => bags.best(state, shared),
            (Self::Guide(guide), Meaning::OnFoot(node)) => guide.on_foot(node, trips),
            (Self::Guide(guide), Meaning::WithBike(bike, node)) => {
                guide.with_bike(bike, node, trips)
            }
            (Self::Guide(_), Meaning::AtFreeBike(_) | Meaning::OnFreeBike(_)) => NEVER,
        }
    }
}

/// The memory of a search on the cores, with labels or with bags.
#[derive(Default)]
pub struct Scratch {
    pub rounds: Rounds,
    pub bags: BagSearch,
}

/// Unpacks the answers to one question.
pub struct Unpacker<'a, 'r> {
    question: &'a Question,
    space: Dependent<'a>,
    gates: Gates,
    scratch: &'a mut Scratch,
    streets: &'a mut StreetPaths<'r>,
}

impl<'a, 'r> Unpacker<'a, 'r> {
    pub fn new(
        router: &'a Router,
        question: &'a Question,
        rules: &'a Rules,
        scratch: &'a mut Scratch,
        streets: &'a mut StreetPaths<'r>,
    ) -> Self {
        let gates = streets.gates(router, question, rules);
        let space = Dependent::new(router, rules, question.when.way().reversed()).aimed(&gates);
        Self { question, space, gates, scratch, streets }
    }

    /// The sensible journey for each, where the rules allow one that is as good.
    pub fn sensible(
        mut self,
        found: &[Found],
        mut traces: Traces,
    ) -> Result<Vec<Option<RoutedJourney>>> {
        // Whatever matches an optimum of the shortcuts lies within the hulls, or it could save a trip.
        if self.space.fits_hulls() || matches!(traces, Traces::Guide(_)) {
            self.space = self.space.pruned();
        }
        let journey = |found: &Found| {
            // Labels are quicker than bags. They overlook closures, but few of those lie on the way.
            if !self.space.has_rules_or_limits() {
                let (space, rounds) = (&self.space, &mut self.scratch.rounds);
                let opposite = &mut |state, trips| traces.best(space, state, trips);
                let path = retrace(rounds, space, space, &self.gates, found, opposite)?;
                if path.as_ref().is_none_or(|path| path.is_unhindered(space)) {
                    return Ok(path.map(|path| path.journey(space, self.question, self.streets)));
                }
            }
            let mut pursuit = Pursuit::new(Goal::Cheapest, self.space.rules, FEWEST_RENTALS);
            pursuit.most.trips = found.trips as i32;
            self.pursue(found, pursuit, &mut traces)
        };
        found.iter().map(journey).collect()
    }

    /// The best journey for a `pursuit`, between the two times of `found`.
    pub fn pursue(
        &mut self,
        found: &Found,
        pursuit: Pursuit,
        traces: &mut Traces,
    ) -> Result<Option<RoutedJourney>> {
        let (space, way) = (&self.space, self.space.way());
        let ([start, horizon], [entries, exits]) = (clocks(found, way), self.gates.in_order(way));
        let meets = &mut |state, tally: &Tally| {
            traces.best(space, state, (pursuit.most.trips - tally.trips) as u32) + tally.clock <= 0
        };
        let mut quest = self.scratch.bags.begin(space, exits, pursuit);
        quest.keep_to(meets);
        quest.beat(0, horizon + 1);
        quest.enter(entries, self.gates.direct, start);
        let path = quest
            .pass(horizon)?
            .pop()
            .map(|best| Itinerary::of_marks(quest.bags(), way, start, &best));
        Ok(path.map(|path| path.journey(space, self.question, self.streets)))
    }

    /// The journey that takes the very rides that the search chose.
    pub fn literal(&mut self, found: &Found) -> Result<Option<RoutedJourney>> {
        let along = Along { streets: &self.space, rides: &found.rides };
        let path = retrace(
            &mut self.scratch.rounds,
            &along,
            &self.space,
            &self.gates,
            found,
            &mut |_, _| -NEVER,
        )?;
        Ok(path.map(|path| path.journey(&self.space, self.question, self.streets)))
    }
}

fn clocks(found: &Found, way: Direction) -> [Time; 2] {
    [-found.end(way.reversed()), found.end(way)]
}

fn retrace(
    rounds: &mut Rounds,
    space: &impl Space,
    model: &Dependent,
    gates: &Gates,
    found: &Found,
    opposite: Opposite,
) -> Result<Option<Itinerary>> {
    let way = space.way();
    let ([start, horizon], [entries, exits]) = (clocks(found, way), gates.in_order(way));
    let mode = SweepMode {
        max_trips: found.trips,
        pass_per_rental: true,
        ..SweepMode::new(model.rules.count_rentals)
    };
    let mut sweep = rounds.begin(&model.parts.timetable, space, exits, mode);
    sweep.meet(opposite);
    sweep.enter(entries, gates.direct, start);
    loop {
        if let Some(finish) = sweep.pass(horizon)?.pop() {
            return Ok(Some(Itinerary::of_labels(sweep.labels(), way, start, finish)));
        }
        if !sweep.has_seeds() {
            return Ok(None);
        }
    }
}

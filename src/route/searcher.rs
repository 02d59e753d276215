//! The one entry point to all searches, with a thread's scratch space for them.
//!
//! The shortcuts know neither bans nor limits nor closed docks nor hours, but all of those only remove
//! journeys. So their answer is the right one if each of its journeys can be unpacked under the
//! rules. Otherwise the general search answers, and has to match only those that could.

use std::time::{Duration, Instant};

use super::engines::Engines;
use super::general::Dependent;
use super::many::{EarliestArrivals, TopSweep};
use super::paper::ExpandedCore;
use super::unpack::{Scratch, StreetPaths, Traces, Unpacker};
use super::{
    Action, Algorithm, Effort, Found, Parts, PlainSearch, Question, RoutedJourney, Router, Rules,
    When,
};
use crate::error::{Error, Result};
use crate::model::{Direction, Time};

pub struct Searcher<'a> {
    pub(super) router: &'a Router,
    pub(super) searching: Scratch,
    /// Apart from `searching`, whose labels it reads.
    pub(super) unpacking: Scratch,
    pub(super) streets: StreetPaths<'a>,
    pub(super) engines: Engines<'a>,
    pub(super) flood: EarliestArrivals,
    pub(super) top_sweep: TopSweep,
    /// For the questions that a revision does not touch.
    unrevised: Option<Box<Searcher<'a>>>,
}

/// Whose labels a search has left in the searcher.
#[derive(Clone, Copy, PartialEq)]
enum Left {
    Shortcuts(Algorithm),
    Labels,
    Bags,
    Nothing,
}

/// A finished search. It holds on to the searcher, whose labels steer the unpacking.
pub struct Searched<'p, 'a> {
    searcher: &'p mut Searcher<'a>,
    question: &'p Question,
    rules: &'p Rules,
    left: Left,
    /// The journeys, where unpacking them was what showed that they are right.
    confirmed: Option<Vec<RoutedJourney>>,
    /// How long that took.
    pub confirming: Duration,
    /// The Pareto set, by departure in a range and then by trips.
    pub found: Vec<Found>,
    pub effort: Effort,
}

impl Router {
    pub fn searcher(&self) -> Searcher<'_> {
        let (searching, unpacking, flood, top_sweep) = Default::default();
        let (streets, engines) = (StreetPaths::new(self.parts()), Engines::new(self));
        Searcher {
            router: self,
            searching,
            unpacking,
            streets,
            engines,
            flood,
            top_sweep,
            unrevised: None,
        }
    }
}

impl<'a> Searcher<'a> {
    pub fn router(&self) -> &'a Router {
        self.router
    }

    /// [`Router::choose`] gives the algorithm.
    pub fn search<'p>(
        &'p mut self,
        question: &'p Question,
        rules: &'p Rules,
        algorithm: Algorithm,
    ) -> Result<Searched<'p, 'a>> {
        let (confirmed, confirming, found, effort) = Default::default();
        let mut searched = Searched {
            searcher: self,
            question,
            rules,
            left: Left::Nothing,
            confirmed,
            confirming,
            found,
            effort,
        };
        if !searched.run_on_the_plan(algorithm)? {
            searched.run(searched.searcher.router.runnable(algorithm))?;
        }
        Ok(searched)
    }

    /// A searcher on the plan, if that is right for all journeys between two instants.
    pub(super) fn untouched(&mut self, window: [Time; 2], rules: &Rules) -> Option<&mut Self> {
        let plan = self.router.unrevised.as_ref().filter(|plan| plan.holds_for(window, rules))?;
        Some(self.unrevised.get_or_insert_with(|| Box::new(plan.router.searcher())))
    }

    /// A journey of the plan, as one of the revised timetable.
    pub(super) fn renumber(&self, journey: &mut RoutedJourney) {
        for (leg, plan) in journey.legs.iter_mut().zip(self.router.unrevised.iter().cycle()) {
            if let Action::Transit(ride) = &mut leg.action {
                ride.run = plan.successors[ride.run];
                ride.route = self.router.parts().timetable.route_of(ride.run);
            }
        }
    }

    pub(super) fn unpacker<'q>(
        &'q mut self,
        question: &'q Question,
        rules: &'q Rules,
    ) -> Unpacker<'q, 'a> {
        Unpacker::new(self.router, question, rules, &mut self.unpacking, &mut self.streets)
    }

    pub(super) fn expanded_core(&self, algorithm: Algorithm, way: Direction) -> ExpandedCore<'a> {
        let expansion = &self.engines.expanded(algorithm).expansion;
        ExpandedCore { timetable: &self.router.parts().timetable, expansion, way }
    }

    /// The search on shortcuts whose answer is worth checking against the rules, if there is one.
    fn first_try(&self, algorithm: Algorithm, when: &When, rules: &Rules) -> Option<Algorithm> {
        if algorithm.uses_shortcuts() {
            return Some(algorithm);
        }
        // Most plain answers rent from an operator that was left out.
        let is_likely =
            !rules.is_plain() && rules.only_remove_journeys() && rules.operators.is_none();
        let fastest = self
            .router
            .choose(None, when, &Rules::default())
            .ok()
            .map(|it| self.router.runnable(it));
        fastest.filter(|fastest| {
            algorithm == Algorithm::MrOdOp && is_likely && fastest.uses_shortcuts()
        })
    }
}

impl Searched<'_, '_> {
    /// Answers by the plan, and tells whether the revision leaves that answer as it is.
    fn run_on_the_plan(&mut self, algorithm: Algorithm) -> Result<bool> {
        let (router, question, rules) = (self.searcher.router, self.question, self.rules);
        let mut window = question.when.window(router.parts().timetable.calendar.max_journey);
        let fixed = match question.when {
            When::Depart(time) | When::Arrive(time) => [time; 2],
            When::Between(..) => window,
        };
        let Some(plan) = self.searcher.untouched(fixed, rules) else { return Ok(false) };
        let searched = plan.search(question, rules, algorithm)?;
        // No journey of a Pareto set takes longer than one without a trip.
        if let Some(slowest) =
            searched.found.first().filter(|found| found.trips == 0 && fixed != window)
        {
            window = [slowest.departure, slowest.arrival];
        }
        if !router.unrevised.as_ref().is_some_and(|plan| plan.holds_for(window, rules)) {
            return Ok(false);
        }
        let (started, found) = (Instant::now(), searched.found.iter());
        self.found = found.map(|found| Found { rides: Vec::new(), ..found.clone() }).collect();
        (self.effort, self.left, self.confirming) =
            (searched.effort, searched.left, searched.confirming);
        let mut journeys = searched.journeys()?;
        journeys.iter_mut().for_each(|journey| self.searcher.renumber(journey));
        (self.confirmed, self.confirming) = (Some(journeys), self.confirming + started.elapsed());
        Ok(true)
    }

    fn run(&mut self, algorithm: Algorithm) -> Result<()> {
        let (router, when, mut known) = (self.searcher.router, self.question.when, Vec::new());
        if let Some(fast) = self.searcher.first_try(algorithm, &when, self.rules) {
            self.search_shortcuts(fast)?;
            if router.trusts_shortcuts(self.rules, when.way()) || self.confirm(fast, &mut known)? {
                return Ok(());
            }
        }
        // Labels overlook closures, and are quicker than bags. One gate must not slow a whole region.
        let space = Dependent::new(router, self.rules, when.way());
        let is_range = matches!(when, When::Between(..));
        if !(space.has_rules_or_limits() || space.has_closures() && is_range) {
            match algorithm {
                Algorithm::MrOe | Algorithm::MrOeOp => self.search_expanded(algorithm)?,
                _ => self.search_cores(algorithm, &known, Left::Labels)?,
            }
            if !space.has_closures() || self.confirm(algorithm, &mut known)? {
                return Ok(());
            }
        }
        self.search_cores(algorithm, &known, Left::Bags)
    }

    /// Whether the rules allow all that a laxer search has found. If not, `known` gains what they do.
    fn confirm(&mut self, lax: Algorithm, known: &mut Vec<Found>) -> Result<bool> {
        let started = Instant::now();
        self.found.retain(|found| self.rules.limits.trips.is_none_or(|most| found.trips <= most));
        let journeys = self.unpack()?;
        if journeys.iter().all(Option::is_some) && self.rivals_hold(lax)? {
            (self.confirmed, self.confirming) = (journeys.into_iter().collect(), started.elapsed());
            return Ok(true);
        }
        let found = self.found.drain(..).zip(journeys);
        known.extend(found.filter_map(|(found, journey)| journey.and(Some(found))));
        Ok(false)
    }

    /// A range leaves out what later journeys beat, and what one without a trip does at any of its
    /// departures. Tells whether the rules allow those too.
    fn rivals_hold(&mut self, fast: Algorithm) -> Result<bool> {
        let (When::Between(first, last), rules) = (self.question.when, self.rules) else {
            return Ok(true);
        };
        let after = Question { when: When::Depart(last + 1), ..self.question.clone() };
        let later = self.searcher.search(&after, rules, fast)?;
        let (holds, unridden) =
            (later.is_from_shortcuts(), later.found.first().filter(|it| it.trips == 0).cloned());
        let Searcher { router, searching, streets, .. } = self.searcher;
        let space = Dependent::new(router, rules, after.when.way());
        let Some(found) = unridden.filter(|it| holds && !space.is_steady([first, it.arrival]))
        else {
            return Ok(holds);
        };
        let (gates, secs) = (streets.gates(router, &after, rules), found.arrival - found.departure);
        searching.bags.always_takes(&space.pruned().aimed(&gates), &gates, [first, last + 1], secs)
    }

    /// It need only match what is in `found` already, if anything is.
    fn search_shortcuts(&mut self, algorithm: Algorithm) -> Result<()> {
        let Searcher { router, searching, engines, .. } = self.searcher;
        let (network, when) = (&router.parts().network, self.question.when);
        self.left = Left::Shortcuts(algorithm);
        if let (When::Depart(departure), true) = (when, engines.answers_directly(algorithm, when)) {
            let engine = engines.plain(algorithm);
            let outlines =
                engine.search_for(&self.question.accesses(network, departure), &self.found);
            self.found = outlines.into_iter().map(|outline| outline.found(departure)).collect();
            self.effort += engine.effort();
        } else if let (When::Between(first, last), Algorithm::UltraTb) = (when, algorithm) {
            let (engine, accesses) = (engines.trip_based(), self.question.accesses(network, first));
            self.found = engine.search_range(&accesses, [first, last])?;
            self.effort += engine.effort();
        } else {
            let accesses = self.question.accesses(network, 0);
            let (found, own) =
                engines.stop_graph(algorithm).answer(&mut searching.rounds, &accesses, when)?;
            self.found = found;
            self.effort += own;
        }
        Ok(())
    }

    fn search_expanded(&mut self, algorithm: Algorithm) -> Result<()> {
        let (when, space) =
            (self.question.when, self.searcher.expanded_core(algorithm, self.question.when.way()));
        let Searcher { router, searching, streets, engines, .. } = self.searcher;
        let Parts { timetable, network, .. } = router.parts();
        let accesses = self.question.accesses(network, 0);
        let gates = space.gates(&accesses, &mut streets.walking, engines.core_climbs(algorithm));
        self.found = searching.rounds.answer(timetable, &space, &gates, when, false, &[])?;
        self.effort += searching.rounds.effort();
        Ok(())
    }

    fn search_cores(&mut self, algorithm: Algorithm, known: &[Found], on: Left) -> Result<()> {
        let Searcher { router, searching, unpacking, streets, .. } = self.searcher;
        let (rules, when) = (self.rules, self.question.when);
        let gates = streets.gates(router, self.question, rules);
        let mut space = Dependent::new(router, rules, when.way());
        if algorithm.uses_hulls() && space.fits_hulls() {
            space = if on == Left::Bags { space.pruned() } else { space.pruned_for_labels() };
        }
        // The plain query runs as in the paper, so that its figures compare with the paper's.
        if on == Left::Bags || !(rules.is_plain() && matches!(when, When::Depart(_))) {
            space = space.aimed(&gates);
        }
        if on == Left::Bags {
            (self.found, self.left) = (
                searching.bags.answer(&space, &gates, when, known, &mut unpacking.bags)?,
                Left::Bags,
            );
            self.effort += searching.bags.effort;
        } else {
            let timetable = &router.parts().timetable;
            self.found = searching.rounds.answer(
                timetable,
                &space,
                &gates,
                when,
                rules.count_rentals,
                known,
            )?;
            self.left = Left::Labels;
            self.effort += searching.rounds.effort();
        }
        Ok(())
    }

    /// Whether the shortcuts alone gave the answer.
    pub fn is_from_shortcuts(&self) -> bool {
        matches!(self.left, Left::Shortcuts(_))
    }

    /// The sensible journey for each member of the Pareto set.
    pub fn journeys(mut self) -> Result<Vec<RoutedJourney>> {
        match self.confirmed.take() {
            Some(journeys) => Ok(journeys),
            None => self
                .unpack()?
                .into_iter()
                .map(|journey| journey.ok_or_else(cannot_unpack))
                .collect(),
        }
    }

    fn unpack(&mut self) -> Result<Vec<Option<RoutedJourney>>> {
        let (question, rules) = (self.question, self.rules);
        if let When::Between(..) = question.when {
            return self.unpack_range();
        }
        let Searcher { router, searching, streets, engines, unpacking, .. } = self.searcher;
        let traces = match self.left {
            Left::Labels => Traces::Labels(searching.rounds.labels()),
            Left::Bags => Traces::Bags(&searching.bags.bags),
            Left::Shortcuts(algorithm) => engines
                .guide(algorithm, question.when, &self.found)
                .map_or(Traces::None, Traces::Guide),
            Left::Nothing => Traces::None,
        };
        Unpacker::new(router, question, rules, unpacking, streets).sensible(&self.found, traces)
    }

    /// A range's labels mix all its departures, so a search from each leaves fresh traces.
    fn unpack_range(&mut self) -> Result<Vec<Option<RoutedJourney>>> {
        let (router, rules, mut journeys) = (self.searcher.router, self.rules, Vec::new());
        let from_shortcuts = self.is_from_shortcuts();
        for found in self.found.chunk_by(|a, b| a.departure == b.departure) {
            let question =
                &Question { when: When::Depart(found[0].departure), ..self.question.clone() };
            let (confirmed, confirming, effort) = Default::default();
            let (searcher, left) = (&mut *self.searcher, Left::Nothing);
            let mut single = Searched {
                searcher,
                question,
                rules,
                left,
                confirmed,
                confirming,
                found: Vec::new(),
                effort,
            };
            let fastest = router.fastest_runnable();
            if from_shortcuts {
                single.found = found.to_vec();
                single.search_shortcuts(fastest)?;
            } else if router.trusts_shortcuts(rules, question.when.way()) {
                single.run(fastest)?;
            } else {
                let needs_bags = Dependent::new(router, rules, question.when.way()).needs_bags();
                let on = if needs_bags { Left::Bags } else { Left::Labels };
                single.search_cores(Algorithm::MrOdOp, found, on)?;
            }
            single.found = found.to_vec();
            journeys.extend(single.unpack()?);
        }
        Ok(journeys)
    }
}

pub(super) fn cannot_unpack() -> Error {
    Error::failure(
        "a journey was found that cannot be unpacked: the region's files do not belong together; build it again",
    )
}

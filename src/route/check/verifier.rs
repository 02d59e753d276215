//! Checks the fast searches against the brute-force one, and their journeys against the network.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::brute::{BruteForce, Optimum, Oracle};
use super::travel;
use crate::error::{Error, ErrorKind, Result};
use crate::model::{NEVER, Secs};
use crate::route::general::Dependent;
use crate::route::searcher::cannot_unpack;
use crate::route::{
    Algorithm, Demand, Found, Parts, Question, RoutedJourney, Router, Rules, Searcher, When,
};

pub struct Verifier<'a> {
    pub(super) router: &'a Router,
    pub(super) parts: &'a Parts,
    pub(super) brute: BruteForce<'a>,
    omissions: Mutex<Omissions>,
}

/// How often the brute force has run out of patience, or the general search out of room.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Omissions {
    /// Pareto sets of which only the fastest journey was compared.
    pub shortened: usize,
    /// Pareto sets that were not compared.
    pub unchecked: usize,
    /// Merits of suggestions and choices between equal journeys that were not.
    pub details: usize,
    /// Searches that gave no answer to compare.
    pub refused: usize,
}

impl<'a> Verifier<'a> {
    pub fn new(router: &'a Router) -> Self {
        let parts = router.parts();
        let brute = BruteForce::new(&parts.timetable, &parts.network);
        Self { router, parts, brute, omissions: Mutex::default() }
    }

    /// Lets the brute force give up after so many visits under a limit on the streets or a price.
    pub fn with_patience(mut self, visits: usize) -> Self {
        self.brute.patience = visits;
        self
    }

    pub fn omissions(&self) -> MutexGuard<'_, Omissions> {
        self.omissions.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// What an oracle has just said, unless it has given up.
    pub(super) fn heard<T>(&self, oracle: &Oracle, answer: T) -> Option<T> {
        self.omissions().details += usize::from(oracle.has_given_up());
        (!oracle.has_given_up()).then_some(answer)
    }

    /// A search that is refused as too large gave no wrong answer. Only endless patience minds it.
    pub(super) fn unless_refused(&self, error: Error) -> Option<String> {
        let is_excused = error.kind() == ErrorKind::Usage && self.brute.patience < usize::MAX;
        self.omissions().refused += usize::from(is_excused);
        (!is_excused).then(|| error.to_string())
    }

    /// The right answer, as far as journeys of up to some duration go. `claimed` only guides the work.
    fn expected(
        &self,
        question: &Question,
        rules: &Rules,
        claimed: &[Optimum],
    ) -> (Vec<Optimum>, Secs) {
        let mut oracle =
            self.brute.oracle(question, rules).expecting(claimed.iter().map(|it| it.0));
        let all = oracle.optima();
        if !oracle.has_given_up() {
            return (all, NEVER);
        }
        if let Some(fastest) = claimed.iter().map(|it| it.2 - it.0).min() {
            oracle.shorten_to(fastest);
            let some = oracle.optima();
            if !oracle.has_given_up() {
                self.omissions().shortened += 1;
                return (some, fastest);
            }
        }
        self.omissions().unchecked += 1;
        (Vec::new(), -1)
    }

    /// What is wrong with the answers of those `algorithms` that claim to be exact for a request.
    pub fn check(
        &self,
        searcher: &mut Searcher,
        question: &Question,
        rules: &Rules,
        algorithms: &[Algorithm],
    ) -> Vec<String> {
        let mut known = None;
        let demand = Demand::of(question.when, rules);
        let (mut faults, mut first_choice) = (Vec::new(), None);
        let mut followed = Vec::new();
        for &algorithm in algorithms.iter().filter(|algorithm| algorithm.is_exact_for(demand)) {
            let searched = match searcher.search(question, rules, algorithm) {
                Ok(searched) => searched,
                Err(error) => {
                    faults
                        .extend(self.unless_refused(error).map(|it| format!("{algorithm}: {it}")));
                    continue;
                }
            };
            let mut found = searched.found.clone();
            let mut optima: Vec<_> =
                found.iter().map(|f| (f.departure, f.trips, f.arrival)).collect();
            optima.sort_unstable();
            let (expected, longest) =
                known.get_or_insert_with(|| self.expected(question, rules, &optima));
            optima.retain(|it| it.2 - it.0 <= *longest);
            if optima != *expected {
                faults.push(format!(
                    "{algorithm} finds (departure, trips, arrival) {optima:?}, brute force {expected:?}"
                ));
                continue;
            }
            let shown = searched.journeys();
            let choice =
                |journey: &RoutedJourney| (journey.departure, journey.arrival, journey.rentals());
            let choice: Vec<_> = shown.iter().flatten().map(choice).collect();
            let mut wrong = self.faults_of(question, rules, &found, shown);
            if *first_choice.get_or_insert_with(|| choice.clone()) != choice {
                wrong.push("it chooses otherwise between equal journeys".into());
            }
            let has_rides = !Dependent::new(self.router, rules, question.when.way()).needs_bags()
                && searcher.router().unrevised.is_none();
            found.retain(|found| has_rides && !followed.contains(found));
            let mut unpacker = searcher.unpacker(question, rules);
            let literal = found
                .iter()
                .map(|found| unpacker.literal(found)?.ok_or_else(cannot_unpack))
                .collect();
            wrong.extend(self.faults_of(question, rules, &found, literal));
            followed.extend(found);
            faults.extend(wrong.iter().map(|fault| format!("{algorithm}: {fault}")));
        }
        faults
    }

    /// Which of the journeys shown have an equal with fewer rentals, or with as few and less time
    /// between departure and arrival. It takes two more brute-force searches for each.
    pub fn check_choice(
        &self,
        searcher: &mut Searcher,
        question: &Question,
        rules: &Rules,
    ) -> Vec<String> {
        let algorithm =
            searcher.router().choose(None, &question.when, rules).unwrap_or(Algorithm::MrOd);
        let searched = searcher.search(question, rules, algorithm);
        let (found, journeys) = match searched.and_then(|it| Ok((it.found.clone(), it.journeys()?)))
        {
            Ok(answer) => answer,
            Err(error) => return Vec::from_iter(self.unless_refused(error)),
        };
        let (oracle, mut faults) = (self.brute.oracle(question, rules), Vec::new());
        for (found, journey) in found.iter().zip(&journeys) {
            let (trips, rentals) = (journey.trips, journey.rentals());
            if rentals > 0 && oracle.exists([found.departure, found.arrival], trips, rentals - 1) {
                faults.push(format!("the journey with {trips} trips has a needless rental"));
            }
            let tighter = match question.when {
                When::Arrive(_) => [journey.departure, journey.arrival - 1],
                _ => [journey.departure + 1, journey.arrival],
            };
            if oracle.exists(tighter, trips, rentals) {
                faults.push(format!("the journey with {trips} trips takes longer than needed"));
            }
        }
        self.heard(&oracle, faults).unwrap_or_default()
    }

    fn faults_of(
        &self,
        question: &Question,
        rules: &Rules,
        found: &[Found],
        journeys: Result<Vec<RoutedJourney>>,
    ) -> Vec<String> {
        let fault = |(found, journey): (&Found, &RoutedJourney)| {
            let fits = journey.departure >= found.departure
                && journey.arrival <= found.arrival
                && journey.trips == found.trips;
            let fault = travel::fault_of(self.router, question, rules, journey)
                .or_else(|| (!fits).then(|| "it is not the one that was found".into()))?;
            Some(format!("the journey with {} trips cannot be travelled: {fault}", found.trips))
        };
        match journeys {
            Ok(journeys) => found.iter().zip(&journeys).filter_map(fault).collect(),
            Err(error) => vec![error.to_string()],
        }
    }
}

//! Checks that each suggestion is the optimum that its merits claim, and that none is missing.

use super::brute::Oracle;
use super::travel::fault_of;
use super::verifier::Verifier;
use crate::model::{NEVER, Secs};
use crate::route::suggest::{DEARER_BY, WORTH_HURRYING};
use crate::route::{
    JourneyLimits, Merit, Penalties, Question, RoutedJourney, Rules, Searcher, Suggestion, Weights,
    When,
};

/// A journey's cost, and the time that it takes from or until the time that was asked for.
fn priced(journey: &RoutedJourney, when: When, penalties: Penalties) -> (i32, Secs) {
    let secs = match when {
        When::Arrive(time) => time - journey.departure,
        When::Depart(time) | When::Between(time, _) => journey.arrival - time,
    };
    (secs + journey.penalty(penalties), secs)
}

impl Verifier<'_> {
    pub fn check_suggestions(
        &self,
        searcher: &mut Searcher,
        question: &Question,
        rules: &Rules,
        weights: Weights,
    ) -> Vec<String> {
        let shown = match searcher.suggest(question, rules, weights) {
            Ok((shown, _)) => shown,
            Err(error) => return Vec::from_iter(self.unless_refused(error)),
        };
        let untravelled =
            shown.iter().filter_map(|it| fault_of(self.router, question, rules, &it.journey));
        let mut faults: Vec<_> =
            untravelled.map(|fault| format!("a suggestion cannot be travelled: {fault}")).collect();
        faults.extend(match question.when {
            When::Between(first, last) => {
                self.check_successive(&shown, question, rules, weights, [first, last])
            }
            _ => self.check_merits(&shown, question, rules, weights),
        });
        faults
    }

    fn check_merits(
        &self,
        shown: &[Suggestion],
        question: &Question,
        rules: &Rules,
        weights: Weights,
    ) -> Vec<String> {
        let [usual, easy] = [weights.best, weights.easy].map(|street| weights.penalties(street));
        let claim = |merit, penalties| {
            let earning = shown.iter().find(|it| it.merits.contains(&merit));
            earning.map(|it| priced(&it.journey, question.when, penalties))
        };
        let mut faults = Vec::new();
        let mut compare = |merit, oracle: &Oracle, penalties, most: i32, longest| {
            let claimed = claim(merit, penalties);
            let expected = oracle.cheapest(penalties, claimed.map_or(most, |it| it.0), longest);
            if self.heard(oracle, claimed != expected) == Some(true) {
                faults.push(format!(
                    "{merit:?} has (cost, seconds) {claimed:?}, brute force {expected:?}"
                ));
            }
        };
        let departures = || shown.iter().map(|it| it.journey.departure);
        let oracle = self.brute.oracle(question, rules).expecting(departures());
        compare(Merit::Best, &oracle, usual, NEVER, NEVER);
        let Some((cost, secs)) = claim(Merit::Best, usual) else { return faults };
        let dearest = 2 * cost + DEARER_BY;
        let unrented = Rules {
            limits: JourneyLimits { rentals: Some(0), ..rules.limits.clone() },
            ..rules.clone()
        };
        let without_bikes = self.brute.oracle(question, &unrented).expecting(departures());
        compare(Merit::NoBike, &without_bikes, usual, dearest, NEVER);
        // The usual cost of an easy journey is no higher than its own, if streets weigh more there.
        compare(
            Merit::Easy,
            &oracle,
            easy,
            if weights.easy >= weights.best { dearest } else { -1 },
            NEVER,
        );
        let shortest = oracle.cheapest(Penalties::default(), secs, NEVER).map_or(secs, |it| it.1);
        let is_due = shortest == secs || secs - shortest >= WORTH_HURRYING;
        compare(
            Merit::Fastest,
            &oracle,
            usual,
            if is_due { NEVER } else { -1 },
            if is_due { shortest } else { -1 },
        );
        if shown.iter().any(|it| {
            it.merits != [Merit::Fastest] && priced(&it.journey, question.when, usual).0 > dearest
        }) {
            faults.push("a suggestion is too dear".into());
        }
        faults
    }

    /// Each must be the best when it leaves, and the best must be among them at a few other times.
    fn check_successive(
        &self,
        shown: &[Suggestion],
        question: &Question,
        rules: &Rules,
        weights: Weights,
        [first, last]: [i32; 2],
    ) -> Vec<String> {
        let usual = weights.penalties(weights.best);
        let departures = shown.iter().map(|it| it.journey.departure);
        let times = departures
            .clone()
            .flat_map(|time| [time, time + 1])
            .chain([first])
            .filter(|&time| time <= last);
        let check = |time| {
            let when = When::Depart(time);
            let price = |it: &Suggestion| match it.journey.has_ride() {
                true => (it.journey.departure >= time).then(|| priced(&it.journey, when, usual)),
                false => Some(priced(&it.journey, When::Depart(it.journey.departure), usual)),
            };
            let max_journey = self.parts.timetable.calendar.max_journey;
            let is_steady =
                self.brute.oracle(question, rules).is_steady(question.when.window(max_journey));
            // Under changing hours, one without a ride is sure only at the time for which it is listed.
            let sure = |it: &Suggestion| {
                (it.journey.departure >= time).then(|| priced(&it.journey, when, usual))
            };
            let prices = shown.iter().filter_map(|it| if is_steady { price(it) } else { sure(it) });
            let claimed = prices.filter(|it| it.1 <= max_journey).min();
            let cheapest = |time| {
                let single = Question { when: When::Depart(time), ..question.clone() };
                let oracle = self.brute.oracle(&single, rules);
                self.heard(&oracle, oracle.cheapest(usual, claimed.map_or(NEVER, |it| it.0), NEVER))
            };
            let expected = cheapest(time)?;
            let waited = last + 1 - time;
            let leaves_later = || {
                expected.is_some_and(|(cost, secs)| {
                    cheapest(last + 1).is_none_or(|later| {
                        later.is_some_and(|it| it <= (cost - waited, secs - waited))
                    })
                })
            };
            let is_repeated = || {
                let mut unridden =
                    shown.iter().filter(|it| !it.journey.has_ride()).filter_map(price);
                !is_steady
                    && expected.is_some_and(|(cost, secs)| {
                        unridden.any(|it| it.0 - it.1 == cost - secs && it.1 <= secs)
                    })
            };
            let is_right = claimed == expected
                || !departures.clone().any(|it| it == time) && (is_repeated() || leaves_later());
            (!is_right)
                .then(|| format!("at {time} the best has {claimed:?}, brute force {expected:?}"))
        };
        times.filter_map(check).collect()
    }
}

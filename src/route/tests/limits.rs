//! Limits and suggestions, each on a town drawn for it.

use crate::route::*;
use crate::testing::{Bikes, Town, World, clock};

/// The bike takes 12.5 minutes, the tram 14 and the walk 44.
fn town() -> World {
    Town::new()
        .streets("O-a----------------------------------------b-T")
        .docks("Velo", ["a", "b"])
        .trip("tram", Bikes::Refused, "O 08:04, T 08:14")
        .build()
}

fn within(limits: JourneyLimits) -> Vec<String> {
    let world = town();
    let question = world.question("O", "T", When::Depart(clock("08:00")));
    let journeys = world.plan(&world.router(), &question, &Rules { limits, ..Rules::default() });
    journeys.iter().map(|journey| world.tell(journey)).collect()
}

#[test]
fn a_limit_brings_out_what_the_plain_set_hides() {
    let (none, by_bike) = (JourneyLimits::default, "walk a, rent Velo, bike b, return, walk T");
    assert_eq!(within(JourneyLimits { bike: Some(600), walk: Some(120), ..none() }), [by_bike]);
    assert_eq!(within(JourneyLimits { bike: Some(599), ..none() }), ["walk T", "tram T"]);
    assert_eq!(within(JourneyLimits { walk: Some(119), ..none() }), ["tram T"]);
    assert_eq!(within(JourneyLimits { rentals: Some(0), trips: Some(0), ..none() }), ["walk T"]);
    assert_eq!(within(JourneyLimits { own_bike: true, ..none() }), ["bike T"]);
    assert_eq!(
        within(JourneyLimits { walk: Some(0), lines: Some([false].into()), ..none() }),
        [""; 0]
    );
}

#[test]
fn the_tram_is_best_and_the_bike_shown_only_where_it_gains_three_minutes() {
    let world = town();
    let router = world.router();
    let suggested = |depart| {
        let question = world.question("O", "T", When::Depart(clock(depart)));
        let suggestions =
            router.searcher().suggest(&question, &Rules::default(), Weights::default());
        Vec::from_iter(
            suggestions.unwrap().0.into_iter().map(|it| (it.journey.rentals(), it.merits)),
        )
    };
    let tram = (0, vec![Merit::Best, Merit::Easy, Merit::NoBike]);
    assert_eq!(suggested("07:58:31"), std::slice::from_ref(&tram));
    assert_eq!(suggested("07:58:30"), [(1, vec![Merit::Fastest]), tram]);
}

#[test]
fn a_search_that_outgrows_its_memory_is_refused() {
    let world = town();
    let (router, question) =
        (world.router(), world.question("O", "T", When::Depart(clock("08:00"))));
    let mut searcher = router.searcher();
    searcher.searching.bags.set_marks = Some(2);
    let refusal = searcher.suggest(&question, &Rules::default(), Weights::default()).unwrap_err();
    assert!(refusal.to_string().contains("too much memory"));
}

fn with_too_little_cycling() -> (Router, Question, Rules) {
    let world = town();
    let question = world.question("O", "T", When::Depart(clock("08:00")));
    let limits = JourneyLimits { bike: Some(599), ..Default::default() };
    (world.router(), question, Rules { limits, ..Rules::default() })
}

#[test]
fn a_brute_force_that_gives_up_is_counted_and_accuses_nobody() {
    let (router, question, rules) = with_too_little_cycling();
    let omissions = |patience| {
        let (verifier, mut searcher) =
            (Verifier::new(&router).with_patience(patience), router.searcher());
        assert_eq!(verifier.check(&mut searcher, &question, &rules, &Algorithm::ALL), [""; 0]);
        let Omissions { shortened, unchecked, .. } = *verifier.omissions();
        [shortened, unchecked]
    };
    let mut all = Vec::from_iter((1..100).map(omissions));
    all.dedup();
    assert_eq!(all, [[0, 1], [1, 0], [0, 0]]);
}

#[test]
fn a_refusal_is_counted_unless_the_check_is_exhaustive() {
    let (router, question, rules) = with_too_little_cycling();
    let faults_and_refusals = |patience| {
        let (verifier, mut searcher) =
            (Verifier::new(&router).with_patience(patience), router.searcher());
        searcher.searching.bags.set_marks = Some(0);
        let faults = verifier.check(&mut searcher, &question, &rules, &[Algorithm::MrOd]);
        [faults.len(), verifier.omissions().refused]
    };
    assert_eq!([1000, usize::MAX].map(faults_and_refusals), [[0, 1], [1, 0]]);
}

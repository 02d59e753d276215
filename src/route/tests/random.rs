//! Every algorithm against brute force, on seeded random towns. `VELOHOP_TOWNS` sets how many.

use fastrand::Rng;

use crate::model::{Call, Revision, RunId, random_revision};
use crate::model::{Id, NEVER, VertexId};
use crate::route::check::{BruteForce, checkable};
use crate::route::*;
use crate::testing::{World, for_each_town};

/// A random scenario, at a time when runs can be caught.
fn busy_scenario(world: &World, router: &Router, rng: &mut Rng) -> (Question, Rules) {
    let (question, rules) = random_scenario(router, rng);
    let [a, b] = [(); 2].map(|()| world.random_time(rng));
    let when = match question.when {
        When::Depart(_) => When::Depart(a),
        When::Arrive(_) => When::Arrive(a + (a - b).abs() % 7200),
        When::Between(..) => {
            let last = (a + (a - b).abs() % 1800).min(world.timetable.calendar.end - 1);
            When::Between(a, last)
        }
    };
    (world.random_question(rng, checkable(when, router, &rules)), rules)
}

fn check(router: &Router, requests: impl Iterator<Item = (Question, Rules)>) -> Vec<String> {
    let (verifier, mut searcher) = (Verifier::new(router), router.searcher());
    let check = |(question, rules): (Question, Rules)| {
        let mut faults = verifier.check(&mut searcher, &question, &rules, &Algorithm::ALL);
        faults.extend(verifier.check_choice(&mut searcher, &question, &rules));
        faults.first().map(|fault| format!("{fault}\n{question:?}\n{rules:?}"))
    };
    requests.filter_map(check).collect()
}

#[test]
fn every_algorithm_is_exact_and_its_journeys_are_sensible() {
    for_each_town(1_000_000, 120, |world, rng| {
        let router = &world.router();
        let request = |_| {
            let when = When::Depart(world.random_time(rng));
            (world.random_question(rng, when), Rules::default())
        };
        check(router, (0..40).map(request))
    });
}

#[test]
fn every_mix_of_scenarios_is_exact_and_its_journeys_are_sensible() {
    for_each_town(2_000_000, 120, |world, rng| {
        let router = &world.router();
        let request = |_| busy_scenario(world, router, rng);
        check(router, (0..30).map(request))
    });
}

/// What the brute force finds for each time of a sampling, summed up.
fn sampled(
    brute: &BruteForce,
    [end, far]: [&Endpoint; 2],
    sampling: &Sampling,
    rules: &Rules,
) -> Vec<Option<Reached>> {
    let (times, [from, to]) = match sampling.when {
        When::Between(first, last) => {
            ((first..=last).step_by(60).map(When::Depart).collect(), [end, far])
        }
        When::Depart(_) => (vec![sampling.when], [end, far]),
        When::Arrive(_) => (vec![sampling.when], [far, end]),
    };
    let fastest = |&when: &When| {
        let question = Question { from: from.clone(), to: to.clone(), when };
        let optima = brute.oracle(&question, rules).optima().into_iter();
        let (departure, trips, arrival) = optima.max_by_key(|optimum| optimum.1)?;
        let trips = if times.len() == 1 { trips } else { 0 };
        Some(Reached { secs: arrival - departure, trips }).filter(|it| it.secs <= sampling.within)
    };
    let mut all = Vec::from_iter(times.iter().map(fastest));
    all.sort_by_key(|it| it.map_or(NEVER, |it| it.secs));
    let number = |&share: &u8| (f64::from(share) * all.len() as f64 / 100.0).ceil() as usize;
    sampling.percentiles.iter().map(|share| all[number(share) - 1]).collect()
}

fn check_many(world: &World, router: &Router, rng: &mut Rng) -> Vec<String> {
    let brute = BruteForce::new(&router.parts().timetable, &world.network);
    let (mut searcher, mut faults) = (router.searcher(), Vec::new());
    let places: Vec<_> = (0..12).map(|_| world.random_endpoint(rng)).collect();
    for (number, end) in places[..6].iter().enumerate() {
        let rules = if number < 3 { Rules::default() } else { random_scenario(router, rng).1 };
        let (time, last) = (world.random_time(rng), world.timetable.calendar.end - 1);
        let when = match number % 3 {
            0 => When::Depart(time),
            1 => When::Arrive(time + rng.i32(0..3600)),
            _ => When::Between(time, last.min(time + rng.i32(0..600))),
        };
        let within = if rng.bool() { NEVER } else { rng.i32(0..3600) };
        let sampling = Sampling { when, within, percentiles: vec![1, 50, rng.u8(1..=100), 100] };
        let cells = |far: &Endpoint| sampled(&brute, [end, far], &sampling, &rules);
        let row = Vec::from_iter(places.iter().flat_map(cells));
        let some = VertexId::below(world.network.vertex_count()).filter(|_| rng.u8(..4) == 0);
        let some = Vec::from_iter(
            (some.filter(|_| !matches!(when, When::Arrive(_))))
                .map(|vertex| (vertex, cells(&Endpoint::Vertices(vec![vertex])))),
        );
        let exact = Algorithm::ALL.map(|named| router.choose_for_many(Some(named), &rules));
        for algorithm in exact.into_iter().flatten() {
            let targets = Targets::new(places.clone(), &sampling, &rules, algorithm);
            let found = searcher.row(end, &targets).unwrap();
            if found != row {
                faults.push(format!("{algorithm}: {end:?}, {sampling:?}: {found:?}, not {row:?}"));
            }
            if some.is_empty() {
                continue;
            }
            let reached = searcher.reach(end, &sampling, &rules, algorithm).unwrap();
            for (vertex, cells) in &some {
                let secs = reached.iter().map(|all| Some(all.iter().find(|it| it.0 == *vertex)?.1));
                if !secs.eq(cells.iter().map(|cell| cell.map(|it| it.secs))) {
                    faults.push(format!("{algorithm}: {end:?} to {vertex:?}, {sampling:?}"));
                }
            }
        }
    }
    faults
}

#[test]
fn a_row_of_a_matrix_and_a_reach_agree_with_single_searches() {
    for_each_town(3_000_000, 60, |world, rng| check_many(world, &world.router(), rng));
}

fn check_suggestions(world: &World, router: &Router, rng: &mut Rng, count: usize) -> Vec<String> {
    let (verifier, mut searcher) = (Verifier::new(router), router.searcher());
    let check = |number| {
        let (question, rules) = busy_scenario(world, router, rng);
        let rules = if number % 2 == 0 { Rules::default() } else { rules };
        let own = Weights { best: rng.i32(0..3), easy: rng.i32(0..6), hassle: rng.i32(0..40) };
        let weights = if rng.bool() { own } else { Weights::default() };
        let faults = verifier.check_suggestions(&mut searcher, &question, &rules, weights);
        faults.first().map(|fault| format!("{fault}\n{question:?}\n{rules:?}\n{weights:?}"))
    };
    (0..count).filter_map(check).collect()
}

#[test]
fn every_suggestion_is_the_optimum_of_its_cost() {
    for_each_town(4_000_000, 80, |world, rng| check_suggestions(world, &world.router(), rng, 10));
}

#[test]
fn every_question_is_exact_under_hours_and_zones() {
    for_each_town(6_000_000, 100, |world, rng| {
        let world = &world.with_random_hours(rng);
        let router = &world.router();
        let scenario = |number| {
            let (question, rules) = busy_scenario(world, router, rng);
            (question, if number % 2 == 0 { Rules::default() } else { rules })
        };
        let mut faults = check(router, (0..24).map(scenario));
        faults.extend(check_suggestions(world, router, rng, 4));
        if rng.u8(..3) == 0 {
            faults.extend(check_many(world, router, rng));
        }
        faults
    });
}

/// Any revision, or one that only delays and cancels, or one of the first hours alone.
fn some_revision(world: &World, rng: &mut Rng) -> Revision {
    let (plan, mut revision) = (&world.timetable, random_revision(&world.timetable, rng));
    let (kind, until) = (rng.u8(..4), world.random_time(rng));
    let stops = |calls: &[Call]| Vec::from_iter(calls.iter().map(|call| call.stop));
    if kind < 2 {
        revision.runs.retain(|run| {
            run.replaces
                .is_some_and(|it| stops(&plan.calls[plan.route_of(it)]) == stops(&run.calls))
        });
        for run in revision.runs.iter_mut().filter(|run| kind == 0 || run.bikes) {
            let mut delay = 10 * rng.i32(-6..30);
            for (stamp, planned) in run.times.iter_mut().zip(plan.times(run.replaces.unwrap())) {
                delay += 10 * rng.i32(0..3);
                *stamp = planned.shifted(delay);
            }
        }
    }
    if rng.u8(..3) == 0 {
        let is_early = |run: &RunId| plan.run(*run).start < until;
        revision.cancelled.retain(is_early);
        revision.runs.retain(|run| run.replaces.as_ref().is_some_and(is_early));
    }
    revision
}

#[test]
fn every_question_is_exact_on_a_revised_timetable() {
    for_each_town(5_000_000, 100, |world, rng| {
        let router = &world.router().revised(&world.timetable.revised(&some_revision(world, rng)));
        let scenario = |number| {
            let (question, rules) = busy_scenario(world, router, rng);
            (question, if number % 2 == 0 { Rules::default() } else { rules })
        };
        let mut faults = check(router, (0..16).map(scenario));
        let (question, rules) = busy_scenario(world, router, rng);
        faults.extend(Verifier::new(router).check_suggestions(
            &mut router.searcher(),
            &question,
            &rules,
            Weights::default(),
        ));
        if rng.u8(..4) == 0 {
            faults.extend(check_many(world, router, rng));
        }
        faults
    });
}

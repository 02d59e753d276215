//! Each scenario on a town drawn for it.

use std::sync::Arc;

use crate::model::{DockId, Id, NEVER, OperatorId, Sharing, Snap};
use crate::route::*;
use crate::testing::{Bikes, Town, World, clock};

fn told(world: &World, router: &Router, question: &Question, rules: &Rules) -> Vec<String> {
    world.plan(router, question, rules).iter().map(|journey| world.tell(journey)).collect()
}

fn at_eight(world: &World) -> Question {
    world.question("O", "T", When::Depart(clock("08:00")))
}

fn between(world: &World, from: &str, to: &str, share: f64) -> Snap {
    let [from, to] = [from, to].map(|letter| world.network.coords[world.vertex(letter)]);
    world.network.snap(from.towards(to, share)).unwrap()
}

fn with_live(live: Live) -> Rules {
    Rules { live: Some(Arc::new(live)), ..Rules::default() }
}

fn two_operators() -> World {
    Town::new()
        .streets("O-a-c--------------------d-b-T")
        .docks("Velo", ["a", "b"])
        .docks("Rad", ["c", "d"])
        .trip("bus", Bikes::Refused, "O 08:02, T 08:15")
        .build()
}

#[test]
fn only_the_chosen_operators_are_rented_from() {
    let world = two_operators();
    let only = |operators: &[u32]| {
        let operators = Some(operators.iter().copied().map(OperatorId).collect());
        told(&world, &world.router(), &at_eight(&world), &Rules { operators, ..Rules::default() })
    };
    assert_eq!(only(&[0, 1]), ["walk a, rent Velo, bike b, return, walk T"]);
    assert_eq!(only(&[1]), ["walk c, rent Rad, bike d, return, walk T"]);
    assert_eq!(only(&[]), ["walk T", "bus T"]);
}

#[test]
fn a_counted_rental_leaves_room_for_the_walk() {
    let world = two_operators();
    let rules = Rules { count_rentals: true, ..Rules::default() };
    let journeys = world.plan(&world.router(), &at_eight(&world), &rules);
    assert_eq!(Vec::from_iter(journeys.iter().map(|j| (j.trips, j.rentals()))), [(0, 0), (1, 1)]);
}

#[test]
fn an_empty_dock_gives_no_bike_and_a_full_one_takes_none() {
    let world = two_operators();
    let router = world.router();
    let dock = |letter| {
        let docks = &world.network.bikes.docks;
        [DockId::new(docks.iter().position(|dock| dock.vertex == world.vertex(letter)).unwrap())]
    };
    let first = |empty, full| {
        let live = router.live(&dock(empty), &dock(full), Vec::new());
        told(&world, &router, &at_eight(&world), &with_live(live)).remove(0)
    };
    assert!(first("b", "a").contains("Velo"));
    assert!(first("a", "c").contains("Rad"));
    assert!(first("d", "b").contains("Rad"));
    assert_eq!(first("a", "d"), "walk T");
}

#[test]
fn a_bike_is_left_at_the_target_or_at_the_edge_of_its_area() {
    let world = Town::new()
        .streets("O-a----------m----------e-----T")
        .docks("Velo", ["a"])
        .area(Sharing::FreeDropoff, "m", "e")
        .build();
    let (router, plain, mut question) = (world.router(), Rules::default(), at_eight(&world));
    assert_eq!(
        told(&world, &router, &question, &plain),
        ["walk a, rent Velo, bike e, return, walk T"]
    );
    question.to = Endpoint::Street(between(&world, "m", "e", 0.5));
    assert_eq!(told(&world, &router, &question, &plain), ["walk a, rent Velo, bike *, return"]);
    assert_eq!(router.choose(None, &question.when, &plain).unwrap(), Algorithm::UltraTb);
}

#[test]
fn lower_bounds_allow_for_the_ride_to_the_target() {
    let world = Town::new()
        .streets("O--------A-a-m----------------------------------------T")
        .docks("Velo", ["a"])
        .area(Sharing::FreeDropoff, "m", "T")
        .trip("S1", Bikes::Refused, "O 08:01, A 08:02")
        .build();
    let to = Endpoint::Street(between(&world, "m", "T", 0.5));
    assert_eq!(
        told(&world, &world.router(), &Question { to, ..at_eight(&world) }, &Rules::default())[1],
        "S1 A, walk a, rent Velo, bike *, return"
    );
}

#[test]
fn a_bike_is_left_where_walking_gets_faster() {
    let town = Town::new().streets("O-a----------m~~~~~T").docks("Velo", ["a"]).area(
        Sharing::FreeDropoff,
        "O",
        "T",
    );
    assert_eq!(town.best("O", "T", "08:00"), "walk a, rent Velo, bike m, return, walk T");
}

#[test]
fn a_free_floating_bike_is_taken_where_it_stands_even_outside_its_area() {
    let world = Town::new()
        .streets("O----------m----------n----------T")
        .docks("Flott", [])
        .area(Sharing::FreeFloating, "m", "T")
        .build();
    let router = world.router();
    assert_eq!(told(&world, &router, &at_eight(&world), &Rules::default()), ["walk T"]);
    for (from, to, arrival) in [("m", "n", "08:19:15"), ("O", "m", "08:11:45")] {
        let at = between(&world, from, to, 0.5);
        let bike =
            FreeBike { id: "7".into(), operator: OperatorId(0), at, closure: Default::default() };
        let rules = with_live(router.live(&[], &[], vec![bike]));
        let journey = &world.plan(&router, &at_eight(&world), &rules)[0];
        assert_eq!(world.tell(journey), "walk *, rent Flott, bike T, return");
        assert_eq!(journey.arrival, clock(arrival));
    }
}

#[test]
fn a_free_floating_bike_goes_on_a_train_or_just_down_the_street() {
    let world = Town::new()
        .streets("O--------------------A==========B--------------------T")
        .docks("Flott", [])
        .area(Sharing::FreeFloating, "O", "T")
        .trip("S1", Bikes::Allowed, "A 08:10, B 08:15")
        .build();
    let (router, question) = (world.router(), at_eight(&world));
    let at = between(&world, "O", "A", 0.1);
    let bike =
        FreeBike { id: "7".into(), operator: OperatorId(0), at, closure: Default::default() };
    let rules = with_live(router.live(&[], &[], vec![bike]));
    assert_eq!(
        told(&world, &router, &question, &rules),
        ["walk *, rent Flott, bike A, S1 B, bike T, return"]
    );

    let nearby = vec![Endpoint::Street(between(&world, "O", "A", 0.5))];
    let at_once = Sampling::new(When::Depart(0), NEVER);
    let targets = Targets::new(nearby, &at_once, &rules, Algorithm::MrOdOp);
    let row = router.searcher().row(&question.from, &targets).unwrap();
    assert_eq!(row, [Some(Reached { secs: 120 + 20 + 120 + 10, trips: 0 })]);
}

#[test]
fn a_free_floating_hull_holds_the_way_round_but_not_the_way_beyond() {
    let world = Town::new()
        .streets("O----m.....T====================F")
        .streets("m--D--T")
        .streets("T--------------------F")
        .docks("Flott", [])
        .area(Sharing::FreeFloating, "O", "T")
        .trip("S1", Bikes::Allowed, "D 12:00, F 12:05")
        .build();
    let router = world.router();
    let Parts { cores, hulls, .. } = router.parts();
    let in_hull = |letter| {
        let node = cores.cycling.node_of[world.vertex(letter).index()];
        hulls.as_ref().unwrap().nodes[OperatorId(0)].contains(&node)
    };
    assert_eq!(["O", "m", "T", "D", "F"].map(in_hull), [true, true, true, true, false]);
}

fn half_hourly() -> World {
    Town::new()
        .streets("O--A------------------------------------------------------------T")
        .trip("first", Bikes::Refused, "A 08:00, T 08:10")
        .trip("slow", Bikes::Refused, "A 08:25, T 08:45")
        .trip("second", Bikes::Refused, "A 08:30, T 08:40")
        .trip("third", Bikes::Refused, "A 09:00, T 09:10")
        .build()
}

fn departures(world: &World, when: When) -> Vec<(i32, String)> {
    let journeys = world.plan(&world.router(), &world.question("O", "T", when), &Rules::default());
    journeys.iter().map(|journey| (journey.departure, world.tell(journey))).collect()
}

#[test]
fn an_arrival_time_gives_the_latest_departures() {
    assert_eq!(
        departures(&half_hourly(), When::Arrive(clock("09:00"))),
        [(clock("07:58"), "walk T".into()), (clock("08:27"), "walk A, second T".into())]
    );
}

#[test]
fn a_range_lists_each_optimal_journey_that_leaves_within_it() {
    let range = |first, last| departures(&half_hourly(), When::Between(clock(first), clock(last)));
    let [walk, first, second] =
        [("07:57", "walk T"), ("07:57", "walk A, first T"), ("08:27", "walk A, second T")]
            .map(|(departure, legs)| (clock(departure), legs.to_string()));
    assert_eq!(range("07:57", "08:27"), [walk.clone(), first.clone(), second]);
    assert_eq!(range("07:57", "08:26"), [walk, first], "it pays to let the slow train go");
    assert_eq!(range("05:00", "11:57").len(), 4);
}

#[test]
fn the_fastest_exact_algorithm_is_chosen_and_an_inexact_one_refused() {
    let router = two_operators().router();
    let (plain, counted) = (Rules::default(), Rules { count_rentals: true, ..Rules::default() });
    let unchanged = with_live(router.live(&[], &[], Vec::new()));
    let chosen = |when, rules| router.choose(None, &when, rules).unwrap().name();
    assert_eq!(chosen(When::Depart(0), &unchanged), "ultra-tb");
    assert_eq!(chosen(When::Arrive(0), &plain), "ultra-oe-op");
    assert_eq!(chosen(When::Between(0, 9), &plain), "ultra-tb");
    assert_eq!(chosen(When::Depart(0), &counted), "mr-od-op");

    let refusal = router.choose(Some(Algorithm::MrOeOp), &When::Depart(0), &counted).unwrap_err();
    assert_eq!(refusal.exit_status(), 2);
    assert!(refusal.to_string().contains("name no algorithm, or mr-od-op"));
    let pruned_only = |algorithm: Algorithm| !algorithm.is_unpruned();
    let missing = Algorithm::choose(Some(Algorithm::MrOe), Demand::default(), pruned_only);
    assert!(missing.unwrap_err().to_string().contains("--unpruned"));
}

//! Which of several equal journeys is shown.

use crate::route::{Rules, When};
use crate::testing::{Bikes, Town, clock};

#[test]
fn a_bike_goes_on_the_train() {
    let town = Town::new()
        .streets("O--a-----A==========B-----b--T")
        .docks("Velo", ["a", "b"])
        .trip("S1", Bikes::Allowed, "A 08:20, B 08:25");
    assert_eq!(
        town.best("O", "T", "08:00"),
        "walk a, rent Velo, bike A, S1 B, bike b, return, walk T"
    );
}

#[test]
fn no_bike_is_rented_only_to_wait_longer() {
    let town = Town::new().streets("O-a----------b-A==========T").docks("Velo", ["a", "b"]).trip(
        "S1",
        Bikes::Refused,
        "A 08:20, T 08:25",
    );
    assert_eq!(town.best("O", "T", "08:07"), "walk A, S1 T");
    assert_eq!(town.best("O", "T", "08:07:01"), "walk a, rent Velo, bike b, return, walk A, S1 T");
}

#[test]
fn the_last_feeder_is_taken_and_the_first_walk_just_makes_it() {
    let world = Town::new()
        .streets("O---A==========B==========T")
        .trip("early", Bikes::Refused, "A 08:10, B 08:15")
        .trip("late", Bikes::Refused, "A 08:40, B 08:45")
        .trip("S1", Bikes::Refused, "B 09:00, T 09:10")
        .build();
    let question = world.question("O", "T", When::Depart(clock("08:00")));
    let journey = &world.plan(&world.router(), &question, &Rules::default())[0];
    assert_eq!(world.tell(journey), "walk A, late B, S1 T");
    assert_eq!((journey.departure, journey.legs[0].arrival), (clock("08:36"), clock("08:39")));
}

#[test]
fn nobody_rides_past_a_change_to_walk_back_to_it() {
    let town = Town::new()
        .streets("O==========A--B")
        .streets("A==========T")
        .trip("bus", Bikes::Refused, "O 08:05, A 08:15, B 08:16")
        .trip("S1", Bikes::Refused, "A 08:30, T 08:40");
    assert_eq!(town.best("O", "T", "08:00"), "bus A, S1 T");
}

#[test]
fn a_journey_to_its_own_origin_has_no_legs() {
    assert_eq!(Town::new().streets("O--T").best("O", "O", "08:00"), "");
}

#[test]
fn a_journey_of_many_trips_and_hours_is_unpacked_too() {
    let hops = [
        "A 01:00, B 01:10",
        "B 03:00, C 03:10",
        "C 05:00, D 05:10",
        "D 07:00, E 07:10",
        "E 09:00, F 09:10",
        "F 11:00, G 11:10",
        "G 13:00, H 13:10",
        "H 15:00, I 15:10",
        "I 17:00, J 17:10",
    ];
    let town = Town::new().streets("O-A=B=C=D=E=F=G=H=I=J-T");
    let town = hops.into_iter().fold(town, |town, hop| town.trip("S", Bikes::Refused, hop));
    assert_eq!(
        town.best("O", "T", "00:00"),
        "walk A, S B, S C, S D, S E, S F, S G, S H, S I, S J, walk T"
    );
}

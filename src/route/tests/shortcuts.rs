use crate::model::*;
use crate::preprocess::{self, Job, Kernel, ShortcutJob, Tuning};
use crate::progress::Silent;
use crate::route::check::BruteForce;
use crate::route::fast::{Deadlines, TripBased};
use crate::route::general::ChangeIndex;
use crate::route::paper::UltraRaptor;
use crate::route::{Accesses, Parts, PlainSearch};
use crate::testing::{Bikes, Town, World, for_each_town, random_town};

struct Prepared {
    world: World,
    cores: Cores,
    expansion: Expansion,
}

fn prepare(world: World) -> Prepared {
    let World { timetable, network, .. } = &world;
    let cores = preprocess::contract(
        network,
        &preprocess::bike_stops(timetable),
        timetable.stop_count(),
        &Silent,
    );
    let hulls = preprocess::hulls(timetable, network, &cores, world.tuning, &Silent);
    let expansion = preprocess::expand(timetable, network, &cores, Some(&hulls), &Silent);
    Prepared { world, cores, expansion }
}

impl Prepared {
    fn job(&self, tuning: Tuning) -> ShortcutJob<'_> {
        ShortcutJob::new(&self.world.timetable, &self.expansion, tuning)
    }

    fn shortcuts(&self, tuning: Tuning) -> Shortcuts {
        self.job(tuning).complete("", &Silent)
    }

    /// The questions on which a query differs from the brute-force search.
    fn wrong_answers(
        &self,
        shortcuts: &Shortcuts,
        questions: impl Iterator<Item = Accesses>,
    ) -> Vec<Accesses> {
        let Self { world: World { timetable, network, .. }, cores, expansion } = self;
        let (buckets, bounds) = (
            preprocess::buckets(expansion),
            preprocess::bounds(timetable, network, cores, self.world.tuning, &Silent),
        );
        let [mut raptor, mut without_buckets] = [Some(&buckets), None].map(|buckets| {
            UltraRaptor::new(timetable, cores, expansion, buckets, &shortcuts.stops)
        });
        let parts = Parts {
            timetable: timetable.clone().into(),
            network: network.clone().into(),
            cores: cores.clone().into(),
            hulls: None,
            bounds: Some(bounds.into()),
            least_times: None,
            pruned: None,
            unpruned: None,
        };
        let mut trip_based = TripBased::new(
            timetable,
            cores,
            expansion,
            Deadlines::new(&parts, expansion, None),
            &shortcuts.events,
            &ChangeIndex::new(timetable, Direction::Forward),
        );
        let brute_force = BruteForce::new(timetable, network);
        let is_wrong = |accesses: &Accesses| {
            let expected = brute_force.search(accesses);
            let mut answers = vec![trip_based.search(accesses)];
            if timetable.changes.is_empty() {
                answers.extend([raptor.search(accesses), without_buckets.search(accesses)]);
            }
            answers.iter().any(|outlines| {
                !outlines.iter().map(|o| (o.trips(), o.arrival)).eq(expected.iter().copied())
            })
        };
        questions.filter(is_wrong).collect()
    }
}

#[test]
fn any_choice_of_witnesses_is_exact() {
    for_each_town(0, 150, |world, rng| {
        let mut world = world.clone();
        // The rest is left to the general search.
        world.timetable.changes.rules.retain(ChangeRule::fits_shortcuts);
        let town = prepare(world.clone());
        let kernel = if rng.u8(..5) == 0 { Kernel::Single } else { Kernel::fastest() };
        let (nearest, neighbours) = [(1, 0), (4, 2), (1000, 50)][rng.usize(..3)];
        let (large, longest) = (rng.usize(..40), [0, 60, 300, 900][rng.usize(..4)]);
        // Any stop may be treated as remote, and here often all are.
        let remote = [0, 2, 8, 1000][rng.usize(..4)];
        let lateness = [0, 180, 900][rng.usize(..3)];
        let tuning = Tuning { kernel, nearest, neighbours, remote, large, longest, ..world.tuning };
        let tuning = Tuning { lateness, operators: [1, 8][rng.usize(..2)], ..tuning };
        let questions = (0..150).map(|_| world.random_accesses(rng));
        let wrong = town.wrong_answers(&town.shortcuts(tuning), questions);
        wrong.iter().map(|accesses| format!("{accesses:?}")).collect()
    });
}

#[test]
fn every_vector_kernel_finds_the_same_shortcuts() {
    for seed in 0..20 {
        let town = prepare(random_town(seed));
        let changes = |kernel| town.shortcuts(Tuning { kernel, ..town.world.tuning }).events;
        for kernel in
            [Kernel::Avx512, Kernel::Avx2].into_iter().filter(|kernel| kernel.is_supported())
        {
            assert_eq!(changes(kernel), changes(Kernel::Portable), "town {seed}, {kernel:?}");
        }
    }
}

#[test]
fn searching_from_the_walking_layer_only_loses_journeys() {
    // The bike goes on the first train and is ridden on to the second, whose stop is too far to walk to.
    let town = prepare(
        Town::new()
            .streets("O-a-A==========B--------------------b-C==========D-T")
            .docks("Velo", ["a", "b"])
            .trip("S1", Bikes::Allowed, "A 08:10, B 08:15")
            .trip("S2", Bikes::Refused, "C 08:30, D 08:35")
            .build(),
    );
    let accesses = || std::iter::once(town.world.accesses("O", "T", "08:00"));
    let tuning = Tuning { large: usize::MAX, ..town.world.tuning };
    assert_eq!(town.wrong_answers(&town.shortcuts(tuning), accesses()), []);
    let as_in_the_paper = town.job(tuning).only_from_walking_layer().complete("", &Silent);
    assert_eq!(town.wrong_answers(&as_in_the_paper, accesses()).len(), 1);
}

#[test]
fn a_transfer_has_a_shortcut_up_to_the_limit_and_is_found_by_the_query_beyond_it() {
    let town = prepare(
        Town::new()
            .streets("A==========B-----C==========D")
            .trip("S1", Bikes::Refused, "A 08:10, B 08:15")
            .trip("S2", Bikes::Refused, "C 08:30, D 08:35")
            .build(),
    );
    let accesses = || std::iter::once(town.world.accesses("A", "D", "08:00"));
    for (longest, count) in [(300, 1), (299, 0)] {
        let mut shortcuts = town.shortcuts(Tuning { large: 0, longest, ..town.world.tuning });
        assert_eq!(shortcuts.events.changes.items().len(), count);
        assert_eq!(town.wrong_answers(&shortcuts, accesses()), []);
        (shortcuts.stops.longest, shortcuts.events.longest) = (NEVER, NEVER);
        assert_eq!(town.wrong_answers(&shortcuts, accesses()).len(), 1 - count);
    }
}

#[test]
fn among_too_many_operators_only_short_transfers_have_a_shortcut() {
    // The first train carries the bikes of each, so each has its own copy of A and B.
    let town = prepare(
        Town::new()
            .streets("a-b-c-A==========B-d-e-f--------------------C==========D")
            .docks("Velo", ["a", "d"])
            .docks("Rad", ["b", "e"])
            .docks("Flott", ["c", "f"])
            .trip("S1", Bikes::Allowed, "A 08:10, B 08:15")
            .trip("S2", Bikes::Refused, "C 08:40, D 08:45")
            .build(),
    );
    let accesses = || std::iter::once(town.world.accesses("A", "D", "08:00"));
    let [few, many] = [3, 1].map(|operators| {
        town.shortcuts(Tuning { large: usize::MAX, operators, ..town.world.tuning })
    });
    assert_eq!((few.events.longest, many.events.longest < 20 * 60), (NEVER, true));
    assert!(many.events.changes.items().len() < few.events.changes.items().len());
    assert_eq!(town.wrong_answers(&many, accesses()), []);
}

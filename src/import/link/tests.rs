use crate::import::findings::STOP_NOT_LINKED;
use crate::import::osm::Profile;
use crate::import::osm::sketch::{Built, Sketch, at, listed};
use crate::model::{
    BoundingBox, Id, NEVER, Passage, Plane, Role, Secs, StopId, StreetMode, VertexId,
};

fn between_stops(town: &Built, from: usize, to: usize, mode: StreetMode) -> Option<Secs> {
    Some(town.spread(&[(VertexId::new(from), 0)], mode)[to]).filter(|&secs| secs < NEVER)
}

#[test]
fn stops_link_to_the_nearest_point_on_a_street() {
    let drawing = "
   S
a---------b

       T";
    let town = Sketch::drawn(10.0, drawing).streets("ab").stops("ST").build();
    assert_eq!(town.network.coords[VertexId(1)], town.sketch.place('T'));
    assert_eq!(between_stops(&town, 0, 1, StreetMode::Walk), Some(10 + 40 + 20));
    assert_eq!(between_stops(&town, 1, 0, StreetMode::Bike), Some(20 + 8 + 10));
    assert_eq!(town.walk('a', 'b'), Some(100));
}

#[test]
fn a_split_street_keeps_its_direction_and_its_bends() {
    let sketch = Sketch::drawn(100.0, "a-b\n  S\n  c-T-d");
    let town = sketch.way("dcba", "highway=primary oneway=-1").stops("ST").build();
    assert_eq!(between_stops(&town, 0, 1, StreetMode::Bike), Some(1 + 60 + 1));
    assert_eq!(between_stops(&town, 1, 0, StreetMode::Bike), Some(1 + 300 + 1));
    let street_at =
        |stop| town.network.edges(StreetMode::Walk).find(|it| it.0.0 == stop).unwrap().1;
    let path = town.network.path_through(&[street_at(1), street_at(0)], StreetMode::Walk).points;
    assert_eq!(path, ['T', 'c', 'S'].map(|node| town.sketch.place(node)));
}

#[test]
fn stops_and_docks_on_one_spot_have_vertices_of_their_own() {
    let sketch = Sketch::drawn(100.0, "a-S-b").streets("ab").docks("Sb", "network=Velo;Rad");
    let town = sketch.stops("SS").build();
    let docks = &town.network.bikes.docks;
    assert_eq!(docks.len(), 4);
    assert!(docks.windows(2).all(|pair| 1 < pair[0].vertex.0 && pair[0].vertex < pair[1].vertex));
    assert_eq!(between_stops(&town, 0, 1, StreetMode::Walk), Some(2));
    assert!(town.network.segments.is_sorted_by_key(|segment| segment.ends));
}

#[test]
fn stops_off_the_map_are_joined_only_by_footpaths() {
    let sketch = Sketch::drawn(100.0, "ab          S").streets("ab").stops("SSS");
    let town = sketch.footpath(2, 0, 90).build();
    assert_eq!(listed(&town.findings, STOP_NOT_LINKED), ["feed:0", "feed:1", "feed:2"]);
    assert_eq!(between_stops(&town, 0, 1, StreetMode::Walk), None);
    assert_eq!(between_stops(&town, 0, 2, StreetMode::Walk), None);
    assert_eq!(between_stops(&town, 2, 0, StreetMode::Bike), Some(90));
    assert_eq!(town.network.snap(town.sketch.place('S')), None);
}

/// Stop 0 lies under the street, and stop 1 on it. Each passage is an entrance and its times.
fn underground(passages: &[(char, [Secs; 2])]) -> Built {
    let mut sketch = Sketch::drawn(100.0, "T-P--n-b            x").streets("Tb").stops("PT");
    for &(name, secs) in passages {
        let (place, entrances) = (sketch.place(name), &mut sketch.stops.entrances);
        entrances.ids.push(&format!("feed:{name}"));
        entrances.names.push(if name == 'n' { "North" } else { "" });
        let entrance = entrances.coords.push(place);
        entrances.passages.push(Passage { stop: StopId(0), entrance, secs });
    }
    sketch.build()
}

fn in_and_out(town: &Built) -> [Option<Secs>; 2] {
    [between_stops(town, 1, 0, StreetMode::Walk), between_stops(town, 0, 1, StreetMode::Walk)]
}

#[test]
fn a_platform_is_reached_through_its_entrances_in_their_directions() {
    let town = underground(&[('n', [30, NEVER]), ('b', [NEVER, 50])]);
    assert_eq!(in_and_out(&town), [Some(1 + 500 + 1 + 30), Some(50 + 1 + 700 + 1)]);
    let (network, signs) = (&town.network, &town.network.entrances);
    let sign = |&vertex: &VertexId| (network.coords[vertex], signs.at(vertex));
    let signs: Vec<_> = signs.vertices.iter().map(sign).collect();
    assert_eq!(signs, [(town.sketch.place('n'), Some("North"))]);
    let snap = network.snap(town.sketch.place('P')).unwrap();
    assert_eq!(network.roles[snap.segment], Role::STREET);
    assert_eq!(in_and_out(&underground(&[('n', [NEVER, 50])])), [None, Some(552)]);
}

#[test]
fn a_platform_is_linked_itself_only_where_entrances_off_the_map_would_cut_it_off() {
    let town = underground(&[('n', [30, 30]), ('x', [5, 5])]);
    assert_eq!(in_and_out(&town), [Some(532); 2]);
    let off_the_map = "the entrance is over 1 km from any street, and is not used";
    assert_eq!(listed(&town.findings, off_the_map), ["feed:x"]);
    let town = underground(&[('n', [30, NEVER]), ('x', [5, 5])]);
    assert_eq!(in_and_out(&town), [Some(202); 2]);
    let linked = "the ways in or out end off the map, so the platform is linked";
    assert_eq!(listed(&town.findings, linked), ["feed:0"]);
}

#[test]
fn an_operator_needs_two_docks_near_streets() {
    let sketch = Sketch::drawn(1000.0, "abc-d\n|\ne   x").streets("eabcd");
    let town = sketch.docks("ax", "network=Alpha").docks("bc", "network=Beta").build();
    let bikes = &town.network.bikes;
    assert_eq!(bikes.operator_names.entries().map(|it| it.1).collect::<Vec<_>>(), ["Beta"]);
    assert_eq!(bikes.docks.iter().map(|dock| dock.operator.0).collect::<Vec<_>>(), [0, 0]);
    assert_eq!(listed(&town.findings, "too few docks"), ["Alpha"]);
}

#[test]
fn a_tunnel_or_bridge_is_taken_only_without_a_street_within_50_m() {
    for (tags, cell_m, nearest) in [
        ("highway=footway tunnel=yes", 20.0, 'm'),
        ("highway=footway bridge=viaduct", 20.0, 'm'),
        ("highway=footway tunnel=building_passage", 20.0, 'n'),
        ("highway=footway bridge=yes", 30.0, 'n'),
    ] {
        let sketch = Sketch::drawn(cell_m, "a---m\n|\n|   P\nb---n").streets("bam").way("bn", tags);
        let town = sketch.build();
        let snap = town.network.snap(town.sketch.place('P')).unwrap();
        assert_eq!(snap.point, town.sketch.place(nearest), "{tags}");
    }
}

#[test]
fn an_island_stays_if_it_is_sizeable_and_has_a_stop() {
    let drawing = "
a--------------------------------------------b
c------------------------d  e----f  gh



i----j  kl";
    let sketch = Sketch::drawn(100.0, drawing).streets("ab cd ef gh ij kl");
    let on_own_island = |stops: &str| {
        let town = sketch.clone().stops(stops).build();
        let is_kept = |&node: &char| {
            town.network.snap(sketch.place(node)).is_some_and(|snap| snap.offset_m() < 1.0)
        };
        "acegik".chars().filter(is_kept).collect::<String>()
    };
    assert_eq!(on_own_island(""), "a");
    assert_eq!(on_own_island("cegi"), "aci");
    assert_eq!(on_own_island("k"), "ai");
}

#[test]
fn what_only_a_bike_reaches_is_kept_but_not_snapped_to() {
    let sketch = Sketch::drawn(100.0, "a---------b\nc-d-e-----f").streets("ab de");
    let cycleway = "highway=cycleway foot=no";
    let town = sketch.way("acd", cycleway).way("efb", cycleway).build();
    assert_eq!(town.network.segments.len(), 4);
    assert_eq!(town.walk('d', 'a'), Some(100 + 200));
}

#[test]
fn places_on_one_street_are_joined_directly() {
    let town = Sketch::drawn(10.0, " P\na---b\n    |Q\n    |\n    c").streets("abc").build();
    assert_eq!((town.walk('P', 'Q'), town.walk('P', 'P')), (Some(10 + 40 + 10), Some(0)));
    let [from, to] = ['Q', 'P'].map(|node| town.network.snap(town.sketch.place(node)).unwrap());
    let corner = town.sketch.place('b');
    assert_eq!(
        town.network.path_between(&from, &to, StreetMode::Walk).points,
        [from.place, from.point, corner, to.point, to.place]
    );
    for (end, _) in town.network.walks_from(&to) {
        let path = town.network.path_to_vertex(&to, end, StreetMode::Walk).points;
        assert_eq!((path[0], path[path.len() - 1]), (to.place, town.network.coords[end]));
    }
}

#[test]
fn the_index_finds_what_a_scan_of_all_streets_finds() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut anywhere = || at(rng.f64() * 5000.0, rng.f64() * 5000.0);
    let mut sketch = Sketch::default();
    let names: Vec<char> = ('\u{4e00}'..).take(400).collect();
    sketch.nodes.extend(names.iter().map(|&name| (name, (anywhere(), String::new()))));
    for (at, &name) in names.iter().enumerate().skip(1) {
        let metres = |other: &&char| sketch.place(**other).metres_to(sketch.place(name)) as u32;
        let nearest = names[..at].iter().min_by_key(metres).unwrap();
        sketch = sketch.streets(&format!("{name}{nearest}"));
    }
    let network = sketch.stops(&String::from_iter(&names[..20])).build().network;
    let streets = || network.segments.ids().filter(|&it| network.roles[it] == Role::STREET);
    for _ in 0..200 {
        let (place, window) = (anywhere(), BoundingBox::around([anywhere(), anywhere()]));
        let squared = |street| network.course(street).nearest(&Plane::at(place), |_| true).1;
        let nearest = streets().min_by(|&a, &b| squared(a).total_cmp(&squared(b)));
        assert_eq!(network.snap(place).map(|snap| snap.segment), nearest);
        let within = streets()
            .filter(|&it| BoundingBox::around(network.course(it).points()).overlaps(window));
        assert_eq!(network.streets_within(window), within.collect::<Vec<_>>());
    }
}

#[test]
fn a_rail_stop_is_linked_to_its_platform_and_a_bus_stop_to_the_street() {
    let drawing = "
    p---------q
    | S     t |
    s---------r
a-----------u-----b";
    let secs = |level: &str, kind| {
        let sketch = Sketch::drawn(4.0, drawing).streets("aub").way("ut", "highway=steps");
        let mut sketch = sketch.way("pqrsp", &format!("railway=platform {level}")).stops("Sa");
        sketch.platform_kinds = vec![kind];
        between_stops(&sketch.build(), 1, 0, StreetMode::Walk).unwrap()
    };
    // To the steps, up them, and straight along the platform.
    let (by_the_steps, from_below) = (1 + 48 + 8 + 24 + 4, 1 + 24 + 8);
    for level in ["bridge=viaduct layer=1", "level=-2", "layer=1 train=yes"] {
        assert_eq!(secs(level, Profile::FOR_TRAINS), by_the_steps, "{level}");
        assert_eq!(secs(level, 0), from_below, "{level}");
    }
    assert_eq!(secs("level=-2 subway=yes", Profile::FOR_TRAMS), from_below);
}

#[test]
fn no_link_crosses_a_river_while_a_street_lies_on_the_near_bank() {
    let drawing = "
  a-------------b
e-----------------f
g-----------------h
  |       S
  |
  |
  |
  c-------------d";
    let linked_to = |ways: &str, water: &str, tags: &str| {
        let town = Sketch::drawn(10.0, drawing).streets(ways).way(water, tags).stops("S").build();
        let snap = town.network.snap(town.sketch.place('S')).unwrap();
        let link = town.network.edges(StreetMode::Walk).find(|it| it.0 == VertexId(0)).unwrap();
        assert_eq!(link.2, snap.offset_m().round() as Secs);
        link.2
    };
    assert_eq!(linked_to("bacd", "gh", "waterway=canal"), 40);
    assert_eq!(linked_to("bacd", "efhge", "natural=water water=river"), 40);
    assert_eq!(linked_to("bacd", "gh", "waterway=river tunnel=culvert"), 30);
    assert_eq!(linked_to("bacd", "gh", "waterway=ditch"), 30);
    assert_eq!(linked_to("ab", "gh", "waterway=river"), 30);
}

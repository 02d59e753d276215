use fastrand::Rng;
use geo::{Contains, LineString, MultiPolygon, Point, Polygon, Relate, Validation, Winding};

use super::depths::Depths;
use super::drawing::{Drawn, draw};
use super::lattice::{Lattice, Patch};
use super::thinning::{TOLERANCE, thin};
use crate::model::{BoundingBox, Coord, Id, VertexId};
use crate::route::{Endpoint, Interrupt};
use crate::testing::{Town, for_each_town};

/// As another program reads it.
fn read_back(area: &Drawn) -> MultiPolygon {
    let text = serde_json::to_string(&area.polygons).unwrap();
    let polygons: Vec<Vec<Vec<[f64; 2]>>> = serde_json::from_str(&text).unwrap();
    let polygon = |rings: Vec<Vec<[f64; 2]>>| {
        assert!(rings.iter().all(|ring| ring.len() >= 4 && ring.first() == ring.last()));
        let mut rings = rings.into_iter().map(LineString::from);
        Polygon::new(rings.next().unwrap(), rings.collect())
    };
    polygons.into_iter().map(polygon).collect()
}

/// Of areas that should be valid, and of which each should cover the next.
fn faults<'a>(areas: impl IntoIterator<Item = &'a Drawn>) -> Vec<String> {
    let areas = Vec::from_iter(areas.into_iter().map(read_back));
    let mut faults = Vec::new();
    for (number, area) in areas.iter().enumerate() {
        faults.extend(area.check_validation().err().map(|fault| format!("{number}: {fault}")));
        let is_wound =
            |it: &Polygon| it.exterior().is_ccw() && it.interiors().iter().all(Winding::is_cw);
        if !area.iter().all(is_wound) {
            faults.push(format!("{number} is wound the wrong way"));
        }
        if areas.get(number + 1).is_some_and(|next| !area.relate(next).is_contains()) {
            faults.push(format!("{number} does not contain the next"));
        }
    }
    faults
}

fn lattice_at(lat: f64, lon: f64) -> Lattice {
    let origin = Coord::from_degrees(lat, lon).unwrap();
    Lattice::new(origin, BoundingBox::around([origin]))
}

/// Discs that grow by nothing, a hair or much give shared outlines, near misses, saddles and specks.
#[test]
fn growing_discs_give_valid_areas_that_contain_each_other() {
    let (mut holes, mut corners_before, mut corners_after) = (0, 0, 0);
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let lattice = lattice_at(rng.f64() * 160.0 - 80.0, rng.f64() * 340.0 - 170.0);
        let largest = [0.6, 1.0, 2.0][seed as usize % 3];
        let disc = |_| {
            let node = [(); 2].map(|()| rng.i32(0..10));
            let is_on_node = rng.bool();
            let centre =
                node.map(|at| f64::from(at) + if is_on_node { 0.0 } else { rng.f64() - 0.5 });
            (node, centre, [1e-6, 1.0, rng.f64()][rng.usize(..3)] * largest)
        };
        let mut discs = Vec::from_iter((0..(30.0 / largest) as usize).map(disc));
        let mut depths = Depths::around(discs.iter().map(|disc| disc.0), 4.0);
        let mut areas: Vec<Vec<Patch>> = Vec::new();
        for _ in 0..3 {
            for (node, centre, radius) in &mut discs {
                depths.add_disc(*node, *centre, *radius);
                *radius += [0.0, 0.0, 0.0, 0.005, 0.05, 0.5][rng.usize(..6)];
            }
            areas.insert(0, depths.outline(&lattice).unwrap());
        }
        let corners = |areas: &[Vec<Patch>]| areas.iter().flatten().flatten().flatten().count();
        let traced = Vec::from_iter(areas.iter().map(|it| Drawn::new(&lattice, it)));
        let traced_corners = corners(&areas);
        thin(&lattice, areas.iter_mut().flatten().flatten().collect()).unwrap();
        let thinned = Vec::from_iter(areas.iter().map(|it| Drawn::new(&lattice, it)));
        assert_eq!(faults(&thinned), [""; 0], "seed {seed}");

        // An edge is at most a cell's diagonal.
        let most = traced_corners as f64 * 1.5 * TOLERANCE * lattice.cell_m.powi(2);
        let moved = traced.iter().zip(&thinned).map(|(a, b)| a.square_metres - b.square_metres);
        assert!(moved.map(f64::abs).sum::<f64>() < most, "seed {seed}");
        holes += areas.iter().flatten().map(|patch| patch.len() - 1).sum::<usize>();
        corners_before += traced_corners;
        corners_after += corners(&areas);
    }
    assert!(holes > 100 && corners_after < corners_before * 9 / 10, "{holes} {corners_after}");
}

#[test]
fn longer_limits_and_earlier_times_contain_the_others_and_the_origin() {
    for_each_town(17_000, 8, |world, rng| {
        let (network, from) = (&world.network, world.random_endpoint(rng));
        let mut early = Vec::from_iter(
            VertexId::below(network.coords.len()).map(|vertex| (vertex, rng.i32(1..900))),
        );
        let mut late = Vec::from_iter(early.iter().map(|&(at, secs)| (at, secs + rng.i32(0..90))));
        let origin = match &from {
            Endpoint::Street(snap) => snap.place,
            Endpoint::Vertices(all) => {
                (early[all[0].index()].1, late[all[0].index()].1) = (0, 0);
                network.coords[all[0]]
            }
        };
        let areas = draw(network, &from, &[early, late], &[480, 420, 60]).unwrap();
        let (early, late) = (&areas[0], &areas[1]);
        let mut found = faults([&early[0], &early[1], &late[1], &late[2]]);
        found.extend(faults([&early[0], &late[0], &late[1]]));
        if !read_back(&late[2]).contains(&Point::new(origin.lon_degrees(), origin.lat_degrees())) {
            found.push("the origin is outside".into());
        }
        found
    });
}

#[test]
fn a_ring_of_discs_has_its_size_its_hole_and_the_island_in_that() {
    let lattice = lattice_at(60.0, -30.0);
    let mut depths = Depths::around([[-20, -20], [20, 20]].into_iter(), 6.0);
    for degrees in 0..360 {
        let (sin, cos) = f64::from(degrees).to_radians().sin_cos();
        let centre = [20.0 * cos, 20.0 * sin];
        depths.add_disc(centre.map(|at| at.round() as i32), centre, 4.0);
    }
    depths.add_disc([0, 0], [0.0, 0.0], 6.0);
    let area = Drawn::new(&lattice, &depths.outline(&lattice).unwrap());
    assert_eq!(Vec::from_iter(area.polygons.iter().map(Vec::len)), [2, 1]);
    let exact = std::f64::consts::PI * f64::from(24 * 24 - 16 * 16 + 6 * 6) * 25.0 * 25.0;
    assert!((area.square_metres / exact - 1.0).abs() < 0.005, "{}", area.square_metres);
}

#[test]
fn drawing_stops_when_it_is_interrupted() {
    let (world, raised) = (Town::new().streets("O-----T").build(), Interrupt::default());
    let origin = world.vertex("O");
    let from = Endpoint::Vertices(vec![origin]);
    let areas = || draw(&world.network, &from, &[vec![(origin, 0)]], &[600]);
    raised.raise();
    assert!(raised.heed(areas).is_err());
    assert!(areas().unwrap()[0][0].square_metres > 0.0);
}

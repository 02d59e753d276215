//! All areas of one origin.

use super::depths::Depths;
use super::lattice::{Lattice, Patch, Ring, degrees};
use super::surface::Surface;
use super::thinning::thin;
use crate::error::Result;
use crate::model::{BoundingBox, Network, Secs, VertexId};
use crate::query::geojson::Position;
use crate::route::{Endpoint, interrupt};

/// How far from a street a place still counts as reached.
const OFF_STREET_M: f64 = 150.0;

/// An area as GeoJSON has it.
#[derive(Debug, Clone, Default)]
pub struct Drawn {
    pub polygons: Vec<Vec<Vec<Position>>>,
    pub square_metres: f64,
}

/// An area for each list of `reached` and, within that, for each of `limits`. It covers those of
/// shorter limits and of later lists.
pub fn draw(
    network: &Network,
    from: &Endpoint,
    reached: &[Vec<(VertexId, Secs)>],
    limits: &[Secs],
) -> Result<Vec<Vec<Drawn>>> {
    let (origin, start) = match from {
        Endpoint::Street(snap) => (snap.place, Some(snap)),
        Endpoint::Vertices(all) => (network.coords[all[0]], None),
    };
    let coords = reached.iter().flatten().map(|&(vertex, _)| network.coords[vertex]);
    let bounds = BoundingBox::around(coords.chain([origin]));
    let lattice = Lattice::new(origin, bounds);
    let surfaces =
        reached.iter().map(|times| Surface::new(network, &lattice, bounds, start, times));
    let surfaces = surfaces.collect::<Result<Vec<_>>>()?;

    let widest = (OFF_STREET_M / lattice.cell_m).max(1.0);
    let cells_per_s = network.walk_kmh / 3.6 / lattice.cell_m;
    let mut areas = vec![Vec::new(); surfaces.len()];
    for &limit in limits {
        let samples = surfaces.iter().flat_map(|surface| surface.within(limit));
        let mut depths = Depths::around(samples.map(|(node, _)| node), widest);
        // The discs of later lists stay, as each list has its samples at other points.
        for (surface, areas) in surfaces.iter().zip(&mut areas).rev() {
            for (node, sample) in surface.within(limit) {
                interrupt::check()?;
                let radius = (f64::from(limit) - sample.secs) * cells_per_s;
                depths.add_disc(node, sample.at, radius.min(widest));
            }
            areas.push(depths.outline(&lattice)?);
        }
    }
    thin(&lattice, areas.iter_mut().flatten().flatten().flatten().collect())?;
    let written =
        |areas: &Vec<Vec<Patch>>| areas.iter().map(|it| Drawn::new(&lattice, it)).collect();
    Ok(areas.iter().map(written).collect())
}

impl Drawn {
    pub(super) fn new(lattice: &Lattice, patches: &[Patch]) -> Self {
        let closed = |ring: &Ring| ring.iter().chain(&ring[..1]).map(|&at| degrees(at)).collect();
        Self {
            polygons: patches.iter().map(|rings| rings.iter().map(closed).collect()).collect(),
            square_metres: patches.iter().flatten().map(|ring| lattice.square_metres(ring)).sum(),
        }
    }
}

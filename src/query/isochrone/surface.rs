//! When the streets are reached, at about one point in each cell.

use rustc_hash::FxHashMap;

use super::lattice::Lattice;
use crate::error::Result;
use crate::model::{
    BoundingBox, Coord, NEVER, Network, Secs, Snap, StreetMode, VertexId, metres_apart, point_along,
};
use crate::route::interrupt;

#[derive(Clone, Copy)]
pub struct Sample {
    /// In cells.
    pub at: [f64; 2],
    pub secs: f64,
}

pub struct Surface<'a> {
    lattice: &'a Lattice,
    /// The earliest of the samples to which each node is the nearest.
    samples: FxHashMap<[i32; 2], Sample>,
}

impl<'a> Surface<'a> {
    /// `reached` has the seconds until each vertex is reached on foot, and `bounds` holds them all.
    pub fn new(
        network: &Network,
        lattice: &'a Lattice,
        bounds: BoundingBox,
        start: Option<&Snap>,
        reached: &[(VertexId, Secs)],
    ) -> Result<Self> {
        let mut surface = Self { lattice, samples: FxHashMap::default() };
        if let Some(snap) = start {
            surface.add(lattice.locate(snap.place), 0.0);
            for (vertex, secs) in network.walks_from(snap) {
                let path = network.path_to_vertex(snap, vertex, StreetMode::Walk);
                surface.walk(path.points.into_iter(), Some(0), secs);
            }
        }
        let mut times = FxHashMap::with_capacity_and_hasher(reached.len(), Default::default());
        for &(vertex, secs) in reached {
            interrupt::check()?;
            times.insert(vertex, secs);
            surface.add(lattice.locate(network.coords[vertex]), secs.into());
        }
        for street in network.streets_within(bounds) {
            interrupt::check()?;
            let (segment, points) = (&network.segments[street], network.course(street).points());
            let [first, last] = segment.ends.map(|end| times.get(&end).copied());
            surface.walk(points.clone(), first, segment.walk[0]);
            surface.walk(points.rev(), last, segment.walk[1]);
        }
        Ok(surface)
    }

    pub fn within(&self, limit: Secs) -> impl Iterator<Item = ([i32; 2], Sample)> {
        let samples = self.samples.iter().map(|(&node, &sample)| (node, sample));
        samples.filter(move |(_, sample)| sample.secs <= f64::from(limit))
    }

    /// Samples a course that is entered at `start` and takes `duration`.
    fn walk(&mut self, course: impl Iterator<Item = Coord>, start: Option<Secs>, duration: Secs) {
        let Some(start) = start.filter(|_| duration < NEVER) else { return };
        let points: Vec<_> = course.map(|at| self.lattice.locate(at)).collect();
        let length = |leg: &[[f64; 2]]| metres_apart(leg[0], leg[1]);
        let pace = f64::from(duration) / points.windows(2).map(length).sum::<f64>().max(1e-3);
        let mut secs = f64::from(start);
        for leg in points.windows(2) {
            let cells = length(leg);
            let steps = cells.ceil();
            for step in 0..steps as u32 {
                let share = f64::from(step) / steps;
                self.add(point_along([leg[0], leg[1]], share), secs + share * cells * pace);
            }
            secs += cells * pace;
        }
    }

    fn add(&mut self, at: [f64; 2], secs: f64) {
        let node = at.map(|cells| (cells + 0.5).floor() as i32);
        let kept = self.samples.entry(node).or_insert(Sample { at, secs });
        if secs < kept.secs {
            *kept = Sample { at, secs };
        }
    }
}

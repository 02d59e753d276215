//! Leaves out the corners that hardly matter, in all areas at once.
//!
//! It is the method of Douglas and Peucker, under three rules that keep every ring simple and on
//! its side of every other:
//!
//! - A corner at which rings meet or part stays. So rings share a chain between such corners wholly
//!   or not at all, and what they share is thinned alike.
//! - A chain gives way to its chord only if no other corner lies in or on its convex hull. Another
//!   ring could then enter that hull only by crossing the chain.
//! - Each ring keeps three corners.

use rustc_hash::{FxHashMap, FxHashSet};

use super::lattice::{Corner, Lattice, Ring, leftness};
use crate::error::Result;
use crate::model::foot_on;
use crate::route::interrupt;

/// How far an outline may move, in cells.
pub const TOLERANCE: f64 = 0.1;

pub fn thin(lattice: &Lattice, rings: Vec<&mut Ring>) -> Result<()> {
    let (mut neighbours, mut pinned) = (FxHashMap::default(), FxHashSet::default());
    for ring in &rings {
        interrupt::check()?;
        pinned.extend(widest_triangle(ring));
        for (at, &corner) in ring.iter().enumerate() {
            let here = [ring.len() - 1, 1].map(|step| ring[(at + step) % ring.len()]);
            if *neighbours.entry(corner).or_insert(here) != here {
                pinned.insert(corner);
            }
        }
    }
    let corners = AllCorners::new(lattice, neighbours.into_keys());
    for ring in rings {
        ring.push(ring[0]);
        let (mut kept, mut start) = (Ring::new(), 0);
        for end in (1..ring.len()).filter(|&at| pinned.contains(&ring[at])) {
            interrupt::check()?;
            corners.thin_chain(&ring[start..=end], &mut kept);
            start = end;
        }
        *ring = kept;
    }
    Ok(())
}

/// The first corner, the farthest from it, and the farthest from those two.
fn widest_triangle(ring: &Ring) -> [Corner; 3] {
    let first = ring[0];
    let farthest = |distance: &dyn Fn(Corner) -> i64| {
        ring.iter().copied().max_by_key(|&corner| distance(corner)).unwrap_or(first)
    };
    let second = farthest(&|at| (0..2).map(|axis| i64::from(at[axis] - first[axis]).pow(2)).sum());
    [first, second, farthest(&|at| leftness([first, second], at).abs())]
}

/// Each corner of the unthinned rings once, by its band of latitude and then from west to east.
struct AllCorners {
    step: [i32; 2],
    sorted: Vec<(i32, Corner)>,
}

impl AllCorners {
    fn new(lattice: &Lattice, corners: impl Iterator<Item = Corner>) -> Self {
        let step = lattice.step;
        let mut sorted = Vec::from_iter(corners.map(|at| (at[1].div_euclid(step[1]), at)));
        sorted.sort_unstable();
        Self { step, sorted }
    }

    /// Adds what stays of `chain` to `kept`, without its last corner.
    fn thin_chain(&self, chain: &[Corner], kept: &mut Ring) {
        let mut pending = vec![chain];
        while let Some(chain) = pending.pop() {
            match self.farthest(chain) {
                Some((at, squared)) if squared > TOLERANCE.powi(2) || !self.is_alone(chain) => {
                    pending.extend([&chain[at..], &chain[..=at]]);
                }
                _ => kept.push(chain[0]),
            }
        }
    }

    /// The inner corner that is farthest from the chord, and the square of its distance in cells.
    fn farthest(&self, chain: &[Corner]) -> Option<(usize, f64)> {
        let in_cells = |at: Corner| {
            [0, 1].map(|axis| f64::from(at[axis] - chain[0][axis]) / f64::from(self.step[axis]))
        };
        let chord = [[0.0; 2], in_cells(chain[chain.len() - 1])];
        let distances = (1..chain.len() - 1).map(|at| (at, foot_on(chord, in_cells(chain[at])).1));
        distances.max_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// Whether its own are the only corners within both its box and its strip along the chord, which
    /// together hold its hull.
    fn is_alone(&self, chain: &[Corner]) -> bool {
        let chord = [chain[0], chain[chain.len() - 1]];
        let measures = |at: Corner| [at[0].into(), at[1].into(), leftness(chord, at)];
        let (mut low, mut high) = (measures(chain[0]), measures(chain[0]));
        for found in chain.iter().map(|&at| measures(at)) {
            low = [0, 1, 2].map(|i| low[i].min(found[i]));
            high = [0, 1, 2].map(|i| high[i].max(found[i]));
        }
        let [south, north] = [low[1], high[1]].map(|lat| (lat as i32).div_euclid(self.step[1]));
        let nearby = (south..=north).flat_map(|band| {
            let key = |&(band, at): &(i32, Corner)| (band, i64::from(at[0]));
            let first = self.sorted.partition_point(|entry| key(entry) < (band, low[0]));
            self.sorted[first..].iter().take_while(move |entry| key(entry) <= (band, high[0]))
        });
        let is_within = |found: &[i64; 3]| (0..3).all(|i| (low[i]..=high[i]).contains(&found[i]));
        nearby.map(|&(_, at)| measures(at)).filter(is_within).count() == chain.len()
    }
}

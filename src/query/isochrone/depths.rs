//! How deep each node lies within some discs, and the outline of those that lie within.
//!
//! The outline has one corner on each edge from a node inside to one outside, strictly between
//! the two. So no two rings touch, and none touches itself. Within a cell, the area is the convex
//! hull of the inside nodes and those corners. Raising a depth moves a corner only outwards, and so
//! the area of greater depths covers that of lesser ones.

use rustc_hash::FxHashMap;

use super::lattice::{Corner, Lattice, Patch, Ring};
use crate::error::Result;
use crate::route::interrupt;

/// In cells. A node is inside if its depth is positive.
const FAR_OUTSIDE: f32 = -1.0;

pub struct Depths {
    /// The node in the south-west.
    low: [i32; 2],
    width: usize,
    depths: Vec<f32>,
}

/// A node inside, and the step from it to one outside.
type Brink = [[i32; 2]; 2];

impl Depths {
    /// Has room for discs of up to `radius` cells at these nodes.
    pub fn around(nodes: impl Iterator<Item = [i32; 2]>, radius: f64) -> Self {
        let (low, high) = nodes.fold(([0; 2], [0; 2]), |(low, high), node| {
            let end =
                |pick: fn(i32, i32) -> i32, at: [i32; 2]| [0, 1].map(|i| pick(at[i], node[i]));
            (end(i32::min, low), end(i32::max, high))
        });
        let margin = spread(radius);
        let [width, height] = [0, 1].map(|axis| (high[axis] - low[axis] + 2 * margin + 1) as usize);
        Self { low: low.map(|at| at - margin), width, depths: vec![FAR_OUTSIDE; width * height] }
    }

    /// `node` is the nearest to `centre`.
    pub fn add_disc(&mut self, node: [i32; 2], centre: [f64; 2], radius: f64) {
        let (spread, radius) = (spread(radius), radius as f32);
        let [x, y] = [0, 1].map(|axis| (centre[axis] - f64::from(node[axis])) as f32);
        for row in -spread..=spread {
            let first = self.index([node[0] - spread, node[1] + row]);
            let (depths, north) = (&mut self.depths[first..], row as f32 - y);
            for (column, depth) in (-spread..spread + 1).zip(depths) {
                let east = column as f32 - x;
                *depth = depth.max(radius - (east * east + north * north).sqrt());
            }
        }
    }

    /// A sweep from the west meets each ring first from beyond it: an outer ring on the way in, and
    /// a hole on the way out of the patch that was last entered.
    pub fn outline(&self, lattice: &Lattice) -> Result<Vec<Patch>> {
        let (mut patches, mut patch_at) = (Vec::<Patch>::new(), FxHashMap::default());
        let mut current = 0;
        for (row, depths) in (self.low[1]..).zip(self.depths.chunks(self.width)) {
            interrupt::check()?;
            for (column, pair) in (self.low[0]..).zip(depths.windows(2)) {
                let (brink, enters) = match (pair[0] > 0.0, pair[1] > 0.0) {
                    (false, true) => ([[column + 1, row], [-1, 0]], true),
                    (true, false) => ([[column, row], [1, 0]], false),
                    _ => continue,
                };
                if let Some(&known) = patch_at.get(&brink) {
                    current = known;
                    continue;
                }
                if enters {
                    current = patches.len();
                    patches.push(Patch::new());
                }
                let brinks = self.ring_from(brink);
                let across_rows = brinks.iter().filter(|[_, out]| out[1] == 0);
                patch_at.extend(across_rows.map(|&brink| (brink, current)));
                let ring: Ring = brinks.iter().map(|&brink| self.corner(lattice, brink)).collect();
                patches[current].push(ring);
            }
        }
        Ok(patches)
    }

    /// Goes round with the inside on the left. Nodes that meet across a cell are joined.
    fn ring_from(&self, first: Brink) -> Vec<Brink> {
        let next = |&[node, out]: &Brink| {
            let ahead = [-out[1], out[0]];
            let (straight, across) = (plus(node, ahead), plus(plus(node, ahead), out));
            let next = match [across, straight].map(|node| self.depth(node) > 0.0) {
                [true, _] => [across, ahead.map(|step| -step)],
                [false, true] => [straight, out],
                [false, false] => [node, ahead],
            };
            (next != first).then_some(next)
        };
        std::iter::successors(Some(first), next).collect()
    }

    fn corner(&self, lattice: &Lattice, [node, out]: Brink) -> Corner {
        // In whole numbers, as a rounded quotient could shrink while the depths grow.
        let whole = |node| (self.depth(node) * 4096.0).ceil() as i64;
        let (inside, outside) = (whole(node), whole(plus(node, out)));
        let step = i64::from(lattice.step[usize::from(out[0] == 0)]);
        let offset = (step * inside / (inside - outside)).clamp(1, step - 1) as i32;
        plus(lattice.corner(node), out.map(|sign| sign * offset))
    }

    fn depth(&self, node: [i32; 2]) -> f32 {
        self.depths[self.index(node)]
    }

    fn index(&self, [column, row]: [i32; 2]) -> usize {
        (row - self.low[1]) as usize * self.width + (column - self.low[0]) as usize
    }
}

/// How many nodes from its own a disc bears on. The last of them is outside.
fn spread(radius: f64) -> i32 {
    radius.ceil() as i32 + 1
}

fn plus(a: [i32; 2], b: [i32; 2]) -> [i32; 2] {
    [a[0] + b[0], a[1] + b[1]]
}

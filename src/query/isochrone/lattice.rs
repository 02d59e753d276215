//! The grid on which all areas of one origin are drawn.

use crate::model::{BoundingBox, Coord, Plane};

const MIN_CELL_M: f64 = 25.0;

/// Cells grow so that a side of the grid has about this many at most.
const MAX_CELLS: f64 = 1000.0;

const PER_DEGREE: f64 = 1e6;

/// Longitude and latitude in millionths of a degree.
pub type Corner = [i32; 2];

/// Its last corner leads back to its first, and the inside is on its left.
pub type Ring = Vec<Corner>;

/// An outer ring, and then its holes.
pub type Patch = Vec<Ring>;

/// Its nodes are corners. Lengths are counted in cells, which are square to a fraction of a percent.
pub struct Lattice {
    origin: Corner,
    pub step: [i32; 2],
    pub cell_m: f64,
    /// The length of a millionth of a degree, east and north.
    unit_m: [f64; 2],
}

impl Lattice {
    /// `origin` is a node, so that no area is too small to be seen.
    pub fn new(origin: Coord, bounds: BoundingBox) -> Self {
        let middle = bounds.middle();
        let plane = Plane::at(middle);
        let [east, north] = plane.project(bounds.max);
        let cell_m = MIN_CELL_M.max(2.0 * east.max(north) / MAX_CELLS);
        let unit_m = plane.project(Coord { lat: middle.lat + 10, lon: middle.lon + 10 });
        // At a pole, a degree east has no length.
        let step = unit_m.map(|metres| (cell_m / metres.max(unit_m[1] / 100.0)).round() as i32);
        Self { origin: millionths(origin).map(|at| at.round() as i32), step, cell_m, unit_m }
    }

    /// In cells east and north of the origin.
    pub fn locate(&self, at: Coord) -> [f64; 2] {
        let at = millionths(at);
        [0, 1].map(|axis| (at[axis] - f64::from(self.origin[axis])) / f64::from(self.step[axis]))
    }

    pub fn corner(&self, node: [i32; 2]) -> Corner {
        [0, 1].map(|axis| self.origin[axis] + node[axis] * self.step[axis])
    }

    /// Negative for a hole.
    pub fn square_metres(&self, ring: &Ring) -> f64 {
        let twice: i64 = ring.windows(2).map(|edge| leftness([ring[0], edge[0]], edge[1])).sum();
        twice as f64 / 2.0 * self.unit_m[0] * self.unit_m[1]
    }
}

fn millionths(at: Coord) -> [f64; 2] {
    [at.lon_degrees(), at.lat_degrees()].map(|degrees| degrees * PER_DEGREE)
}

pub fn degrees(corner: Corner) -> [f64; 2] {
    corner.map(|units| f64::from(units) / PER_DEGREE)
}

/// How far `at` lies to the left of a line, times the line's length. It is exact.
pub fn leftness([from, to]: [Corner; 2], at: Corner) -> i64 {
    let [along, across] = [to, at].map(|end| [0, 1].map(|axis| i64::from(end[axis] - from[axis])));
    along[0] * across[1] - along[1] * across[0]
}

//! Lower bounds on travel time that hold at any time of day.

use super::{Direction, IdVec, NodeId, RouteId, Secs, Timetable};

stored! {
    /// The nodes of both cores are grouped into cells. No journey from a node of one cell to a node
    /// of another is shorter than the table says, whichever operators are used. Cells of the
    /// cycling core stand for travellers with a bike.
    pub struct Bounds {
        pub walking_cells: IdVec<NodeId, u16>,
        pub cycling_cells: IdVec<NodeId, u16>,
        pub cell_count: u32,
        /// Row `c`: from each cell to cell `c`, in [`Bounds::UNIT`]s.
        pub to: Vec<u16>,
        /// Row `c`: from cell `c` to each cell.
        pub from: Vec<u16>,
    }
}

impl Bounds {
    pub const UNIT: Secs = 2;
}

stored! {
    /// The same for the nodes of `Expansion::top`, and for each number of trips.
    pub struct TripBounds {
        /// A port is in the cell of its stop.
        pub cells: IdVec<NodeId, u16>,
        pub cell_count: u32,
        /// Row `c * LEVELS + k`: from each cell to cell `c` with at most `k` trips, in
        /// [`Bounds::UNIT`]s. See also the two last levels.
        pub to: Vec<u16>,
        /// The same from cell `c` to each cell.
        pub from: Vec<u16>,
        /// The longest buffer that the times include for a trip.
        pub buffer: Secs,
        /// A route is a *trunk* when its stops are this far apart on average.
        pub trunk_hop_m: f64,
    }
}

impl TripBounds {
    /// The level for any number of trips.
    pub const ANY: usize = 6;
    /// The level for any number of trips, but none on a trunk.
    pub const LOCAL: usize = 7;
    pub const LEVELS: usize = 8;

    /// Between a cell and all, from it for a search that goes forwards.
    #[inline]
    pub fn row(&self, way: Direction, cell: u16, level: usize) -> &[u16] {
        let (times, count) = (
            if way == Direction::Forward { &self.from } else { &self.to },
            self.cell_count as usize,
        );
        &times[(usize::from(cell) * Self::LEVELS + level) * count..][..count]
    }

    /// Whether a route's hops are at least a `share` of those of a trunk.
    pub fn is_trunk(&self, timetable: &Timetable, route: RouteId, share: f64) -> bool {
        let (hops, coords) = (timetable.calls[route].windows(2), &timetable.stops.sites.coords);
        let least = share * self.trunk_hop_m * hops.len() as f64;
        hops.map(|hop| coords[hop[0].stop].metres_to(coords[hop[1].stop])).sum::<f64>() >= least
    }
}

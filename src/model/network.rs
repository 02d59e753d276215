//! The unexpanded, uncontracted network: streets with stops and docks linked in.

use super::{Coord, IdVec, Lists, NEVER, OperatorId, Secs, SegmentId, Texts, VertexId};

ids! {
    DockId,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Walk,
    Bike,
}

record! {
    /// A stretch of street. Durations are at least 1, or [`NEVER`]; index 0 is from `ends[0]` to
    /// `ends[1]` and index 1 is the way back. Two segments can join the same vertices.
    pub struct Segment {
        pub ends: [VertexId; 2],
        pub walk: [Secs; 2],
        pub bike: [Secs; 2],
    }
}

impl Segment {
    pub fn secs(&self, mode: Mode) -> [Secs; 2] {
        match mode {
            Mode::Walk => self.walk,
            Mode::Bike => self.bike,
        }
    }
}

record! {
    /// Where bikes of one operator are picked up and dropped off. No two docks share a vertex, and
    /// none is at a stop's vertex.
    pub struct Dock {
        pub vertex: VertexId,
        pub operator: OperatorId,
        /// At least 1.
        pub pickup: Secs,
        /// At least 1.
        pub dropoff: Secs,
    }
}

stored! {
    pub struct BikeSharing {
        /// Unique: a brand's local systems are told apart.
        pub operator_names: Texts<OperatorId>,
        pub operator_brands: Texts<OperatorId>,
        /// Sorted by vertex.
        pub docks: IdVec<DockId, Dock>,
        pub dock_names: Texts<DockId>,
        /// `GBFS_ID:STATION_ID` for a dock from GBFS, else empty.
        pub dock_live_ids: Texts<DockId>,
    }
}

stored! {
    pub struct Network {
        /// Stops come first: stop `n` is vertex `n`.
        pub coords: IdVec<VertexId, Coord>,
        pub segments: IdVec<SegmentId, Segment>,
        /// The bends of each segment between its ends, from `ends[0]` on.
        pub bends: Lists<SegmentId, Coord>,
        pub bikes: BikeSharing,
    }
}

impl Network {
    pub fn vertex_count(&self) -> usize {
        self.coords.len()
    }

    pub fn operator_count(&self) -> usize {
        self.bikes.operator_names.len()
    }

    /// Every directed edge that `mode` can use, as `(from, to, duration)`.
    pub fn edges(&self, mode: Mode) -> impl Iterator<Item = (VertexId, VertexId, Secs)> + Clone {
        self.segments.iter().flat_map(move |segment| {
            let ([a, b], [there, back]) = (segment.ends, segment.secs(mode));
            [(a, b, there), (b, a, back)].into_iter().filter(|edge| edge.2 < NEVER)
        })
    }
}

//! The unexpanded, uncontracted network: streets with stops and docks linked in.

mod areas;
mod barriers;
mod course;
mod disjoint_sets;
mod mode;
mod obstacles;
mod sharing;
mod slope;
mod slowing;
mod snap;
mod squares;
mod street_index;
mod zones;

pub use areas::*;
pub use barriers::*;
pub use course::*;
pub use disjoint_sets::*;
pub use mode::*;
pub use obstacles::*;
pub use sharing::*;
pub use slope::*;
pub use slowing::*;
pub use snap::*;
pub use squares::*;
pub use street_index::*;
pub use zones::{DockId, Matter, Zone};

use super::columns::Derived;
use super::{
    BoundingBox, Coord, EntranceSigns, Id, IdVec, Lists, NEVER, OperatorId, Secs, SegmentId,
    VertexId,
};

record! {
    /// A stretch of street. Durations are at least 1, or [`NEVER`]; index 0 is from `ends[0]` to
    /// `ends[1]` and index 1 is the way back. Two segments can join the same vertices, but none
    /// is a loop.
    pub struct Segment {
        pub ends: [VertexId; 2],
        pub walk: [Secs; 2],
        pub bike: [Secs; 2],
    }
}

impl Segment {
    pub fn reversed(mut self) -> Self {
        self.ends.reverse();
        self.walk.reverse();
        self.bike.reverse();
        self
    }
}

record! {
    /// What a segment is to a place that looks for a street.
    pub struct Role {
        code: u8,
    }
}

impl Role {
    pub const STREET: Self = Self { code: 0 };
    /// Second choice: a place is seldom on its level, or it is shut at some hours.
    pub const TUNNEL_OR_BRIDGE: Self = Self { code: 1 };
    /// A street that cannot be entered on foot.
    pub const OUT_OF_REACH: Self = Self { code: 2 };
    /// The way to a stop, an entrance or a dock, or a feed's footpath or passage.
    pub const LINK: Self = Self { code: 3 };
}

stored! {
    pub struct Network {
        /// Stops come first: stop `n` is vertex `n`.
        pub coords: IdVec<VertexId, Coord>,
        /// Sorted by their ends, of which the lower comes first.
        pub segments: IdVec<SegmentId, Segment>,
        /// The bends of each segment between its ends, from `ends[0]` on.
        pub bends: Lists<SegmentId, Coord>,
        pub roles: IdVec<SegmentId, Role>,
        pub index: StreetIndex,
        /// The speed between a place and its street.
        pub walk_kmh: f64,
        pub bikes: BikeSharing,
        pub barriers: Barriers,
        pub entrances: EntranceSigns,
        /// In place of each segment's `bike`, and [`NEVER`] just where that is. Empty if no operator's
        /// bikes are electric, or if they are as fast as others everywhere.
        pub electric_secs: IdVec<SegmentId, [Secs; 2]>,
        /// A list for each segment, or without elevation none at all.
        pub heights: Lists<SegmentId, Height>,
        /// Those on the ground, with their vertices that a place may walk to.
        pub squares: Squares,
        pub obstacles: Obstacles,
        /// For each vertex, how many segments have a lower first end.
        pub first_segments: Derived<Vec<u32>>,
    }
}

impl Network {
    pub fn vertex_count(&self) -> usize {
        self.coords.len()
    }

    pub fn operator_count(&self) -> usize {
        self.bikes.operator_names.len()
    }

    /// How an operator's bikes travel. `NONE` stands for a bike of one's own.
    pub fn riding_mode(&self, lender: OperatorId) -> StreetMode {
        let has_own_times = !self.electric_secs.is_empty() && self.bikes.is_electric(lender);
        if has_own_times { StreetMode::ElectricBike } else { StreetMode::Bike }
    }

    /// There and back.
    pub fn secs(&self, segment: SegmentId, mode: StreetMode) -> [Secs; 2] {
        match (mode, self.electric_secs.get(segment.index())) {
            (StreetMode::Walk, _) => self.segments[segment].walk,
            (StreetMode::ElectricBike, Some(&secs)) => secs,
            _ => self.segments[segment].bike,
        }
    }

    /// Every directed edge that `mode` can use, as `(from, to, duration)`.
    pub fn edges(
        &self,
        mode: StreetMode,
    ) -> impl Iterator<Item = (VertexId, VertexId, Secs)> + Clone {
        self.segments.entries().flat_map(move |(id, segment)| {
            let ([a, b], [there, back]) = (segment.ends, self.secs(id, mode));
            [(a, b, there), (b, a, back)].into_iter().filter(|edge| edge.2 < NEVER)
        })
    }

    pub fn course(&self, segment: SegmentId) -> Course<'_> {
        let ends = self.segments[segment].ends.map(|end| self.coords[end]);
        Course { ends, bends: &self.bends[segment] }
    }

    pub fn relief(&self, segment: SegmentId) -> Relief<'_> {
        Relief::of(&self.heights, segment, self.course(segment).metres())
    }

    /// The segments that join two vertices.
    #[inline]
    pub fn segments_between(&self, [a, b]: [VertexId; 2]) -> impl Iterator<Item = SegmentId> {
        let (firsts, ends) = (self.first_segments(), [a.min(b), a.max(b)]);
        let own = firsts[ends[0].index()] as usize..firsts[ends[0].index() + 1] as usize;
        let before = (*self.segments)[own.clone()].partition_point(|it| it.ends[1] < ends[1]);
        own.skip(before).map(SegmentId::new).take_while(move |&it| self.segments[it].ends == ends)
    }

    fn first_segments(&self) -> &[u32] {
        self.first_segments.0.get_or_init(|| {
            let mut firsts = vec![0; self.vertex_count() + 1];
            self.segments.iter().for_each(|segment| firsts[segment.ends[0].index() + 1] += 1);
            (1..firsts.len()).for_each(|vertex| firsts[vertex] += firsts[vertex - 1]);
            firsts
        })
    }

    /// By the fastest edge between each two neighbours.
    pub fn path_through(&self, vertices: &[VertexId], mode: StreetMode) -> StreetPath {
        // Apart from the rest, the lookups wait for memory side by side.
        let fastest = |ends: &[VertexId]| {
            let secs = |&segment: &_| self.secs(segment, mode)[usize::from(ends[0] > ends[1])];
            self.segments_between([ends[0], ends[1]]).min_by_key(secs)
        };
        let segments = Vec::from_iter(vertices.windows(2).map(fastest));
        let bends: usize = segments.iter().flatten().map(|&it| self.bends[it].len()).sum();
        let mut path = StreetPath::level(Vec::with_capacity(vertices.len() + bends));
        path.points.extend(vertices.first().map(|&first| self.coords[first]));
        for (ends, segment) in vertices.windows(2).zip(segments) {
            if let Some(segment) = segment {
                self.follow(segment, ends[0] < ends[1], &mut path);
            }
            path.points.push(self.coords[ends[1]]);
        }
        path
    }

    /// Adds the bends and the climb of a whole segment.
    fn follow(&self, segment: SegmentId, forwards: bool, path: &mut StreetPath) {
        match forwards {
            true => path.points.extend(&self.bends[segment]),
            false => path.points.extend(self.bends[segment].iter().rev()),
        }
        if !self.heights.items().is_empty() {
            let climb = self.relief(segment).climb(if forwards { [0.0, 1.0] } else { [1.0, 0.0] });
            path.climb = [0, 1].map(|way| path.climb[way] + climb[way]);
        }
    }

    /// From one spot of a segment to a later one.
    fn path_along(&self, segment: SegmentId, spots: [Spot; 2]) -> StreetPath {
        let course = self.course(segment);
        let points = course.between(spots[0], spots[1]).points().collect();
        if self.heights.items().is_empty() {
            return StreetPath::level(points);
        }
        StreetPath {
            points,
            climb: self.relief(segment).climb(spots.map(|it| course.share_until(it))),
        }
    }

    /// The streets whose bounding boxes overlap `window`, in ascending order.
    pub fn streets_within(&self, window: BoundingBox) -> Vec<SegmentId> {
        let mut found = self.index.candidates_within(window);
        found.retain(|&segment| self.street_bounds(segment).overlaps(window));
        found
    }

    /// The box around all streets.
    pub fn extent(&self) -> BoundingBox {
        self.index.extent()
    }

    /// Completes a network whose segments are final.
    pub fn indexed(self) -> Self {
        let index = StreetIndex::new(self.segments.len(), |segment| self.street_bounds(segment));
        Self { index, ..self }
    }

    fn street_bounds(&self, segment: SegmentId) -> BoundingBox {
        match self.roles[segment] {
            Role::LINK => BoundingBox::EMPTY,
            _ => BoundingBox::around(self.course(segment).points()),
        }
    }

    /// A network of straight streets, given in any order and direction.
    #[cfg(test)]
    pub fn from_parts(
        coords: IdVec<VertexId, Coord>,
        mut segments: Vec<Segment>,
        bikes: BikeSharing,
        walk_kmh: f64,
    ) -> Self {
        for segment in segments.iter_mut().filter(|segment| segment.ends[0] > segment.ends[1]) {
            *segment = segment.reversed();
        }
        segments.sort();
        let role = |segment: &Segment| match segment.walk {
            [NEVER, NEVER] => Role::OUT_OF_REACH,
            _ => Role::STREET,
        };
        let roles = segments.iter().map(role).collect();
        let bends = segments.iter().map(|_| []).collect();
        let (segments, index) = (segments.into(), StreetIndex::default());
        Self { coords, segments, bends, roles, index, walk_kmh, bikes, ..Self::default() }.indexed()
    }
}

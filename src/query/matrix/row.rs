//! The travel times from one origin.

use crate::error::Result;
use crate::model::MAX_JOURNEY_LIMIT;
use crate::route::Reached;

const TRIP_BITS: u32 = 10;
const MOST_TRIPS: u32 = (1 << TRIP_BITS) - 1;
const _: () = assert!((MAX_JOURNEY_LIMIT as u32) < u32::MAX >> TRIP_BITS);

/// Seconds above a number of trips, or no journey.
#[derive(Debug, Clone, Copy, PartialEq, Eq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub struct PackedTime(u32);

impl PackedTime {
    pub const NONE: Self = Self(u32::MAX);

    pub fn of(reached: Option<Reached>) -> Self {
        reached
            .map_or(Self::NONE, |it| Self((it.secs as u32) << TRIP_BITS | it.trips.min(MOST_TRIPS)))
    }
}

/// The rows of a matrix, in order. Whoever reads them stops at the first error.
pub type MatrixRows<'a> = &'a mut dyn Iterator<Item = Result<MatrixRow>>;

/// From one origin to every destination.
#[derive(Debug, Clone)]
pub struct MatrixRow {
    pub(super) origin: usize,
    /// The percentiles of one destination lie side by side.
    pub(super) times: Vec<PackedTime>,
    /// How many there are. `None` for a single time, whose second column is its trips.
    pub(super) percentiles: Option<usize>,
}

impl MatrixRow {
    /// Its position among the origins, from 0.
    pub fn origin(&self) -> usize {
        self.origin
    }

    /// For each destination, its value in one of the [`columns`](crate::MatrixSearch::columns), or
    /// `None` without a journey.
    ///
    /// # Panics
    ///
    /// If there is no such column.
    pub fn column(&self, index: usize) -> impl ExactSizeIterator<Item = Option<u32>> + '_ {
        assert!(index < self.percentiles.unwrap_or(2), "the matrix has no column {index}");
        let (at, shift, mask) = match (self.percentiles, index) {
            (None, 1) => (0, 0, MOST_TRIPS),
            _ => (index, TRIP_BITS, u32::MAX),
        };
        let times = self.times.chunks_exact(self.percentiles.unwrap_or(1)).map(move |it| it[at]);
        times.map(move |time| (time != PackedTime::NONE).then_some(time.0 >> shift & mask))
    }
}

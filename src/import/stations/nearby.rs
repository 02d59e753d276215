//! Finds the points near a place, among as few as a country has docks.

use crate::model::{BoundingBox, Coord};

pub struct Nearby<T> {
    /// Sorted by latitude.
    points: Vec<(Coord, T)>,
}

impl<T: Copy> Nearby<T> {
    pub fn new(points: impl Iterator<Item = (Coord, T)>) -> Self {
        let mut points: Vec<_> = points.collect();
        points.sort_by_key(|point| point.0);
        Self { points }
    }

    /// At least those within `metres`.
    pub fn candidates(&self, at: Coord, metres: f64) -> impl Iterator<Item = (Coord, T)> {
        let window = BoundingBox::around([at]).widened(metres);
        let first = self.points.partition_point(|point| point.0.lat < window.min.lat);
        let band = self.points[first..].iter().take_while(move |it| it.0.lat <= window.max.lat);
        band.filter(move |point| window.contains(point.0)).copied()
    }

    /// Each with its distance.
    pub fn within(&self, at: Coord, metres: f64) -> impl Iterator<Item = (f64, T)> {
        let measured = self.candidates(at, metres).map(move |(to, item)| (at.metres_to(to), item));
        measured.filter(move |found| found.0 <= metres)
    }
}

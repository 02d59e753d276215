//! Places on the globe.

use geo::{ConvexHull, Distance, Haversine, MultiPoint, Point};

use super::columns::{ColumnSink, ColumnSource, Stored, malformed};
use crate::error::Result;

const UNITS_PER_DEGREE: f64 = 1e7;
const EARTH_RADIUS_M: f64 = 6_371_008.8;

record! {
    /// A position in units of 10^-7 degrees, as in OpenStreetMap.
    pub struct Coord {
        pub lat: i32,
        pub lon: i32,
    }
}

impl Coord {
    /// `None` when it is not on the globe.
    pub fn from_degrees(lat: f64, lon: f64) -> Option<Self> {
        let units = |degrees: f64| (degrees * UNITS_PER_DEGREE).round() as i32;
        (lat.abs() <= 90.0 && lon.abs() <= 180.0).then(|| Self { lat: units(lat), lon: units(lon) })
    }

    pub fn lat_degrees(self) -> f64 {
        f64::from(self.lat) / UNITS_PER_DEGREE
    }

    pub fn lon_degrees(self) -> f64 {
        f64::from(self.lon) / UNITS_PER_DEGREE
    }

    /// The great-circle distance.
    pub fn metres_to(self, other: Self) -> f64 {
        let [from, to] = [self, other].map(|at| Point::new(at.lon_degrees(), at.lat_degrees()));
        Haversine.distance(from, to)
    }

    /// The point `share` of the way to `other`.
    pub fn towards(self, other: Self, share: f64) -> Self {
        let mix =
            |a: i32, b: i32| (f64::from(a) + (f64::from(b) - f64::from(a)) * share).round() as i32;
        Self { lat: mix(self.lat, other.lat), lon: mix(self.lon, other.lon) }
    }

    /// The position along a Z-order curve: sorting by it keeps neighbours close in memory.
    pub fn z_order(self) -> u64 {
        let spread = |units: i32| {
            let mut bits = u64::from(units.cast_unsigned() ^ 0x8000_0000);
            bits = (bits | bits << 16) & 0x0000_ffff_0000_ffff;
            bits = (bits | bits << 8) & 0x00ff_00ff_00ff_00ff;
            bits = (bits | bits << 4) & 0x0f0f_0f0f_0f0f_0f0f;
            bits = (bits | bits << 2) & 0x3333_3333_3333_3333;
            (bits | bits << 1) & 0x5555_5555_5555_5555
        };
        spread(self.lat) << 1 | spread(self.lon)
    }
}

/// The length of a line. Short steps are measured on a plane, which is as good and far quicker.
pub fn metres_along(line: &[Coord]) -> f64 {
    const SHORT: u32 = 50_000;
    let (mut origin, mut sin, mut cos) = (0, 0.0, 1.0);
    let radians = |units: f64| (units / UNITS_PER_DEGREE).to_radians();
    let metres = |step: &[Coord]| {
        let (from, to) = (step[0], step[1]);
        if from.lat.abs_diff(to.lat) > SHORT || from.lon.abs_diff(to.lon) > SHORT {
            return from.metres_to(to);
        }
        if from.lat.abs_diff(origin) > SHORT {
            (origin, (sin, cos)) = (from.lat, radians(from.lat.into()).sin_cos());
        }
        let shrink = cos - sin * radians(f64::from(from.lat - origin + (to.lat - origin)) / 2.0);
        let (north, east) = (f64::from(to.lat - from.lat), f64::from(to.lon - from.lon) * shrink);
        (north * north + east * east).sqrt() * Plane::METRES_PER_LAT_UNIT
    };
    line.windows(2).map(metres).sum()
}

/// The closed convex ring around some places, anticlockwise.
pub fn convex_outline(places: &[Coord]) -> Vec<Coord> {
    let point = |at: &Coord| Point::new(f64::from(at.lon), f64::from(at.lat));
    let ring = places.iter().map(point).collect::<MultiPoint>().convex_hull();
    ring.exterior().points().map(|at| Coord { lat: at.y() as i32, lon: at.x() as i32 }).collect()
}

record! {
    /// The positions from `min` to `max`, both included.
    pub struct BoundingBox {
        pub min: Coord,
        pub max: Coord,
    }
}

impl BoundingBox {
    pub const EMPTY: Self = Self {
        min: Coord { lat: i32::MAX, lon: i32::MAX },
        max: Coord { lat: i32::MIN, lon: i32::MIN },
    };

    pub fn around(points: impl IntoIterator<Item = Coord>) -> Self {
        points.into_iter().map(|at| Self { min: at, max: at }).fold(Self::EMPTY, Self::union)
    }

    pub fn union(self, other: Self) -> Self {
        let (low, high) = (other.min, other.max);
        Self {
            min: Coord { lat: self.min.lat.min(low.lat), lon: self.min.lon.min(low.lon) },
            max: Coord { lat: self.max.lat.max(high.lat), lon: self.max.lon.max(high.lon) },
        }
    }

    pub fn is_empty(self) -> bool {
        self.min.lat > self.max.lat
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.min.lat <= other.max.lat
            && other.min.lat <= self.max.lat
            && self.min.lon <= other.max.lon
            && other.min.lon <= self.max.lon
    }

    pub fn contains(self, at: Coord) -> bool {
        self.overlaps(Self { min: at, max: at })
    }

    /// With at least `metres` more on every side. It is not empty.
    pub fn widened(self, metres: f64) -> Self {
        let degrees = (metres / EARTH_RADIUS_M).to_degrees();
        let poleward = self.min.lat_degrees().abs().max(self.max.lat_degrees().abs()) + degrees;
        let east = degrees / poleward.min(89.0).to_radians().cos();
        let moved = |at: Coord, sign: f64| {
            let lat = (at.lat_degrees() + sign * degrees).clamp(-90.0, 90.0);
            let lon = (at.lon_degrees() + sign * east).clamp(-180.0, 180.0);
            Coord::from_degrees(lat, lon).unwrap_or(at)
        };
        Self { min: moved(self.min, -1.0), max: moved(self.max, 1.0) }
    }

    pub fn middle(self) -> Coord {
        self.min.towards(self.max, 0.5)
    }

    /// Its point that is nearest to `at`.
    pub fn clamp(self, at: Coord) -> Coord {
        Coord {
            lat: at.lat.max(self.min.lat).min(self.max.lat),
            lon: at.lon.max(self.min.lon).min(self.max.lon),
        }
    }
}

impl Stored for BoundingBox {
    fn write(&self, sink: &mut dyn ColumnSink) -> Result<()> {
        vec![self.min, self.max].write(sink)
    }

    fn read(source: &mut dyn ColumnSource) -> Result<Self> {
        match Vec::read(source)?[..] {
            [min, max] => Ok(Self { min, max }),
            _ => Err(malformed("a bounding box lacks a corner")),
        }
    }
}

/// A flat map in metres, true to scale near its origin.
#[derive(Debug, Clone, Copy)]
pub struct Plane {
    origin: Coord,
    metres_per_lon_unit: f64,
}

impl Plane {
    const METRES_PER_LAT_UNIT: f64 = EARTH_RADIUS_M.to_radians() / UNITS_PER_DEGREE;

    pub fn at(origin: Coord) -> Self {
        let shrink = origin.lat_degrees().to_radians().cos();
        Self { origin, metres_per_lon_unit: Self::METRES_PER_LAT_UNIT * shrink }
    }

    /// Metres east and north of the origin.
    pub fn project(&self, at: Coord) -> [f64; 2] {
        [
            (f64::from(at.lon) - f64::from(self.origin.lon)) * self.metres_per_lon_unit,
            (f64::from(at.lat) - f64::from(self.origin.lat)) * Self::METRES_PER_LAT_UNIT,
        ]
    }

    pub fn unproject(&self, [east, north]: [f64; 2]) -> Coord {
        Coord {
            lat: (f64::from(self.origin.lat) + north / Self::METRES_PER_LAT_UNIT).round() as i32,
            lon: (f64::from(self.origin.lon) + east / self.metres_per_lon_unit).round() as i32,
        }
    }

    /// The square of the distance from the origin to the nearest point of `bounds`.
    pub fn squared_metres_to(&self, bounds: BoundingBox) -> f64 {
        let [east, north] = self.project(bounds.clamp(self.origin));
        east * east + north * north
    }
}

#[cfg(test)]
#[test]
fn a_line_is_as_long_as_its_great_circles() {
    let mut rng = fastrand::Rng::with_seed(1);
    for lat in [-800, -335, 0, 1, 495, 890].map(|tenths| tenths * 1_000_000) {
        let mut step = |at: &Coord| {
            let [north, east] = [(); 2].map(|()| rng.i32(-30_000..60_000));
            Some(Coord { lat: at.lat + north, lon: at.lon + east })
        };
        let start = Some(Coord { lat, lon: 1_700_000_000 });
        let line = Vec::from_iter(std::iter::successors(start, &mut step).take(300));
        let exact: f64 = line.windows(2).map(|step| step[0].metres_to(step[1])).sum();
        assert!((metres_along(&line) - exact).abs() < 0.01, "{lat}");
    }
}

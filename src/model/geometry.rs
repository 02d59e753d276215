//! Places on the globe.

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
        let (lat_a, lat_b) = (self.lat_degrees().to_radians(), other.lat_degrees().to_radians());
        let east = (other.lon_degrees() - self.lon_degrees()).to_radians();
        let chord = ((lat_b - lat_a) / 2.0).sin().powi(2)
            + lat_a.cos() * lat_b.cos() * (east / 2.0).sin().powi(2);
        2.0 * EARTH_RADIUS_M * chord.sqrt().min(1.0).asin()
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

//! One area, and its forms.

use schemars::JsonSchema;
use serde::Serialize;

use crate::query::geojson::{Feature, Geometry, json};

/// The area within a travel time.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Isochrone {
    /// The position of its origin among [`Places`](crate::Places), from 0.
    #[serde(skip)]
    pub origin: usize,
    /// That of its origin, where there is a table of them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    /// The travel time.
    pub minutes: u32,
    /// For a window: it holds what at least this percentage of the departures reach in time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub percentile: Option<u8>,
    /// Its size in square kilometres.
    pub area_km2: f64,
    /// The stops that are reached in time.
    pub stops: usize,
    /// As in a GeoJSON MultiPolygon: each has its outer ring and then its holes, as closed rings of
    /// `[lon, lat]`. There are none for an origin off the map.
    #[serde(skip)]
    pub polygons: Vec<Vec<Vec<[f64; 2]>>>,
}

impl Isochrone {
    /// The polygons as one MultiPolygon in little-endian well-known binary.
    pub fn to_wkb(&self) -> Vec<u8> {
        const POLYGON: [u8; 5] = [1, 3, 0, 0, 0];
        const MULTI_POLYGON: [u8; 5] = [1, 6, 0, 0, 0];
        let count = |items: usize| (items as u32).to_le_bytes();
        let mut wkb = Vec::from(MULTI_POLYGON);
        wkb.extend(count(self.polygons.len()));
        for rings in &self.polygons {
            wkb.extend(POLYGON);
            wkb.extend(count(rings.len()));
            for ring in rings {
                wkb.extend(count(ring.len()));
                wkb.extend(ring.iter().flatten().flat_map(|degrees| degrees.to_le_bytes()));
            }
        }
        wkb
    }

    pub(super) fn into_geojson(mut self) -> String {
        json(&Feature::new(Geometry::MultiPolygon(std::mem::take(&mut self.polygons)), self))
    }
}

#[cfg(test)]
#[test]
fn well_known_binary_has_each_polygon_and_ring() {
    let ring = vec![[8.0, 49.0], [8.5, 49.0], [8.0, 49.5], [8.0, 49.0]];
    let area = |polygons| Isochrone {
        origin: 0,
        id: None,
        minutes: 1,
        percentile: None,
        area_km2: 0.0,
        stops: 0,
        polygons,
    };
    assert_eq!(area(vec![]).to_wkb(), [1, 6, 0, 0, 0, 0, 0, 0, 0]);
    let wkb = area(vec![vec![ring.clone(); 2], vec![ring]]).to_wkb();
    assert_eq!(wkb[..22], [1, 6, 0, 0, 0, 2, 0, 0, 0, 1, 3, 0, 0, 0, 2, 0, 0, 0, 4, 0, 0, 0]);
    assert_eq!(wkb[22..38], [8f64.to_le_bytes(), 49f64.to_le_bytes()].concat());
    assert_eq!(wkb.len(), 9 + 2 * 9 + 3 * (4 + 4 * 16));
}

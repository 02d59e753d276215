//! Only longitudes and latitudes are read. Any other coordinate system is refused.

use crate::error::{Error, Result};
use crate::import::gbfs::Json;

pub const REMEDY: &str = "convert the file to longitude and latitude, with to_crs(4326) in geopandas \
     or ogr2ogr -t_srs EPSG:4326";

/// WGS 84, and the datums that lie within a few metres of it: those of Europe (ETRS89, RGF93,
/// SWEREF99), the Americas (NAD83, SIRGAS), Australia, New Zealand, Japan, Korea and China. 0 is
/// an unknown system.
const DEGREES: [&str; 21] = [
    "crs84", "crs84h", "4326", "4979", "4258", "4937", "4171", "4619", "4269", "4617", "6318",
    "4674", "4283", "7844", "4167", "4612", "6668", "4737", "4490", "crs83", "0",
];

/// For a name such as `EPSG:4326` or `urn:ogc:def:crs:OGC:1.3:CRS84`.
pub fn check_name(name: &str) -> Result<()> {
    let code = name.rsplit([':', '/']).next().unwrap_or_default().trim().to_lowercase();
    if DEGREES.contains(&&*code) {
        return Ok(());
    }
    Err(Error::usage(format!("its coordinates are in {name:.80}; {REMEDY}")))
}

/// For a name, PROJJSON, or the `crs` of older GeoJSON. None at all stands for degrees.
pub fn check(crs: Json) -> Result<()> {
    // A system that was made from parameters has no code.
    let datum = crs.get("datum").or(crs.get("datum_ensemble")).get("name").word();
    if crs.get("type").word() == "geographiccrs" && datum.starts_with("world geodetic system 1984")
    {
        return Ok(());
    }
    let id = crs.get("id").or(crs.get("properties"));
    let authority = id.get("authority").text().unwrap_or("EPSG".into());
    let coded = id.get("code").text().map(|code| format!("{authority}:{code}"));
    let name = coded.or_else(|| id.get("name").or(crs.get("name")).or(crs).text());
    name.map_or(Ok(()), |name| check_name(&name))
}

#[cfg(test)]
#[test]
fn a_system_without_a_code_is_judged_by_its_datum() {
    let is_read = |kind: &str, datum: &str| {
        let crs =
            serde_json::json!({ "type": kind, "name": "unknown", "datum": { "name": datum } });
        check(Json::of(&crs)).is_ok()
    };
    assert!(is_read("GeographicCRS", "World Geodetic System 1984"));
    assert!(!is_read("GeographicCRS", "Deutsches Hauptdreiecksnetz"));
    assert!(!is_read("ProjectedCRS", "World Geodetic System 1984"));
}

use std::path::Path;

use serde_json::{Value, json};

use super::Places;
use crate::error::Result;
use crate::query::place::Place;

fn read(bytes: impl AsRef<[u8]>) -> Result<Vec<(String, Place)>> {
    let places = Places::read_from(bytes.as_ref(), "f", None)?;
    Ok(places.ids().iter().cloned().zip(places.places.iter().cloned()).collect())
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, message: &str) {
    let error = read(bytes).unwrap_err().to_string();
    assert!(error.starts_with("f: ") && error.contains(message), "{error}");
}

/// Written by pandas, geopandas and GDAL.
fn sample(name: &str) -> Vec<u8> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/seeds/table");
    std::fs::read(folder.join(name)).unwrap()
}

fn two_places() -> Vec<(String, Place)> {
    vec![("7".into(), Place::point(50.0, 10.0)), ("8".into(), Place::point(-30.25, -51.5))]
}

fn feature(geometry: Value) -> String {
    json!({ "type": "Feature", "id": 1, "properties": null, "geometry": geometry }).to_string()
}

#[test]
fn the_files_of_other_programs_agree() {
    for name in [
        "snappy.parquet",
        "index-gzip.parquet",
        "decimal-lz4.parquet",
        "wkb-zstd.parquet",
        "geoarrow.parquet",
        "gdal.geojson",
    ] {
        assert_eq!(read(sample(name)).unwrap(), two_places(), "{name}");
    }
}

#[test]
fn all_spellings_of_json_agree() {
    let first = r#"{"type":"Feature","id":"0","properties":{"ID":7.0,"place":"village"},
        "geometry":{"type":"Point","coordinates":[10,50,120]}}"#;
    let second =
        r#"{"type":"Feature","id":8,"properties":{"lat":"-30,25","lng":-51.5},"geometry":null}"#;
    for text in [
        format!("\u{feff} {{\"features\":[{first},{second}],\"type\":\"FeatureCollection\"}}"),
        format!("{first}\r\n{second}\r\n"),
        format!("\u{1e}{first}\n\u{1e}{second}\n"),
        r#"[{"id":7,"lat":50,"lon":10},{"id":"8","latitude":-30.25,"longitude":-51.5}]"#.into(),
        "[Export]\nid;lat;lon\n7;50;10\n8;-30,25;-51,5".into(),
    ] {
        assert_eq!(read(&text).unwrap(), two_places(), "{text}");
    }
}

#[test]
fn a_polygon_stands_for_a_point_within_it() {
    let point = |rings: Value| {
        let polygon = json!({ "type": "MultiPolygon", "coordinates": [rings] });
        read(feature(polygon)).unwrap().remove(0).1
    };
    assert_eq!(point(json!([[[0, 0], [6, 0], [0, 3], [0, 0]]])), Place::point(1.0, 2.0));
    let (outline, lake) = ([[0, 0], [9, 0], [9, 6], [0, 6]], [[1, 1], [7, 1], [7, 5], [1, 5]]);
    assert_eq!(point(json!([outline, lake])), Place::point(3.0, 8.0));
}

#[test]
fn wkb_is_read_in_either_order_with_heights_and_a_system() {
    let numbers = [10.0, 50.0, 120.0];
    let point = |head: &[u8], bytes: fn(f64) -> [u8; 8]| {
        Place::from_wkb(&[head, &numbers.map(bytes).concat()].concat()).map_err(|it| it.to_string())
    };
    let wanted = Ok(Place::point(50.0, 10.0));
    assert_eq!(point(&[0, 0, 0, 0x03, 0xe9], f64::to_be_bytes), wanted);
    assert_eq!(point(&[1, 1, 0, 0, 0xa0, 0xe6, 0x10, 0, 0], f64::to_le_bytes), wanted);
    let mercator = point(&[1, 1, 0, 0, 0xa0, 0x11, 0x0f, 0, 0], f64::to_le_bytes);
    assert!(mercator.unwrap_err().contains("EPSG:3857"));
    let endless = point(&[1, 2, 0, 0, 0, 0xff, 0xff, 0xff, 0xff], f64::to_le_bytes);
    assert!(endless.unwrap_err().contains("not the WKB"));
}

#[test]
fn projected_coordinates_are_refused_with_the_remedy() {
    assert_refused(sample("projected.parquet"), "are in EPSG:25832; convert");
    let crs = json!({ "type": "name", "properties": { "name": "urn:ogc:def:crs:EPSG::3857" } });
    assert_refused(json!({ "crs": crs, "features": [] }).to_string(), "EPSG::3857; convert");
    assert_refused(feature(json!({ "type": "Point", "coordinates": [4e5, 5e6] })), "to_crs(4326)");
}

#[test]
fn a_fault_is_named_with_its_place() {
    assert_refused("id,place\na,A\nb,B\n\na,C", "line 5: the id \"a\" is also that of line 2");
    let point = feature(json!({ "type": "Point", "coordinates": [10, 50] }));
    assert_refused(point.repeat(2), "feature 2: the id \"1\" is also that of feature 1");
    assert_refused(point.replace("\"id\"", "\"name\""), "feature 1: it has no id");
    assert_refused(&point[..30], "it is truncated");
    assert_refused(feature(Value::Null), "feature 1: it does not say where it is");
    assert_refused(
        feature(json!({ "type": "Circle", "coordinates": [1] })),
        "feature 1: its geometry",
    );
    assert_refused("SQLite format 3\0", "a GeoPackage");
    let twice = Places::new([(1, "A"), (1, "B")]).unwrap_err().to_string();
    assert!(twice.starts_with("place 2: the id \"1\" is also that of place 1"), "{twice}");
}

#[test]
fn damaged_parquet_is_an_error_at_worst() {
    let whole = sample("snappy.parquet");
    assert_refused(&whole[..whole.len() - 9], "damaged or cut short");
    let refused = (4..whole.len()).filter(|&at| {
        let mut bytes = whole.clone();
        bytes[at] ^= 0x15;
        read(bytes).is_err()
    });
    assert!(refused.count() > 100);
}

use std::io::{Cursor, Write};

use tiff::encoder::{Compression, TiffEncoder, colortype};
use tiff::tags::Tag;

use super::{RasterSource, add_heights};
use crate::error::Result;
use crate::import::limits::Limits;
use crate::import::osm::sketch::{Built, Sketch, at, damaged, listed};
use crate::import::stations::StationSettings;
use crate::model::{Coord, Plane, StreetMode, StreetPath, VertexId};
use crate::progress::Silent;

const GAP: f64 = -99.0;
const IN_DEGREES: &[u16] = &[1024, 0, 1, 2];

/// Metres east and north of where a sketch begins.
fn metres(lat: f64, lon: f64) -> [f64; 2] {
    Plane::at(at(0.0, 0.0)).project(Coord::from_degrees(lat, lon).unwrap())
}

/// From 600 m west and north of a sketch, to 2 km east and 600 m south.
fn geotiff(cell_m: f64, keys: &[u16], height: impl Fn([f64; 2]) -> f64) -> Vec<u8> {
    geotiff_in("", cell_m, keys, height)
}

fn geotiff_in(unit: &str, cell_m: f64, keys: &[u16], height: impl Fn([f64; 2]) -> f64) -> Vec<u8> {
    let (corner, next) = (at(-600.0, 600.0), at(cell_m - 600.0, 600.0 - cell_m));
    let (west, north) = (corner.lon_degrees(), corner.lat_degrees());
    let step = [next.lon_degrees() - west, north - next.lat_degrees(), 0.0];
    let [wide, high] = [2600.0, 1200.0].map(|metres| (metres / cell_m) as u32);
    let cell = |at: u32| {
        let [column, row] = [at % wide, at / wide].map(|it| f64::from(it) + 0.5);
        height(metres(north - row * step[1], west + column * step[0])) as f32
    };
    let mut file = Cursor::new(Vec::new());
    let mut tiff = TiffEncoder::new(&mut file).unwrap().with_compression(Compression::Lzw);
    let mut image = tiff.new_image::<colortype::Gray32Float>(wide, high).unwrap();
    image.rows_per_strip(7).unwrap();
    let (tags, keys) = (image.encoder(), [&[1, 1, 0, keys.len() as u16 / 4], keys].concat());
    tags.write_tag(Tag::ModelPixelScaleTag, &step[..]).unwrap();
    tags.write_tag(Tag::ModelTiepointTag, &[0.0, 0.0, 0.0, west, north, 0.0][..]).unwrap();
    tags.write_tag(Tag::GeoKeyDirectoryTag, &keys[..]).unwrap();
    tags.write_tag(Tag::GeoAsciiParamsTag, "ETRS89 / UTM zone 32N|").unwrap();
    tags.write_tag(Tag::GdalNodata, "-99").unwrap();
    let metadata = format!(r#"<Item name="UNITTYPE" sample="0" role="unittype">{unit}</Item>"#);
    tags.write_tag(Tag::Unknown(42_112), &metadata[..]).unwrap();
    image.write_data(&Vec::from_iter((0..wide * high).map(cell))).unwrap();
    file.into_inner()
}

fn zipped(name: &str, content: &[u8]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored =
        zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    zip.start_file(name, stored).unwrap();
    zip.write_all(content).unwrap();
    zip.finish().unwrap().into_inner()
}

fn built(sketch: &Sketch, rasters: &[(&str, &[u8])]) -> Result<Built> {
    let folder = tempfile::tempdir().unwrap();
    let source = |(at, (name, bytes)): (usize, &(&str, &[u8]))| {
        let path = folder.path().join(at.to_string());
        std::fs::write(&path, bytes).unwrap();
        RasterSource { name: name.to_string(), path }
    };
    let sources: Vec<_> = rasters.iter().enumerate().map(source).collect();
    let (mut streets, _) = sketch.read();
    let findings = add_heights(&mut streets, &sources, &Limits::default(), &Silent)?;
    Ok(sketch.link((streets, findings), &StationSettings::usual()))
}

/// 1 km from west to east.
fn street() -> Sketch {
    Sketch::drawn(100.0, "a-b--m--c-d").streets("abmcd")
}

fn on(sketch: &Sketch, height: impl Fn([f64; 2]) -> f64) -> Built {
    built(sketch, &[("a.tif", &geotiff(30.0, IN_DEGREES, height))]).unwrap()
}

/// The whole metres up and down on all streets, from west to east.
fn climb(town: &Built) -> [f64; 2] {
    let paths = town.network.edges(StreetMode::Walk).filter(|it| it.0 < it.1);
    let paths = paths
        .map(|(a, b, _): (VertexId, _, _)| town.network.path_through(&[a, b], StreetMode::Walk));
    paths.fold(StreetPath::level(Vec::new()), StreetPath::then).climb.map(f64::round)
}

fn six_percent([east, _]: [f64; 2]) -> f64 {
    100.0 + 0.06 * east
}

#[test]
fn a_climb_slows_walkers_and_riders_and_a_descent_speeds_them() {
    let town = on(&street(), six_percent);
    assert_eq!(climb(&town), [60.0, 0.0]);
    // On the flat they take 1,000 and 200 s.
    assert_eq!([town.walk('a', 'd'), town.walk('d', 'a')], [Some(1234), Some(869)]);
    assert_eq!([town.bike('a', 'd'), town.bike('d', 'a')], [Some(333), Some(162)]);
    let limited = Sketch::drawn(1000.0, "ad").way("ad", "highway=service maxspeed=20");
    assert_eq!(on(&limited, six_percent).bike('d', 'a'), Some(180));
}

#[test]
fn each_part_of_a_street_has_its_own_gradient() {
    let hill = |[east, _]: [f64; 2]| six_percent([east.max(500.0), 0.0]);
    for sketch in [street(), street().stops("m")] {
        let town = on(&sketch, hill);
        let [level, steep] = [town.bike('a', 'm'), town.bike('m', 'd')].map(Option::unwrap);
        assert!((100..104).contains(&level) && (163..168).contains(&steep), "{level} {steep}");
    }
}

#[test]
fn the_noise_of_a_raster_is_evened_out() {
    let noise = |[east, north]: [f64; 2]| {
        100.0 + f64::from(fastrand::Rng::with_seed((east * north).to_bits()).i8(-2..=2))
    };
    let town = on(&street(), noise);
    assert!(climb(&town)[0] <= 8.0 && town.bike('a', 'd') <= Some(208), "{:?}", climb(&town));
}

#[test]
fn bridges_and_tunnels_run_straight_between_their_ends() {
    let valley = |[east, _]: [f64; 2]| {
        six_percent([east / 2.0, 0.0]) - (200.0 - (east - 500.0).abs()).max(0.0) / 4.0
    };
    assert!(climb(&on(&street(), valley))[1] > 30.0);
    for tags in ["bridge=yes", "tunnel=yes", "level=-1"] {
        // The two halves differ, so a vertex lies high above the valley.
        let [west, east] = ["path", "footway"].map(|kind| format!("highway={kind} {tags}"));
        let sketch = Sketch { ways: Vec::new(), ..street() }.way("bm", &west).way("mc", &east);
        assert_eq!(climb(&on(&sketch, valley)), [18.0, 0.0], "{tags}");
        assert_eq!(climb(&on(&sketch.streets("ab cd"), valley)), [30.0, 0.0], "{tags}");
    }
}

#[test]
fn gaps_are_flat_and_counted_unless_a_later_raster_fills_them() {
    let holed = geotiff(30.0, IN_DEGREES, |at| {
        if (450.0..540.0).contains(&at[0]) { GAP } else { six_percent(at) }
    });
    let town = built(&street(), &[("a.tif", &holed)]).unwrap();
    assert_eq!((climb(&town), listed(&town.findings, "have a gap").len()), ([51.0, 0.0], 1));
    let whole = geotiff(50.0, IN_DEGREES, six_percent);
    let town = built(&street(), &[("a.tif", &holed), ("b.tif", &whole)]).unwrap();
    assert_eq!(
        (climb(&town), town.findings.counts["elevation"]["segments with heights"]),
        ([60.0, 0.0], 1)
    );

    let town = built(&street(), &[("N10E010.hgt", &[0; 8])]).unwrap();
    assert_eq!(
        (town.bike('a', 'd'), listed(&town.findings, "no raster covers").len()),
        (Some(200), 1)
    );
    assert_eq!(listed(&town.findings, "gives no street a height"), ["N10E010.hgt"]);
}

#[test]
fn every_form_of_a_raster_gives_the_same_hill() {
    // The street lies on the northern edge of this tile, and the heights rise by 3,600 m across it.
    let row = (0..=120i16).flat_map(|column| (30 * column).to_be_bytes());
    let hgt = Vec::from_iter(row.cycle().take(2 * 121 * 121));
    let slope = 3600.0 / metres(49.0, 9.0)[0];
    let hill = |[east, _]: [f64; 2]| slope * east;
    let in_feet = geotiff(30.0, &[1024, 0, 1, 2, 4099, 0, 1, 9002], |at| hill(at) / 0.3048);
    for (name, bytes) in [
        ("https://example.org/n48e008.hgt", hgt.clone()),
        ("tiles.zip", zipped("L32/N48E008.hgt", &hgt)),
        ("fine, in several windows", geotiff(5.0, IN_DEGREES, hill)),
        ("feet.zip", zipped("feet.TIF", &in_feet)),
        ("NAVD88", geotiff(30.0, &[1024, 0, 1, 2, 4096, 0, 1, 6360], |at| hill(at) / 0.3048)),
        ("named", geotiff_in("cm", 30.0, IN_DEGREES, |at| hill(at) * 100.0)),
    ] {
        assert_eq!(climb(&built(&street(), &[(name, &bytes)]).unwrap()), [49.0, 0.0], "{name}");
    }
}

#[test]
fn a_raster_that_cannot_be_read_is_refused_with_its_cause() {
    let sound = geotiff(100.0, IN_DEGREES, six_percent);
    let projected =
        geotiff(100.0, &[1024, 0, 1, 1, 1026, 34_737, 22, 0, 3072, 0, 1, 25_832], six_percent);
    for (name, bytes, words) in [
        ("utm.tif", &projected[..], "in the projection EPSG:25832 \"ETRS89 / UTM zone 32N\""),
        ("cut.tif", &sound[..sound.len() / 2], "cut short"),
        ("grey.tif", &geotiff_in("fathom", 100.0, IN_DEGREES, six_percent), "unit \"fathom\""),
        ("N48E008.hgt", &100i16.to_le_bytes().repeat(4), "not big-endian"),
        ("page.tif", b"<html>", "no GeoTIFF"),
        ("N48E008.hgt", &[0; 10], "10 bytes are no square"),
        ("heights.hgt", &[0; 8], "does not say where it lies"),
        ("other.zip", &zipped("readme.txt", b"hello"), "holds no .hgt or .tif"),
    ] {
        let message = built(&street(), &[(name, bytes)]).err().unwrap().to_string();
        assert!(message.starts_with(name) && message.contains(words), "{message}");
    }
    let outcomes = (0..150).map(|seed| built(&street(), &[("a.tif", &damaged(&sound, seed))]));
    assert!((30..150).contains(&outcomes.filter(Result::is_err).count()));
}

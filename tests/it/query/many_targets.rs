use parquet::file::reader::SerializedFileReader;
use parquet::record::Field;

use super::*;

const PLACES: [&str; 4] = ["O", "a", "M", "T"];

fn with_places() -> Site {
    let site = built(&town());
    let rows = PLACES.map(|name| format!("{name},{}\n", site.place(name))).concat();
    site.write("places.csv", format!("id,lat,lon\n{rows}sea,0,0\n"));
    site
}

fn matrix(site: &Site, flags: &str) -> Ran {
    query(site, &format!("matrix {REGION} --origins places.csv --depart @08:00 {flags}"))
}

#[test]
fn a_matrix_agrees_with_the_single_queries() {
    let site = with_places();
    let ran = matrix(&site, "").ok();
    assert!(ran.stderr.contains("places.csv: line 6"), "{}", ran.stderr);
    let mut expected = String::from("from_id,to_id,travel_s,trips\n");
    let seconds = |time: &str| time.parse::<jiff::Timestamp>().unwrap().as_second();
    for from in PLACES {
        for to in PLACES {
            let plan = site.plan(from, to, "08:00");
            let earliest = list(&plan["journeys"]).last().unwrap();
            let took =
                seconds(earliest["arrival"].as_str().unwrap()) - seconds("2026-05-12T06:00Z");
            expected.push_str(&format!("{from},{to},{took},{}\n", earliest["trips"]));
        }
        expected.push_str(&format!("{from},sea,,\n"));
    }
    expected.push_str("sea,O,,\nsea,a,,\nsea,M,,\nsea,T,,\nsea,sea,,\n");
    assert_eq!(ran.stdout, expected);
}

#[test]
fn parquet_holds_what_csv_does() {
    let site = with_places();
    site.write("stops.csv", "id,place\nA,stop:t:A\nB,stop:t:B\n");
    matrix(&site, "--destinations stops.csv --out times.parquet").ok();
    let file = SerializedFileReader::new(std::fs::File::open(site.path("times.parquet")).unwrap())
        .unwrap();
    let cell = |(_, field): (String, Field)| match field {
        Field::Null => String::new(),
        Field::Str(text) => text,
        number => number.to_string(),
    };
    let rows = file
        .into_iter()
        .map(|row| Vec::from_iter(row.unwrap().into_columns().into_iter().map(cell)).join(","));
    let csv = matrix(&site, "--destinations stops.csv").ok().stdout;
    assert_eq!(Vec::from_iter(rows), Vec::from_iter(csv.lines().skip(1)));
    assert!(csv.contains("M,B,1500,1\n"), "{csv}");
}

#[test]
fn a_bad_place_names_its_line_and_keeps_the_old_matrix() {
    let site = with_places();
    site.write("times.csv", "old");
    site.write("places.csv", "id,place\nA,stop:t:A\nZ,stop:t:Z\n");
    matrix(&site, "--out times.csv").fails(2, "places.csv: line 3: the region has no stop");
    assert_eq!(site.read("times.csv"), "old");
}

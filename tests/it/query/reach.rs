use geo::{Contains, LineString, Point, Polygon};

use super::*;

#[test]
fn isochrones_hold_what_is_reached_in_time() {
    let site = built(&town());
    let reached = |flags: &str| {
        let line = format!(
            "reach {REGION} --from {} --depart @08:00 --minutes 5,40,56 {flags}",
            site.place("O")
        );
        let inside = |area: &Value| -> String {
            ["O", "a", "A", "M", "B", "T"]
                .into_iter()
                .filter(|name| holds(area, lat_lon(&site, name)))
                .collect()
        };
        Vec::from_iter(list(&query(&site, &line).json()["features"]).iter().map(inside))
    };
    assert_eq!(reached(""), ["OaAMBT", "OaAT", "Oa"]);
    assert_eq!(reached("--operators none"), ["OaAMB", "OaA", "Oa"]);
}

fn holds(area: &Value, (lat, lon): (f64, f64)) -> bool {
    let polygons: Vec<Vec<Vec<[f64; 2]>>> =
        serde_json::from_value(area["geometry"]["coordinates"].clone()).unwrap();
    polygons.into_iter().any(|rings| {
        let mut rings = rings.into_iter().map(LineString::from);
        Polygon::new(rings.next().unwrap(), rings.collect()).contains(&Point::new(lon, lat))
    })
}

fn reach(site: &Site, flags: &str) -> Ran {
    query(site, &format!("reach {REGION} {flags}"))
}

/// Of these 20 departures, the train of 08:20 takes five to B in time, and eight to M.
#[test]
fn a_percentile_holds_what_that_share_of_the_departures_reach() {
    let site = built(&town());
    let window = "--from stop:t:A --depart @08:10 --depart-until @08:30 --minutes 10";
    let found = reach(&site, &format!("{window} --percentiles 26,25")).json();
    let about = |area: &Value| {
        let it = &area["properties"];
        json!([it["percentile"], it["stops"], holds(area, lat_lon(&site, "M"))])
    };
    let areas = Vec::from_iter(list(&found["features"]).iter().map(about));
    assert_eq!(areas, [json!([25, 3, true]), json!([26, 2, true])]);
    assert_eq!(about(&reach(&site, window).json()["features"][0]), json!([50, 1, false]));

    let single = "--from stop:t:A --depart @08:10";
    assert!(reach(&site, single).json()["features"][0]["properties"].get("percentile").is_none());
    reach(&site, &format!("{single} --percentiles 50")).fails(2, "percentiles: they are taken");
    reach(&site, &format!("{single} --minutes 5,x")).fails(2, "minutes: write up to 12");
}

#[test]
fn many_origins_get_the_areas_of_each_with_its_id() {
    let site = built(&town());
    let rows = ["T", "O", "M"].map(|name| format!("{name},{}\n", site.place(name))).concat();
    site.write("places.csv", format!("id,lat,lon\nsea,0,0\n{rows}"));
    let question = "--depart @08:00 --minutes 5,30";
    let ran = reach(&site, &format!("--origins places.csv {question} --threads 2")).ok();
    assert!(ran.stderr.contains("places.csv: line 2"), "{}", ran.stderr);
    let all: Value = serde_json::from_str(&ran.stdout).unwrap();
    let (off_map, on_map) = list(&all["features"]).split_at(2);
    assert_eq!(off_map[0]["geometry"], json!({ "type": "MultiPolygon", "coordinates": [] }));
    assert_eq!(
        off_map[1]["properties"],
        json!({ "id": "sea", "minutes": 5, "area_km2": 0.0, "stops": 0 })
    );
    let mut expected = Vec::new();
    for name in ["T", "O", "M"] {
        let single = reach(&site, &format!("--from {} {question}", site.place(name))).json();
        for mut area in list(&single["features"]).iter().cloned() {
            area["properties"]["id"] = name.into();
            expected.push(area);
        }
    }
    assert_eq!(on_map, expected);

    reach(&site, &format!("--origins places.csv {question} --out areas.geojson")).ok();
    assert_eq!(site.read("areas.geojson"), ran.stdout);
    reach(&site, &format!("--origins places.csv --from O {question}")).fails(2, "cannot be used");
    reach(&site, question).fails(2, "--from");
}

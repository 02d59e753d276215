use super::*;

fn journeys(site: &Site, flags: &str) -> Vec<String> {
    summary(&across(site, &format!("--format json {flags}")).json())
}

/// The GBFS town, all of it in a service area.
fn with_area(kind: &str) -> Site {
    let site = gbfs_town();
    let ring = [[7.9, 49.9], [8.4, 49.9], [8.4, 50.1], [7.9, 50.1], [7.9, 49.9]];
    site.write("area.geojson", json!({ "type": "Polygon", "coordinates": [ring] }).to_string());
    let area = format!(
        r#"areas = [{{ operator = "Velo", source = "area.geojson", kind = "{kind}" }}], gbfs = "#
    );
    site.replace("pipeline.toml", "gbfs = ", &area);
    site.build();
    site
}

#[test]
fn arriving_by_leaves_as_late_as_possible() {
    let plan = across(&built(&town()), "--arrive @08:45 --format json").json();
    assert_eq!(summary(&plan), [BY_BIKE, BIKE_ON_TRAIN]);
    assert_eq!(plan["journeys"][0]["arrival"], "2026-05-12T08:45:00+02:00");
    // 200 m on foot, the pickup, 2 km by bike and the buffer take ten minutes.
    assert_eq!(clock(&plan["journeys"][1]["departure"]), "08:09");
}

#[test]
fn a_range_lists_each_train() {
    let found = journeys(&built(&town()), "--depart @08:00 --depart-until @09:00");
    assert_eq!(found, [BY_BIKE, BIKE_ON_TRAIN, &BIKE_ON_TRAIN.replace("08:20", "08:50")]);
}

#[test]
fn operators_and_counted_rentals_get_an_algorithm_that_is_exact() {
    let site = built(&town());
    assert_eq!(journeys(&site, "--depart @08:00 --operators none"), WITHOUT_BIKES);
    let everyone = across(&site, "--depart @08:00 --operators velo --format json").json();
    assert_eq!(everyone, site.plan("O", "T", "08:00"));
    let counted = across(&site, "--depart @08:00 --count-rentals --format json").json();
    assert_eq!(counted["algorithm"], "mr-od-op");
    assert_eq!(
        summary(&counted)[1..],
        [BY_BIKE.replace("0:", "1:"), BIKE_ON_TRAIN.replace("1:", "2:")]
    );

    across(&site, "--depart @08:00 --count-rentals --algorithm ultra-tb").fails(2, "ultra-tb");
    across(&site, "--depart @08:00 --operators Hop").fails(2, r#"write "Velo", or none"#);
}

#[test]
fn an_empty_dock_gives_no_bike_and_a_full_one_takes_none() {
    let site = gbfs_town();
    for (bikes, room, expected) in
        [(1, 1, [BY_BIKE, BIKE_ON_TRAIN]), (0, 1, WITHOUT_BIKES), (1, 0, WITHOUT_BIKES)]
    {
        site.write("now/station_status.json", station_status(bikes, room));
        assert_eq!(journeys(&site, "--depart @08:00 --live velo=now"), expected);
    }
    across(&site, "--depart @08:00 --live hop=now").fails(2, "it has velo");
    across(&site, "--depart @08:00 --live velo=nowhere").fails(1, "nowhere");
}

#[test]
fn a_bike_with_free_drop_off_is_left_at_the_target() {
    let plan = with_area("free-dropoff").plan("O", "T", "08:00");
    assert_eq!(plan["algorithm"], "ultra-tb");
    assert_eq!(
        summary(&plan),
        [BY_BIKE, BIKE_ON_TRAIN].map(|legs| legs.replace("dropoff, walk", "dropoff"))
    );
}

#[test]
fn a_loose_bike_is_offered_unless_it_is_reserved() {
    let site = with_area("free-floating");
    site.write("now/station_status.json", station_status(0, 1));
    let (lat, lon) = lat_lon(&site, "a");
    let plan = |is_reserved: bool| {
        let bike = json!({ "bike_id": "7", "lat": lat, "lon": lon + 0.001, "is_reserved": is_reserved, "is_disabled": false });
        site.write("now/free_bike_status.json", gbfs(json!({ "bikes": [bike] })));
        across(&site, "--depart @08:00 --live velo=now --format json").json()
    };
    assert!(!plan(true).to_string().contains("bike_id"));
    let offered = plan(false);
    assert_eq!(summary(&offered)[1], "1: walk, pickup, bike, S1 08:20, bike, dropoff");
    assert_eq!(offered["journeys"][0]["legs"][1]["from"]["bike_id"], "7");
}

#[test]
fn old_or_incomplete_state_is_warned_of() {
    let site = gbfs_town();
    let mut status: Value = serde_json::from_str(&station_status(1, 1)).unwrap();
    status["last_updated"] = 1_600_000_000.into();
    status["data"]["stations"][1]["station_id"] = "renamed".into();
    site.write("now/station_status.json", status.to_string());
    let plan = across(&site, "--depart @08:00 --live velo=now --format json").json();
    assert_eq!(summary(&plan), WITHOUT_BIKES);
    let expected = json!([
        "the live state of velo lacks 1 of its 2 docks, which count as closed",
        "the live state of velo is stale: it dates from 2020-09-13T14:26:40+02:00",
    ]);
    assert_eq!(plan["warnings"], expected);
}

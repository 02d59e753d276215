//! The gate, the kept versions, and what `status` makes of them.

use super::*;
use crate::support::assert_valid;

fn busy_town() -> Town {
    (10..20).fold(town(), |town, hour| {
        town.trip("S1", Bikes::Refused, &format!("A {hour}:10, B {hour}:15"))
    })
}

#[track_caller]
fn assert_held_back(site: &Site, reason: &str) {
    let published = files_below(&site.region());
    site.velohop(&words("build town")).fails(1, reason).fails(1, "version 1 stays");
    assert!(files_below(&site.region()) == published);
    site.velohop(&words("build town --force")).fails(0, "publishing by force");
    assert_eq!(manifest(site)["version"], 2);
    site.build();
}

#[test]
fn a_feed_that_lost_most_of_its_trips_is_held_back() {
    let site = busy_town().write();
    site.build();
    town().write_to(&site);
    assert_held_back(&site, "the trips of the feed t fell from 13 to 3");
}

#[test]
fn a_feed_that_no_longer_covers_the_dates_is_held_back() {
    let site = town().setting("days = 3").write();
    site.build();
    site.replace("gtfs/calendar.txt", "20991231", "20260513");
    assert_held_back(&site, "the feed t no longer covers 2026-05-14");
}

#[test]
fn a_source_that_lost_its_docks_is_held_back() {
    let site = town().write();
    site.build();
    site.replace("map.osm", "bicycle_rental", "bench");
    assert_held_back(&site, "the docks from osm fell from 4 to 0");
}

#[test]
fn a_feed_whose_stops_have_left_the_map_is_held_back() {
    let at_zero = "stop_id,stop_lat,stop_lon\nA,0,0\nB,0,0\nC,0,0\nD,0,0\n";
    for cause in ["stop_lat and stop_lon seem to be swapped", "they lie at 0,0"] {
        let site = town().write();
        site.build();
        site.replace("gtfs/stops.txt", "stop_lat,stop_lon", "stop_lon,stop_lat");
        if cause.contains("0,0") {
            site.write("gtfs/stops.txt", at_zero);
        }
        assert_held_back(
            &site,
            &format!("the linked stops of the feed t fell from 4 to 0 ({cause}"),
        );
    }
}

#[test]
fn a_map_that_lost_most_of_its_streets_is_held_back() {
    let with_streets = |length| {
        let town = Town::new().streets(&format!("A--D{}x", "-".repeat(length)));
        town.trip("S1", Bikes::Refused, "A 08:10, D 08:15")
    };
    let site = with_streets(60).write();
    site.build();
    with_streets(4).write_to(&site);
    assert_held_back(&site, "the map's metres of streets fell from");
}

#[test]
fn a_first_build_on_the_wrong_map_warns_with_the_likely_cause() {
    let site = town().write();
    site.replace("map.osm", "lat='50.", "lat='52.");
    let ran = site.velohop(&words("build town --quiet --json"));
    let ran = ran.fails(0, "warning: 4 of 4 stops of the feed t are not linked");
    assert!(
        ran.json()["warnings"][0]
            .as_str()
            .unwrap()
            .ends_with("the map seems to be of another place")
    );
}

#[test]
fn a_small_loss_and_a_source_taken_out_on_purpose_pass() {
    let site = busy_town().trip("S3", Bikes::Refused, "B 07:00, A 07:05").write();
    site.build();
    busy_town().setting("bikes.osm = false").write_to(&site);
    site.build().fails(0, "gate: no difference from the brute-force search in 10 sample queries");
}

#[test]
fn a_rollback_holds_until_the_sources_change() {
    let site = town().write();
    site.build();
    site.velohop(&words("rollback town")).fails(1, "no earlier version");
    delay_the_train(&site);
    site.build();

    site.velohop(&words("rollback town")).ok();
    site.velohop(&words("build town"))
        .fails(1, "version 2 had the same sources and was rolled back");
    assert_eq!(arrival(&site), "08:35");

    site.replace("gtfs/stop_times.txt", "08:36:00", "08:37:00");
    site.build();
    assert_eq!((manifest(&site)["version"].clone(), arrival(&site)), (3.into(), "08:37".into()));
    assert!(site.velohop(&words("rollback town")).ok().stdout.starts_with("version 1 "));
    site.velohop(&words("rollback town --to 2")).ok();
    assert_eq!(arrival(&site), "08:36");
    site.velohop(&words("rollback town --to 9")).fails(2, "not among the kept [1, 2, 3]");
}

#[test]
fn a_damaged_version_is_not_rolled_back_to() {
    let site = town().write();
    site.build();
    let timetable = manifest(&site)["files"]["timetable"]["name"].as_str().unwrap().to_owned();
    delay_the_train(&site);
    site.build();
    site.write(&format!("artifacts/.velohop/town/versions/1/{timetable}"), "");
    site.velohop(&words("rollback town")).fails(1, "cannot roll back to version 1");
    assert_eq!(arrival(&site), "08:36");
}

#[test]
fn nightly_builds_take_no_more_and_more_room() {
    let site = town().setting("keep_versions = 2").write();
    let mut file_counts = Vec::new();
    for minute in 35..40 {
        site.build();
        file_counts.push(files_below(&site.path("artifacts")).len());
        let [old, new] = [minute, minute + 1].map(|minute| format!("08:{minute}:00"));
        site.replace("gtfs/stop_times.txt", &old, &new);
    }
    assert!(file_counts[0] < file_counts[1] && file_counts[2] == file_counts[4], "{file_counts:?}");

    site.velohop(&words("clean town --all")).ok();
    assert!(files_below(&site.path("artifacts/.velohop/town/files")).is_empty());
    assert_eq!(arrival(&site), "08:39");
    site.velohop(&words("rollback town --to 3")).fails(2, "not among the kept [4, 5]");
    site.velohop(&words("rollback town")).ok();
    assert_eq!(arrival(&site), "08:38");
}

#[test]
fn status_fails_for_whatever_needs_a_person() {
    let site = town().setting("days = 3").write();
    let status = || site.velohop(&words("status town --json"));
    status().fails(1, "is not a published region");
    site.replace("gtfs/calendar.txt", "20260101", "20200101");
    site.replace("pipeline.toml", "2026-05-12", "2020-05-12");
    site.build();
    status().fails(1, "it ran out of dates after 2020-05-14");

    site.replace("pipeline.toml", "start_date", "# start_date");
    site.build();
    let healthy = status().json();
    assert_valid("schemas/status.schema.json", &healthy);
    assert_eq!((&healthy["healthy"], &healthy["version"]), (&true.into(), &2.into()));

    add_setting(&site, "min_days_left = 3\nmax_age_h = 1e-9");
    status().fails(1, "about to run out of dates").fails(1, "it is stale");
    site.write("gtfs/stops.txt", "");
    site.velohop(&words("build town")).fails(1, "stops.txt");
    assert!(site.velohop(&words("status town")).stdout.contains("failed: timetable"));
}

//! `velohop-query`, `velohop verify` and `velohop demo`, run as their users run them.

mod batch;
mod choices;
mod clients;
mod demo;
mod library;
mod many_targets;
mod matrix;
mod plan;
mod polling;
mod reach;
mod realtime;
mod scenarios;
mod serve;
mod server;
mod verify;

use serde_json::{Value, json};

use crate::support::{Bikes, Ran, Site, Town};

const REGION: &str = "artifacts/town";

/// One long street: 2 km from each dock to the railway, and 12 km beside it.
fn town_without_docks() -> Town {
    let (near, far) = ("-".repeat(19), "-".repeat(59));
    Town::new()
        .streets(&format!("O-a{near}A{far}M{far}B{near}b-T"))
        .trip("S1", Bikes::Allowed, "A 08:20, M 08:22, B 08:25")
        .trip("S1", Bikes::Allowed, "A 08:50, M 08:52, B 08:55")
}

fn town() -> Town {
    town_without_docks().docks("Velo", ["a", "b"]).setting("bikes.max_gap_km = 0")
}

fn built(town: &Town) -> Site {
    let site = town.write();
    site.build();
    site
}

/// The same town, with its docks from the GBFS system `velo` in the folder gbfs/.
fn gbfs_town() -> Site {
    let bikes = r#"bikes = { max_gap_km = 0, gbfs = [{ id = "velo", source = "gbfs" }] }"#;
    let site = town_without_docks().setting(bikes).write();
    let station = |name: &str| {
        let (lat, lon) = lat_lon(&site, name);
        json!({ "station_id": name, "name": name, "lat": lat, "lon": lon, "capacity": 5 })
    };
    site.write(
        "gbfs/system_information.json",
        gbfs(json!({ "system_id": "velo", "name": "Velo" })),
    );
    site.write(
        "gbfs/station_information.json",
        gbfs(json!({ "stations": [station("a"), station("b")] })),
    );
    site.build();
    site
}

fn lat_lon(site: &Site, name: &str) -> (f64, f64) {
    let place = site.place(name);
    let (lat, lon) = place.split_once(',').unwrap();
    (lat.parse().unwrap(), lon.parse().unwrap())
}

/// A GBFS file that is current now.
fn gbfs(data: Value) -> String {
    let now = jiff::Timestamp::now().as_second();
    json!({ "last_updated": now, "ttl": 1, "version": "2.3", "data": data }).to_string()
}

fn station_status(bikes_at_a: u32, room_at_b: u32) -> String {
    let station = |id: &str, bikes: u32, room: u32| {
        json!({
            "station_id": id, "num_bikes_available": bikes, "num_docks_available": room,
            "is_installed": true, "is_renting": true, "is_returning": true,
        })
    };
    gbfs(json!({ "stations": [station("a", bikes_at_a, 5), station("b", 5, room_at_b)] }))
}

/// `plan` from O to T. `flags` are split at spaces, and @ stands for the date.
fn across(site: &Site, flags: &str) -> Ran {
    query(
        site,
        &format!("plan {REGION} --from {} --to {} {flags}", site.place("O"), site.place("T")),
    )
}

fn query(site: &Site, line: &str) -> Ran {
    site.query(&Vec::from_iter(line.replace('@', "2026-05-12T").split_whitespace()))
}

/// Each journey as one line, its trips and legs: "1: walk, S1 08:20, walk".
fn summary(plan: &Value) -> Vec<String> {
    let leg = |leg: &Value| match leg["route"].as_str() {
        Some(route) => format!("{route} {}", clock(&leg["departure"])),
        None => leg["mode"].as_str().unwrap().into(),
    };
    let line = |journey: &Value| {
        format!(
            "{}: {}",
            journey["trips"],
            Vec::from_iter(list(&journey["legs"]).iter().map(leg)).join(", ")
        )
    };
    list(&plan["journeys"]).iter().map(line).collect()
}

const BY_BIKE: &str = "0: walk, pickup, bike, dropoff, walk";
const BIKE_ON_TRAIN: &str = "1: walk, pickup, bike, S1 08:20, bike, dropoff, walk";
const WITHOUT_BIKES: [&str; 2] = ["0: walk", "1: walk, S1 08:50, walk"];

fn clock(time: &Value) -> &str {
    &time.as_str().unwrap()[11..16]
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

/// Flips a bit in the packed columns of a published file.
fn damage(site: &Site, part: &str) {
    let manifest: Value = serde_json::from_str(&site.read("artifacts/town/manifest.json")).unwrap();
    let path = site.region().join(manifest["files"][part]["name"].as_str().unwrap());
    let mut bytes = std::fs::read(&path).unwrap();
    let frame = bytes.windows(4).position(|magic| magic == [0x28, 0xb5, 0x2f, 0xfd]).unwrap();
    bytes[frame + 10] ^= 1;
    // The file shares its content with the cache.
    std::fs::remove_file(&path).unwrap();
    std::fs::write(path, bytes).unwrap();
}

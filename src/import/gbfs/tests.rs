use serde_json::{Value, json};

use super::{LiveState, listed_files, live_from};
use crate::error::Result;
use crate::import::limits::Limits;

fn live(files: &[(&str, Value)]) -> Result<LiveState> {
    let fetch = |name: &str| {
        Ok(files.iter().find(|file| file.0 == name).map(|file| file.1.to_string().into_bytes()))
    };
    live_from(&fetch, &Limits::default())
}

fn bikes_and_scooters() -> (&'static str, Value) {
    let types = json!([
        {"vehicle_type_id": "b", "form_factor": "bicycle"},
        {"vehicle_type_id": "s", "form_factor": "scooter_standing"},
    ]);
    ("vehicle_types.json", json!({"data": {"vehicle_types": types}}))
}

#[test]
fn a_discovery_file_of_any_version_lists_its_files() {
    let feeds = json!([{"name": "station_status", "url": "u"}, {"name": "../other", "url": "v"}]);
    for data in [json!({"feeds": feeds}), json!({"de": {"feeds": feeds}})] {
        let listed = listed_files(json!({"data": data}).to_string().as_bytes()).unwrap();
        assert_eq!(listed, [("station_status.json".into(), "u".into())]);
    }
    assert!(listed_files(br#"{"data": {}}"#).unwrap_err().to_string().contains("data.feeds"));
    assert!(listed_files(b"<html>").unwrap_err().to_string().contains("HTML"));
}

#[test]
fn an_empty_dock_gives_no_bike_and_a_full_or_closed_one_takes_none() {
    let only_scooters = json!([{"vehicle_type_id": "s", "count": 3}]);
    for (mut status, expected) in [
        (json!({"num_bikes_available": 1, "num_docks_available": 1}), (true, true)),
        (json!({"num_bikes_available": 0, "num_docks_available": "2"}), (false, true)),
        (json!({"num_vehicles_available": 4, "num_docks_available": 0}), (true, false)),
        (json!({"num_vehicles_available": 0}), (false, true)),
        (json!({"num_bikes_available": 1, "is_renting": 0}), (false, true)),
        (json!({"num_bikes_available": 1, "is_returning": false}), (true, false)),
        (json!({"num_bikes_available": 1, "is_installed": "false"}), (false, false)),
        (
            json!({"num_bikes_available": 3, "vehicle_types_available": only_scooters}),
            (false, true),
        ),
        (
            json!({"num_docks_available": 3, "vehicle_docks_available": only_scooters}),
            (true, false),
        ),
    ] {
        status["station_id"] = json!(10);
        let file = json!({"last_updated": 1700, "ttl": 60, "data": {"stations": [status]}});
        let state = live(&[bikes_and_scooters(), ("station_status.json", file)]).unwrap();
        let [station] = &state.stations[..] else { panic!("{state:?}") };
        assert_eq!((station.can_pick_up, station.can_drop_off), expected, "{status}");
        assert_eq!((station.id.as_str(), state.updated, state.ttl_s), ("10", Some(1700), 60));
    }
}

#[test]
fn only_loose_bikes_that_can_be_rented_are_offered() {
    let vehicles = json!([
        {"vehicle_id": "free", "lat": 49, "lon": 8, "vehicle_type_id": "b", "is_reserved": false},
        {"bike_id": 7, "lat": "49.1", "lon": "8.1", "is_disabled": 0},
        {"bike_id": "reserved", "lat": 49, "lon": 8, "is_reserved": 1},
        {"bike_id": "disabled", "lat": 49, "lon": 8, "is_disabled": true},
        {"bike_id": "scooter", "lat": 49, "lon": 8, "vehicle_type_id": "s"},
        {"bike_id": "docked", "lat": 49, "lon": 8, "station_id": "1"},
        {"bike_id": "nowhere"},
    ]);
    for (name, list) in [("vehicle_status.json", "vehicles"), ("free_bike_status.json", "bikes")] {
        let file = json!({"last_updated": "1970-01-01T01:01:00+01:00", "data": {list: vehicles}});
        let state = live(&[bikes_and_scooters(), (name, file)]).unwrap();
        assert_eq!(state.bikes.iter().map(|it| it.id.as_str()).collect::<Vec<_>>(), ["free", "7"]);
        assert_eq!(state.updated, Some(60));
    }
}

#[test]
fn a_source_without_live_state_is_refused() {
    assert!(live(&[]).unwrap_err().to_string().contains("no live state"));
    let error = live(&[("station_status.json", json!({"error": "busy"}))]).unwrap_err();
    assert!(error.to_string().starts_with("station_status.json: it lacks the list data.stations"));
}

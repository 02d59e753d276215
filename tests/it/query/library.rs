//! Plans, as a program asks for them.

use std::time::{Duration, UNIX_EPOCH};

use jiff::civil::date;
use jiff::{Timestamp, tz::TimeZone};
use serde_json::Value;
use velohop::{Choices, Control, ErrorKind, LiveSources, Moment, Place, Query, Region};

use super::{BY_BIKE, WITHOUT_BIKES, across, gbfs_town, lat_lon, station_status, summary, town};
use crate::support::Site;

fn across_town(site: &Site) -> Query {
    Query::new(lat_lon(site, "O"), lat_lon(site, "T"))
}

fn planned(region: &Region, query: &Query) -> Vec<String> {
    let plan = region.planner().plan(query).unwrap();
    summary(&serde_json::from_str::<Value>(&plan.to_json()).unwrap())
}

#[test]
fn typed_places_and_times_give_what_the_command_prints() {
    let site = town().write();
    site.build();
    let region = Region::open(site.region()).unwrap();
    let plan = |query: Query| region.planner().plan(&query).unwrap();
    let printed = |flags: &str| across(&site, &format!("--depart @08:00 {flags}")).ok().stdout;

    let local = date(2026, 5, 12).at(8, 0, 0, 0);
    let first = plan(across_town(&site).depart(local));
    assert_eq!(first.to_string(), printed(""));
    assert_eq!(first.to_geojson(), printed("--format geojson"));

    let leaving = first.journeys[0].departure;
    let instant = Timestamp::from(leaving);
    let times: [Moment; 5] = [
        local.time().into(),
        leaving.into(),
        instant.into(),
        instant.to_zoned_datetime(TimeZone::get("Asia/Tokyo").unwrap()).into(),
        (UNIX_EPOCH + Duration::from_secs(leaving.unix_seconds() as u64)).into(),
    ];
    let expected = printed("--format json --no-geometry --algorithm mr-od");
    let choices = Choices::new().algorithm("mr-od").unwrap();
    for time in times {
        let query = across_town(&site).depart(&time).choices(&choices).no_geometry();
        assert_eq!(plan(query).to_json(), expected, "{time}");
    }

    // The text functions take whatever derefs to `str`.
    let (from, to, time): (String, Box<str>, _) = (site.place("O"), site.place("T").into(), "8:00");
    assert_eq!(plan(Query::departing(&from, &to, time)).to_json(), first.to_json());
}

#[test]
fn what_cannot_be_answered_is_an_error_of_its_kind() {
    let site = town().write();
    site.build();
    let region = Region::open(site.region()).unwrap();
    let refusal = |query: Query| region.planner().plan(&query).unwrap_err();
    for (query, words) in [
        (across_town(&site), "a time is needed"),
        (across_town(&site).depart(Timestamp::MAX), "outside the built dates"),
        (Query::new((f64::NAN, 8.0), "A").depart("8:00"), "from: NaN and 8.0 are not a latitude"),
        (Query::new("A", Place::stop("city:Z")).depart("8:00"), "to: the region has no stop"),
        (Query::new("A", Place::named("vertex:1")).depart("8:00"), "no stop or town has that name"),
    ] {
        let error = refusal(query);
        assert!(error.kind() == ErrorKind::Usage && error.to_string().contains(words), "{error}");
    }
    let control = Control::new();
    control.stop();
    assert_eq!(
        refusal(across_town(&site).depart("8:00").control(&control)).kind(),
        ErrorKind::Stopped
    );
}

#[test]
fn live_docks_hold_for_the_region_that_read_them() {
    let site = gbfs_town();
    site.write("gbfs/station_status.json", station_status(0, 5));
    let region = Region::open(site.region()).unwrap();
    let live = region.with_live(&LiveSources::new().gbfs("velo", site.path("gbfs").to_str()));
    let query = across_town(&site).depart("8:00");
    assert_eq!(planned(&live.unwrap(), &query), WITHOUT_BIKES);
    assert_eq!(planned(&region, &query)[0], BY_BIKE);
}

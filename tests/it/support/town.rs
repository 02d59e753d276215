//! A town as its users would have it: map.osm, a folder gtfs/ and pipeline.toml.
//!
//! The region is `town` and the feed `t`. Every trip runs daily in Europe/Berlin, and the one built
//! date is 2026-05-12.

use std::collections::BTreeSet;

use super::Site;
use super::drawing::Drawing;

/// The values of `bikes_allowed`.
#[derive(Clone, Copy)]
pub enum Bikes {
    Allowed = 1,
    Refused = 2,
}

#[derive(Clone)]
struct Trip {
    line: String,
    bikes: Bikes,
    /// Stops and times.
    calls: Vec<(String, String)>,
}

#[derive(Default, Clone)]
pub struct Town {
    drawing: Drawing,
    /// Operators and places.
    docks: Vec<(String, String)>,
    trips: Vec<Trip>,
    settings: Vec<String>,
}

impl Town {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn streets(self, drawing: &str) -> Self {
        Self { drawing: Drawing::new(drawing), ..self }
    }

    pub fn docks<'a>(mut self, operator: &str, places: impl IntoIterator<Item = &'a str>) -> Self {
        self.docks.extend(places.into_iter().map(|place| (operator.into(), place.into())));
        self
    }

    /// `calls` is like "A 08:20, B 08:25". The town's third trip, on line S1, has the id `S1-3`.
    pub fn trip(mut self, line: &str, bikes: Bikes, calls: &str) -> Self {
        let call = |call: &str| {
            let (stop, time) = call.trim().split_once(' ').expect("a stop and a time");
            (stop.into(), if time.len() > 5 { time.into() } else { format!("{time}:00") })
        };
        let calls = calls.split(',').map(call).collect();
        self.trips.push(Trip { line: line.into(), bikes, calls });
        self
    }

    /// A line of the region's table in pipeline.toml. It replaces an earlier one with its key.
    pub fn setting(mut self, line: &str) -> Self {
        self.settings.push(line.into());
        self
    }

    pub fn write(&self) -> Site {
        let site = Site::drawn(self.drawing.clone());
        self.write_to(&site);
        site
    }

    /// Replaces the sources and the configuration of `site`.
    pub fn write_to(&self, site: &Site) {
        site.write("map.osm", self.map());
        self.write_feed(site);
        site.write("pipeline.toml", self.config());
    }

    fn map(&self) -> String {
        let (mut nodes, ways) = self.drawing.to_osm();
        for (id, (operator, place)) in (1_000_000..).zip(&self.docks) {
            let (lat, lon) = self.drawing.position(place);
            nodes += &format!(
                "<node id='{id}' lat='{lat:.7}' lon='{lon:.7}'><tag k='amenity' v='bicycle_rental'/>\
                 <tag k='network' v='{operator}'/><tag k='name' v='{place}'/></node>\n"
            );
        }
        format!(
            "<?xml version='1.0' encoding='UTF-8'?>\n<osm version='0.6'>\n{nodes}{ways}</osm>\n"
        )
    }

    fn write_feed(&self, site: &Site) {
        let table = |name: &str, header: &str, rows: Vec<String>| {
            site.write(&format!("gtfs/{name}.txt"), format!("{header}\n{}\n", rows.join("\n")));
        };
        let (mut stops, mut routes) = (BTreeSet::new(), BTreeSet::new());
        let (mut trips, mut times) = (Vec::new(), Vec::new());
        for (number, Trip { line, bikes, calls }) in (1..).zip(&self.trips) {
            routes.insert(format!("{line},town,{line},2"));
            trips.push(format!("{line},daily,{line}-{number},{}", *bikes as u8));
            for (sequence, (stop, time)) in calls.iter().enumerate() {
                let (lat, lon) = self.drawing.position(stop);
                stops.insert(format!("{stop},{stop},{lat:.7},{lon:.7}"));
                times.push(format!("{line}-{number},{time},{time},{stop},{sequence}"));
            }
        }
        let agency = "town,Town,https://example.org,Europe/Berlin";
        table("agency", "agency_id,agency_name,agency_url,agency_timezone", vec![agency.into()]);
        let week = "monday,tuesday,wednesday,thursday,friday,saturday,sunday";
        let daily = "daily,1,1,1,1,1,1,1,20260101,20991231";
        table("calendar", &format!("service_id,{week},start_date,end_date"), vec![daily.into()]);
        table("stops", "stop_id,stop_name,stop_lat,stop_lon", Vec::from_iter(stops));
        table("routes", "route_id,agency_id,route_short_name,route_type", Vec::from_iter(routes));
        table("trips", "route_id,service_id,trip_id,bikes_allowed", trips);
        table("stop_times", "trip_id,arrival_time,departure_time,stop_id,stop_sequence", times);
    }

    fn config(&self) -> String {
        let mut lines = vec![
            "[regions.town]",
            r#"osm = "map.osm""#,
            r#"start_date = "2026-05-12""#,
            "days = 1",
            r#"gtfs = [{ id = "t", source = "gtfs" }]"#,
        ];
        for setting in &self.settings {
            lines.retain(|line| line.split(' ').next() != setting.split(' ').next());
            lines.push(setting);
        }
        lines.join("\n") + "\n"
    }
}

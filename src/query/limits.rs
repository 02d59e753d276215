//! A traveller's limits, as flags and as parameters.

use schemars::JsonSchema;
use serde::Deserialize;

use crate::error::{Error, Result};
use crate::import::gtfs::VehicleKind;
use crate::model::{MAX_JOURNEY_LIMIT, Secs};
use crate::route::{JourneyLimits, Parts};

#[derive(Debug, Clone, Default, PartialEq, clap::Args, Deserialize, JsonSchema)]
#[serde(default)]
pub struct ChosenLimits {
    /// Walk no more minutes than this in all
    #[arg(long, value_name = "MINUTES")]
    pub max_walk: Option<f64>,
    /// Ride or push a bike for no more minutes than this in all
    #[arg(long, value_name = "MINUTES")]
    pub max_bike: Option<f64>,
    /// Board no more vehicles than this
    #[arg(long, value_name = "N")]
    pub max_trips: Option<u32>,
    /// Rent no more bikes than this
    #[arg(long, value_name = "N")]
    pub max_rentals: Option<u32>,
    /// Take no rented bike into a vehicle
    #[arg(long, action = clap::ArgAction::Set, num_args = 0, default_missing_value = "true")]
    pub no_bike_on_board: Option<bool>,
    /// Take only these of tram, subway, rail, bus, ferry, cable and other, between commas
    #[arg(long, value_name = "A,B")]
    pub vehicles: Option<String>,
    /// Have your own bike from start to end, and rent none
    #[arg(long, action = clap::ArgAction::Set, num_args = 0, default_missing_value = "true")]
    pub own_bike: Option<bool>,
}

impl ChosenLimits {
    pub fn are_given(&self) -> bool {
        *self != Self::default()
    }

    /// With `defaults` for what is not given.
    pub fn or(self, defaults: &Self) -> Self {
        Self {
            max_walk: self.max_walk.or(defaults.max_walk),
            max_bike: self.max_bike.or(defaults.max_bike),
            max_trips: self.max_trips.or(defaults.max_trips),
            max_rentals: self.max_rentals.or(defaults.max_rentals),
            no_bike_on_board: self.no_bike_on_board.or(defaults.no_bike_on_board),
            vehicles: self.vehicles.or_else(|| defaults.vehicles.clone()),
            own_bike: self.own_bike.or(defaults.own_bike),
        }
    }

    pub fn of(&self, parts: &Parts) -> Result<JourneyLimits> {
        let own_bike = self.own_bike == Some(true);
        if own_bike && !parts.knows_cycling() {
            return Err(Error::usage(
                "own_bike: this region was built without its streets for cycling; build it again",
            ));
        }
        let kinds = self.vehicles.as_deref().map(kinds).transpose()?;
        let all = &parts.timetable.trips.line_kinds;
        let lines =
            kinds.map(|kinds| Vec::from_iter(all.entries().map(|(_, kind)| kinds.contains(&kind))));
        Ok(JourneyLimits {
            walk: seconds("max_walk", self.max_walk)?,
            bike: seconds("max_bike", self.max_bike)?,
            trips: self.max_trips,
            rentals: self.max_rentals,
            no_bike_on_board: self.no_bike_on_board == Some(true),
            lines: lines.filter(|lines| lines.contains(&false)).map(Into::into),
            own_bike,
        })
    }
}

pub fn seconds(name: &str, minutes: Option<f64>) -> Result<Option<Secs>> {
    match minutes {
        Some(minutes @ 0.0..) => {
            Ok(Some(((minutes * 60.0).round() as Secs).min(MAX_JOURNEY_LIMIT)))
        }
        Some(_) => Err(Error::usage(format!("{name}: write a number of minutes from 0 up"))),
        None => Ok(None),
    }
}

fn kinds(list: &str) -> Result<Vec<&'static str>> {
    let known = VehicleKind::ALL.map(VehicleKind::name);
    let kind = |name: &str| {
        known.into_iter().find(|kind| kind.eq_ignore_ascii_case(name.trim())).ok_or_else(|| {
            Error::usage(format!(
                "vehicles: {:?} is no kind; write {} or none",
                name.trim(),
                known.join(", ")
            ))
        })
    };
    if list.trim() == "none" { Ok(Vec::new()) } else { list.split(',').map(kind).collect() }
}

//! The stage graph: what each step reads, and so what its cache key covers.

use std::fmt;
use std::str::FromStr;

use schemars::JsonSchema;
use serde::Serialize;

use crate::artifact::Part::{self, *};
use crate::artifact::SourceKind::{self, Area, Catalogue, Csv, Elevation, Gbfs, Gtfs, Osm};
use crate::error::{Error, Result};

/// The stages of a build, in order.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, JsonSchema, clap::ValueEnum,
)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Stage {
    /// Reads the GTFS feeds.
    Timetable,
    /// Reads the map.
    Streets,
    /// Reads the docks and groups them into operators.
    Stations,
    /// Links stops and docks to the streets.
    Network,
    /// Contracts the streets. From here on, the region is published and answers exactly.
    Contract,
    /// Finds where each operator's bikes can matter.
    Hulls,
    /// Builds the operator-expanded network.
    Expand,
    /// Finds the transfers that ULTRA needs.
    Shortcuts,
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

impl FromStr for Stage {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let all = <Self as clap::ValueEnum>::value_variants();
        all.iter().copied().find(|stage| stage.to_string() == name).ok_or_else(|| {
            let known = Vec::from_iter(all.iter().map(Self::to_string)).join(", ");
            Error::usage(format!("there is no stage {name:?}; choose one of {known}"))
        })
    }
}

/// What is cached as one. A stage has one step, or with `--unpruned` two.
pub struct Step {
    pub name: &'static str,
    pub stage: Stage,
    pub sources: &'static [SourceKind],
    /// Keys of the region's table.
    pub settings: &'static [&'static str],
    pub reads: &'static [Part],
    pub writes: &'static [Part],
    /// The memory and the disk space that it needs at least, as multiples of its inputs' size.
    pub needs: (f64, f64),
}

const UNPRUNED: &str = "-unpruned";

impl Step {
    pub fn named(name: &str) -> Option<&'static Self> {
        STEPS.iter().find(|step| step.name == name)
    }

    pub fn is_unpruned(&self) -> bool {
        self.name.ends_with(UNPRUNED)
    }

    pub fn selected(until: Stage, unpruned: bool) -> Vec<&'static Self> {
        STEPS.iter().filter(|s| s.stage <= until && (unpruned || !s.is_unpruned())).collect()
    }

    /// The fingerprint of the code that computes it.
    pub fn code(&self) -> &'static str {
        match self.stage < Stage::Contract {
            true => concat!(env!("CARGO_PKG_VERSION"), "+", env!("VELOHOP_IMPORT_CODE")),
            false => concat!(env!("CARGO_PKG_VERSION"), "+", env!("VELOHOP_COMPUTE_CODE")),
        }
    }

    const fn of_files(name: &'static str, stage: Stage) -> Self {
        Self {
            name,
            stage,
            sources: &[],
            settings: &[],
            reads: &[],
            writes: &[],
            needs: (1.5, 0.5),
        }
    }
}

pub static STEPS: [Step; 10] = [
    Step {
        name: "timetable",
        stage: Stage::Timetable,
        sources: &[Gtfs],
        settings: &[
            "gtfs",
            "start_date",
            "timezone",
            "days",
            "max_journey_h",
            "board_buffer_s",
            "walk_kmh",
            "loss_limit",
            "limits",
        ],
        reads: &[],
        writes: &[Timetable, Shapes, StopSites, BikeStops],
        needs: (2.9, 0.07),
    },
    Step {
        name: "streets",
        stage: Stage::Streets,
        sources: &[Osm, Elevation],
        settings: &["walk_kmh", "bike_kmh", "electric_bike_kmh", "country", "timezone", "limits"],
        reads: &[],
        writes: &[Streets, Scenery, Rentals],
        needs: (1.1, 0.12),
    },
    Step {
        name: "stations",
        stage: Stage::Stations,
        sources: &[Csv, Gbfs, Catalogue, Area],
        settings: &["bikes", "limits"],
        reads: &[Rentals],
        writes: &[Stations],
        needs: (1.0, 1.0),
    },
    Step {
        reads: &[Streets, StopSites, Stations],
        writes: &[Network],
        needs: (3.2, 0.47),
        ..Step::of_files("network", Stage::Network)
    },
    Step {
        reads: &[Network, BikeStops],
        writes: &[Cores],
        needs: (6.8, 1.05),
        ..Step::of_files("contract", Stage::Contract)
    },
    Step {
        reads: &[Timetable, Network, Cores],
        writes: &[Hulls, Bounds],
        needs: (1.0, 0.001),
        ..Step::of_files("hulls", Stage::Hulls)
    },
    Step {
        reads: &[Timetable, Network, Cores, Hulls],
        writes: &[Expansion, Buckets, TripBounds],
        needs: (1.8, 0.08),
        ..Step::of_files("expand", Stage::Expand)
    },
    Step {
        reads: &[Timetable, Network, Cores],
        writes: &[UnprunedExpansion, UnprunedBuckets],
        ..Step::of_files("expand-unpruned", Stage::Expand)
    },
    Step {
        reads: &[Timetable, Expansion],
        writes: &[StopShortcuts, EventShortcuts],
        needs: (3.0, 0.2),
        ..Step::of_files("shortcuts", Stage::Shortcuts)
    },
    Step {
        reads: &[Timetable, UnprunedExpansion],
        writes: &[UnprunedStopShortcuts],
        needs: (3.0, 0.2),
        ..Step::of_files("shortcuts-unpruned", Stage::Shortcuts)
    },
];

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pipeline::config::RegionConfig;

    #[test]
    fn every_setting_is_in_a_cache_key_or_known_to_change_no_file() {
        let keyed = |key: &String| STEPS.iter().any(|step| step.settings.contains(&key.as_str()));
        let others: Vec<String> = RegionConfig::default()
            .settings()
            .into_iter()
            .map(|(k, _)| k)
            .filter(|k| !keyed(k))
            .collect();
        let operational =
            "gate keep_versions max_age_h min_days_left min_free_disk_mb min_free_memory_mb";
        assert_eq!(others.join(" "), operational);
    }
}

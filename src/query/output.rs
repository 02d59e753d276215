//! The forms in which results are written.

use std::io::{self, ErrorKind};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Plan;
use super::geojson::Collection;
use crate::error::{Error, Result};

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Format {
    Text,
    Json,
    Geojson,
}

impl Format {
    pub fn needs_geometry(self, wanted: bool) -> bool {
        self == Self::Geojson || self == Self::Json && wanted
    }

    pub fn render(self, plan: Plan) -> String {
        match self {
            Self::Text => plan.to_string(),
            Self::Json => plan.to_json(),
            Self::Geojson => json_line(&Collection::from(plan)),
        }
    }
}

impl Plan {
    /// One line, as `--format json` prints it. Its `Display` is `--format text`.
    pub fn to_json(&self) -> String {
        json_line(self)
    }

    /// One line with a feature for each leg, as `--format geojson` prints it.
    pub fn to_geojson(&self) -> String {
        Format::Geojson.render(self.clone())
    }
}

pub fn json_line(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("results have only text as keys") + "\n"
}

/// Whether the reader still listens. One that has seen enough, as `head` does, is no failure.
pub fn delivered(written: io::Result<()>) -> Result<bool> {
    match written {
        Ok(()) => Ok(true),
        Err(cause) if cause.kind() == ErrorKind::BrokenPipe => Ok(false),
        Err(cause) => Err(Error::failure(format!("cannot write the result: {cause}"))),
    }
}

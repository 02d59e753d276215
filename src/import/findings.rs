//! What an importer counted, dropped or defaulted: the raw material of the build report.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// How many places are listed for one reason. All of them are counted.
const MAX_PLACES: usize = 1000;

#[derive(
    Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "lowercase")]
pub enum Action {
    /// It is not in the region.
    Dropped,
    /// A missing or unusable value was replaced.
    Defaulted,
    /// It was kept, and is worth knowing about.
    Noted,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Place {
    /// Absent where the format has no lines.
    pub line: Option<u64>,
    /// The id or value concerned.
    pub detail: String,
}

/// Everything in one file that was treated alike for one reason.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Finding {
    pub source: String,
    pub file: String,
    pub action: Action,
    pub reason: String,
    pub count: u64,
    /// The first 1,000.
    pub places: Vec<Place>,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Findings {
    /// By source, then by what was counted.
    pub counts: BTreeMap<String, BTreeMap<String, u64>>,
    pub findings: Vec<Finding>,
}

impl Findings {
    pub fn count(&mut self, source: &str, what: &str, amount: u64) {
        *self.counts.entry(source.into()).or_default().entry(what.into()).or_default() += amount;
    }

    /// `reason` is the same for every case of its kind; `place` tells them apart.
    pub fn record(
        &mut self,
        (source, file): (&str, &str),
        action: Action,
        reason: &str,
        place: impl FnOnce() -> Place,
    ) {
        let alike = |f: &Finding| {
            f.action == action && f.reason == reason && f.file == file && f.source == source
        };
        let at = self.findings.iter().rposition(alike).unwrap_or_else(|| {
            let (source, file, reason) = (source.into(), file.into(), reason.into());
            self.findings.push(Finding { source, file, action, reason, count: 0, places: vec![] });
            self.findings.len() - 1
        });
        let finding = &mut self.findings[at];
        finding.count += 1;
        if finding.places.len() < MAX_PLACES {
            finding.places.push(place());
        }
    }
}

//! Whether a region can be relied on this morning.

use std::fmt::{self, Display};

use jiff::Timestamp;
use jiff::civil::Date;
use schemars::JsonSchema;
use serde::Serialize;

use super::history::{History, LastRun, is_rolled_back};
use super::running::observe;
use crate::artifact::{Dates, Manifest, Published};
use crate::error::Result;
use crate::import::gtfs::zone_named;
use crate::pipeline::config::Project;

/// What `velohop status --json` prints.
#[derive(Debug, Default, Serialize, JsonSchema)]
pub struct Status {
    region: String,
    /// Whether `problems` is empty. If not, the exit status is 1.
    pub healthy: bool,
    /// Each in a sentence.
    pub problems: Vec<String>,
    /// The published version.
    pub version: Option<u64>,
    dates: Option<Dates>,
    /// How many built dates follow today. Negative when the last one is over.
    pub days_left: Option<i32>,
    /// When a build last published this version or found it up to date, in RFC 3339.
    confirmed_at: Option<String>,
    last_run: Option<LastRun>,
    /// When the build began that is under way, in RFC 3339.
    running_since: Option<String>,
    /// The kept ones, oldest first.
    versions: Vec<KeptVersion>,
}

#[derive(Debug, Serialize, JsonSchema)]
#[schemars(rename = "Version")]
struct KeptVersion {
    version: u64,
    /// RFC 3339.
    built_at: String,
    dates: Dates,
    rolled_back: bool,
}

impl Status {
    pub(crate) fn of(project: &Project, now: Timestamp) -> Result<Self> {
        let (History { last_run, confirmed }, running_since) = observe(project);
        let kept = project.versions.numbers()?.into_iter().filter_map(|version| {
            let Manifest { built_at, dates, .. } =
                Manifest::read(&project.versions.folder(version)).ok()?;
            Some(KeptVersion {
                version,
                built_at,
                dates,
                rolled_back: is_rolled_back(project, version),
            })
        });
        let (region, versions) = (project.name.clone(), kept.collect());
        let mut status = Self { region, last_run, running_since, versions, ..Self::default() };
        if let Err(error) = Published::open(project.published()).and_then(|region| region.check()) {
            status.problems.push(error.to_string());
        }
        if let Some(Manifest { version, built_at, dates, .. }) = project.versions.current() {
            let confirmed_at = confirmed.filter(|it| it.0 == version).map_or(built_at, |it| it.1);
            status.check_age(&confirmed_at, project.region.max_age_h, now);
            status.check_dates(&dates, project.region.min_days_left, now);
            (status.version, status.dates) = (Some(version), Some(dates));
            status.confirmed_at = Some(confirmed_at);
        }
        status.healthy = status.problems.is_empty();
        Ok(status)
    }

    fn check_age(&mut self, confirmed_at: &str, max_age_h: f64, now: Timestamp) {
        let confirmed_at = confirmed_at.parse().unwrap_or(Timestamp::UNIX_EPOCH);
        let age_h = now.duration_since(confirmed_at).as_secs_f64() / 3600.0;
        if max_age_h > 0.0 && age_h > max_age_h {
            self.problems.push(format!(
                "it is stale: the last good build was {age_h:.0} h ago, and max_age_h is {max_age_h}"
            ));
        }
    }

    fn check_dates(&mut self, dates: &Dates, min_days_left: u32, now: Timestamp) {
        let today = zone_named(&dates.timezone).map(|zone| now.to_zoned_datetime(zone).date());
        let (first, last) = (dates.first.parse::<Date>().ok(), dates.last.parse::<Date>().ok());
        self.days_left = last.zip(today).map(|(last, today)| (last - today).get_days());
        let Dates { first: first_text, last: last_text, .. } = dates;
        self.problems.extend(match self.days_left {
            None => Some("its manifest has unreadable dates".into()),
            Some(..0) => Some(format!("it ran out of dates after {last_text}")),
            Some(_) if first > today => Some(format!("its dates do not begin until {first_text}")),
            Some(left) => (left.unsigned_abs() < min_days_left)
                .then(|| format!("it is about to run out of dates, after {last_text}")),
        });
    }
}

impl Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}: {}", self.region, if self.healthy { "healthy" } else { "NOT HEALTHY" })?;
        if let (Some(version), Some(dates), Some(at)) =
            (self.version, &self.dates, &self.confirmed_at)
        {
            let Dates { first, last, timezone } = dates;
            writeln!(
                f,
                "published: version {version}, {first} to {last} ({timezone}), confirmed {at}"
            )?;
        }
        if let Some(LastRun { ended_at, error, warnings }) = &self.last_run {
            let outcome = error.as_ref().map_or("succeeded".into(), |why| format!("failed: {why}"));
            writeln!(f, "last build: {ended_at}, {outcome}")?;
            warnings.iter().try_for_each(|warning| writeln!(f, "warning: {warning}"))?;
        }
        if let Some(since) = &self.running_since {
            writeln!(f, "a build is running, since {since}")?;
        }
        self.versions.iter().try_for_each(
            |KeptVersion { version, built_at, dates, rolled_back }| {
                let (Dates { first, last, .. }, note) =
                    (dates, if *rolled_back { ", rolled back" } else { "" });
                writeln!(f, "kept: version {version}, {first} to {last}, built {built_at}{note}")
            },
        )
    }
}

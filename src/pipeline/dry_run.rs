//! What a build would do, and why. It writes nothing and asks no server.

use std::fmt::{self, Display};

use schemars::JsonSchema;
use serde::Serialize;

use super::build::BuildOptions;
use super::builder::Builder;
use super::cache::Inputs;
use super::config::Project;
use super::sources::SourceAccess;
use super::stages::Step;
use crate::error::Result;
use crate::fetch;
use crate::progress::Silent;

/// What `velohop build --dry-run --json` prints.
#[derive(Debug, Clone, Serialize, JsonSchema)]
pub struct Forecast {
    /// The URLs for which the cached copy, if there is one, was assumed to be current.
    downloads: Vec<String>,
    stages: Vec<StepForecast>,
}

#[derive(Debug, Clone, Serialize, JsonSchema)]
struct StepForecast {
    name: &'static str,
    /// Whether its result is in the cache.
    cached: bool,
    /// Why it would run. Empty when it is cached, or when that depends on earlier stages.
    reasons: Vec<String>,
    /// It would run if one of these stages gives another result.
    depends_on: Vec<&'static str>,
}

impl Forecast {
    /// Whether no stage would run, unless a download has changed.
    pub fn is_cached(&self) -> bool {
        self.stages.iter().all(|step| step.cached)
    }
}

pub fn forecast(project: &Project, options: &BuildOptions) -> Result<Forecast> {
    let steps = options.steps();
    let mut builder = Builder::new(project, &steps, SourceAccess::DryRun, &Silent)?;
    let (mut stages, mut pending) = (Vec::new(), Vec::<&Step>::new());
    for &step in &steps {
        let feeds = |earlier: &&&Step| earlier.writes.iter().any(|part| step.reads.contains(part));
        let depends_on: Vec<_> = pending.iter().filter(feeds).map(|earlier| earlier.name).collect();
        let inputs = builder.inputs(step);
        let record = builder.cache.find(step, &inputs);
        let (cached, mut reasons) = (record.is_some(), Vec::new());
        if let Some(record) = record {
            builder.files.extend(record.files);
        } else {
            let unknown = pending.iter().flat_map(|earlier| earlier.writes).copied();
            let unknown: Vec<_> = unknown.map(Inputs::label).collect();
            reasons = builder.cache.reasons(step, &inputs, &unknown)?;
            pending.push(step);
        }
        stages.push(StepForecast { name: step.name, cached, reasons, depends_on });
    }
    let is_read = |kind| steps.iter().any(|step| step.sources.contains(kind));
    let sources = project.region.sources();
    let remote =
        sources.iter().filter(|(kind, _, it)| is_read(kind) && fetch::is_url(&it.location));
    let listed = builder.sources.ready.iter().filter(|it| it.entry.listed.is_some());
    let remote = remote.map(|(.., source)| *source).chain(listed.map(|it| &it.source));
    Ok(Forecast { downloads: remote.map(|source| source.shown()).collect(), stages })
}

impl Display for Forecast {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for url in &self.downloads {
            writeln!(f, "not asked for a newer copy: {url}")?;
        }
        for StepForecast { name, cached, reasons, depends_on } in &self.stages {
            match (cached, &reasons[..]) {
                (true, _) => writeln!(f, "{name}: cached")?,
                (_, []) => writeln!(
                    f,
                    "{name}: would run if {} gives another result",
                    depends_on.join(" or ")
                )?,
                _ => writeln!(f, "{name}: would run, because {}", reasons.join(", "))?,
            }
        }
        Ok(())
    }
}

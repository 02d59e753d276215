//! Building a region from a program, and looking after it.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use super::build::{self, BuildOptions, ExecutorKind};
use super::config::{Config, Project};
pub use super::dry_run::Forecast;
pub use super::measure::Cost;
pub use super::publish::Status;
pub use super::stages::Stage;
pub use super::summary::{BuildSummary, StageSummary};
use super::{clean, dry_run, publish};
use crate::artifact::{Manifest, REPORT_JSON, disk};
use crate::error::{Error, Result};
use crate::query::{Control, Region};
use crate::{demo_town, report};

/// What `velohop build` does. It prints nothing; its log lines are `tracing` events.
///
/// ```
/// use velohop::{Build, Region};
///
/// # let folder = tempfile::tempdir()?;
/// let build = Build::demo(&folder)?.threads(1);
/// assert!(!build.dry_run()?.is_cached());
/// let region = Region::open(build.run()?.folder)?;
/// assert_eq!(region.name(), "veloburg");
/// assert!(build.dry_run()?.is_cached());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
#[must_use = "a build does nothing until it is run"]
pub struct Build {
    config: PathBuf,
    region: String,
    threads: Option<NonZeroUsize>,
    options: BuildOptions,
    control: Control,
}

impl Build {
    /// A build of `[regions.REGION]` in the pipeline.toml at `config`.
    pub fn new(config: impl Into<PathBuf>, region: impl Into<String>) -> Self {
        let (config, region) = (config.into(), region.into());
        let (options, control) = Default::default();
        Self { config, region, threads: None, options, control }
    }

    /// Writes the sources of Veloburg, the made-up town of `velohop demo`, and gives its build.
    /// `folder` must be new, empty, or that of an earlier demo.
    pub fn demo(folder: impl AsRef<Path>) -> Result<Self> {
        Ok(Self::new(demo_town::write_apart(folder.as_ref())?, demo_town::REGION))
    }

    /// Stops after `stage`. Before [`Stage::Contract`], nothing is published.
    pub fn until(mut self, stage: Stage) -> Self {
        self.options.until = Some(stage);
        self
    }

    /// How many threads it uses. 0, the default, takes every core.
    pub fn threads(mut self, count: usize) -> Self {
        self.threads = NonZeroUsize::new(count);
        self
    }

    /// Whether it adds the unpruned expansion, which `mr-oe` and `ultra-oe` need.
    pub fn unpruned(mut self, unpruned: bool) -> Self {
        self.options.unpruned = unpruned;
        self
    }

    /// Whether it uses the cached downloads and asks no server.
    pub fn offline(mut self, offline: bool) -> Self {
        self.options.offline = offline;
        self
    }

    /// Whether it publishes although a source has lost trips, dates, stops, streets or docks.
    pub fn force(mut self, force: bool) -> Self {
        self.options.force = force;
        self
    }

    /// Computes hulls and shortcuts as Slurm job arrays. The jobs run `program`, the path of a
    /// `velohop` that was compiled from the same code and lock file.
    pub fn slurm(mut self, program: impl Into<PathBuf>) -> Self {
        (self.options.executor, self.options.program) = (ExecutorKind::Slurm, Some(program.into()));
        self
    }

    /// Lets `control` stop it and see its progress. The next build goes on from the checkpoints.
    /// With `panic = "abort"`, a build that has begun cannot be stopped.
    pub fn control(self, control: &Control) -> Self {
        Self { control: control.clone(), ..self }
    }

    /// Says what would run, and why. It writes nothing and asks no server.
    pub fn dry_run(&self) -> Result<Forecast> {
        dry_run::forecast(&Project::open(&self.config, &self.region)?, &self.options)
    }

    /// Builds what has changed, and publishes it. After an error the published version is as it was.
    pub fn run(&self) -> Result<BuildSummary> {
        let project = Project::open(&self.config, &self.region)?;
        self.control.abandoning(|progress| {
            build::on_threads(self.threads, || build::build(&project, &self.options, progress))
        })
    }
}

/// One region of a configuration, with its versions and its cache.
///
/// ```
/// use velohop::{Build, Pipeline, Stage};
///
/// # let folder = tempfile::tempdir()?;
/// let build = Build::demo(&folder)?;
/// build.clone().until(Stage::Contract).run()?;
/// build.run()?;
///
/// let pipeline = Pipeline::open(folder.path().join("pipeline.toml"), "veloburg")?;
/// assert_eq!(pipeline.status()?.version, Some(2));
/// assert_eq!(pipeline.rollback(None)?, 1);
/// pipeline.clean(true)?;
/// assert!(pipeline.folder().join("manifest.json").exists());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Pipeline(Project);

impl Pipeline {
    /// Reads `[regions.REGION]` in the pipeline.toml at `config`.
    pub fn open(config: impl AsRef<Path>, region: &str) -> Result<Self> {
        Project::open(config.as_ref(), region).map(Self)
    }

    /// Writes a commented configuration for GTFS feeds and a map to the new file `config`.
    pub fn init(config: impl AsRef<Path>, feeds: &[PathBuf], map: &Path) -> Result<Self> {
        let config = config.as_ref();
        if config.exists() {
            let config = config.display();
            return Err(Error::usage(format!("{config} exists; name another file with --config")));
        }
        if feeds.is_empty() {
            return Err(Error::usage("feeds: name at least one GTFS zip or folder"));
        }
        disk::create_folder(disk::folder_of(config))?;
        let text = report::starter_config(feeds, map, disk::folder_of(config))?;
        disk::write(config, text.as_bytes())?;
        Self::open(config, &Config::read(config)?.regions.into_keys().next().unwrap_or_default())
    }

    /// The region's name in the configuration.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Where the region is published, for [`Region::open`].
    pub fn folder(&self) -> &Path {
        self.0.published()
    }

    /// Whether the published version is sound, fresh and has dates left. That it is not is no error.
    pub fn status(&self) -> Result<Status> {
        Status::of(&self.0, jiff::Timestamp::now())
    }

    /// Publishes the kept version `to`, or else the one before the current, and gives its number.
    pub fn rollback(&self, to: Option<u64>) -> Result<u64> {
        publish::rollback(&self.0, to)
    }

    /// Removes old versions and cached results; with `all`, every cached result and checkpoint.
    pub fn clean(&self, all: bool) -> Result<()> {
        self.0.lock().and_then(|_lock| clean::clean(&self.0, all))
    }
}

impl Region {
    /// Writes the network and the planned timetable as CSV into the folder `out`.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let region = velohop::Region::open(velohop::Build::demo(&folder)?.run()?.folder)?;
    /// let out = folder.path().join("export");
    /// region.export(&out)?;
    /// assert!(out.join("vertices.csv").exists());
    /// assert!(region.report()?.contains("Velo"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn export(&self, out: impl AsRef<Path>) -> Result<()> {
        publish::export(self.published(), out.as_ref())
    }

    /// What the import kept, dropped and defaulted for the version that is published now, as the
    /// JSON of `velohop inspect --json`.
    pub fn report(&self) -> Result<String> {
        read_report(self.dir())
    }
}

pub(crate) fn read_report(region: &Path) -> Result<String> {
    Manifest::read(region)?;
    let path = region.join(REPORT_JSON);
    std::fs::read_to_string(&path).map_err(|cause| Error::io("read", &path, cause))
}

#[cfg(test)]
mod tests {
    use crate::artifact::assert_schema_current;

    #[test]
    fn the_schemas_of_what_commands_print_are_current() {
        assert_schema_current::<super::BuildSummary>("build");
        assert_schema_current::<super::Forecast>("dry-run");
        assert_schema_current::<super::Status>("status");
    }
}

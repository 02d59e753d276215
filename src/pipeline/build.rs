//! A whole build under the region's lock: its steps, its publishing and the clean-up.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::OnceLock;

use super::builder::Builder;
use super::cache::AnyJob;
use super::cluster::{ShardPlan, slurm};
use super::config::Project;
use super::measure::measured;
use super::sources::SourceAccess;
use super::stages::{STEPS, Stage, Step};
use super::steps::Work;
use super::summary::BuildSummary;
use super::vetting::{self, Strictness};
use super::{clean, publish};
use crate::error::{Error, Result};
use crate::progress::Progress;

#[derive(Debug, Clone, Default, clap::Args)]
pub struct BuildOptions {
    /// Stop after this stage. Before `contract`, nothing is published
    #[arg(long, value_name = "STAGE")]
    pub until: Option<Stage>,
    /// Also build the unpruned expansion, which mr-oe and ultra-oe need
    #[arg(long)]
    pub unpruned: bool,
    /// Use the copies in the cache, and ask no server
    #[arg(long)]
    pub offline: bool,
    /// Publish even if a source has lost trips, dates, stops, streets or docks
    #[arg(long)]
    pub force: bool,
    /// Where hulls and shortcuts are computed
    #[arg(long, value_enum, default_value_t)]
    pub executor: ExecutorKind,
    /// What Slurm's jobs run, if not this process's own program.
    #[arg(skip)]
    pub program: Option<PathBuf>,
}

#[derive(Debug, Clone, Copy, Default, clap::ValueEnum)]
pub enum ExecutorKind {
    /// On this machine's threads
    #[default]
    Local,
    /// As Slurm job arrays, over a shared artifacts folder
    Slurm,
}

impl BuildOptions {
    pub fn steps(&self) -> Vec<&'static Step> {
        Step::selected(self.until.unwrap_or(Stage::Shortcuts), self.unpruned)
    }
}

/// Runs `work` on so many threads. `None` takes every core.
pub fn on_threads<T: Send>(
    threads: Option<NonZeroUsize>,
    work: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    // Many thousands would only spin, and bring the machine to a halt.
    let count = threads.map_or(0, usize::from).min(1024);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(count).build();
    pool.map_err(|cause| Error::failure(format!("cannot start the threads: {cause}")))?
        .install(work)
}

/// The whole of `velohop build`.
pub fn build(
    project: &Project,
    options: &BuildOptions,
    progress: &dyn Progress,
) -> Result<BuildSummary> {
    let _lock = project.lock()?;
    clean::routinely(project);
    let running = publish::Running::begin(project)?;
    let outcome = stages_and_publishing(project, options, progress);
    // The exit status is about the region, which is as `outcome` says.
    if let Err(error) = running.end(outcome.as_ref(), options.offline) {
        tracing::warn!("`velohop status` will not know how this build ended: {error}");
    }
    clean::routinely(project);
    outcome
}

fn stages_and_publishing(
    project: &Project,
    options: &BuildOptions,
    progress: &dyn Progress,
) -> Result<BuildSummary> {
    let steps = options.steps();
    let access = SourceAccess::new(options.offline, options.force);
    let (builder, sources) = measured(|| Builder::new(project, &steps, access, progress));
    let mut builder = builder?;
    let executor = |work: &Work, job: &dyn AnyJob| match options.executor {
        ExecutorKind::Local => Ok(ControlFlow::Continue(())),
        ExecutorKind::Slurm => slurm::compute(project, options.program.as_deref(), work, job)
            .map(ControlFlow::Continue),
    };
    let strictness = match options.until {
        Some(stage) if stage < Stage::Contract => Strictness::Ungated,
        _ if options.force => Strictness::Forced,
        _ => Strictness::Strict,
    };
    let rest = vetting::import(&mut builder, &steps, strictness)?;
    rest.iter().try_for_each(|step| builder.advance(step, &executor))?;
    let (published, publishing) = measured(|| publish::publish(&builder.built(), options.force));
    let (version, changed) = published?;
    if let Some(Err(error)) = version.map(|_| builder.sources.acquit(project, true)) {
        builder.sources.warn(format!("the downloads could not be kept as good copies: {error}"));
    }
    Ok(BuildSummary {
        region: project.name.clone(),
        folder: project.published().into(),
        version,
        changed,
        stages: builder.stages,
        sources,
        publishing,
        warnings: builder.sources.warnings,
    })
}

/// Builds what `step` reads, without publishing it, and plans `step` itself.
pub fn plan_shards(
    project: &Project,
    step: &'static Step,
    count: usize,
    access: SourceAccess,
    progress: &dyn Progress,
) -> Result<PathBuf> {
    let _lock = project.lock()?;
    let earlier = STEPS.iter().filter(|earlier| earlier.stage < step.stage);
    let earlier: Vec<_> = earlier.filter(|it| step.is_unpruned() || !it.is_unpruned()).collect();
    let mut builder = Builder::new(project, &earlier, access, progress)?;
    let rest = vetting::import(&mut builder, &earlier, Strictness::Advisory)?;
    builder.sources.acquit(project, false)?;
    rest.iter().try_for_each(|it| builder.advance(it, &|_, _| Ok(ControlFlow::Continue(()))))?;
    let folder = OnceLock::new();
    builder.run(step, &|work, job| {
        folder.set(ShardPlan::create(project, work, job, count)?.folder).ok();
        Ok(ControlFlow::Break(()))
    })?;
    folder.into_inner().ok_or_else(|| Error::usage(format!("`{}` has no shards", step.name)))
}

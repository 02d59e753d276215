//! Runs the steps of a region in order, each from the cache where it can.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;

use super::api::{BuildSummary, StageSummary};
use super::cache::{Cache, Record};
use super::config::Region;
use super::keys::Inputs;
use super::measure::measured;
use super::pieces::{AnyJob, Pieces};
use super::project::Project;
use super::sources::{Access, Sources};
use super::stages::{Stage, Step};
use super::steps::Run;
use super::work::{Executor, Files, Work};
use super::{clean, history, publish, resources, slurm};
use crate::artifact::SourceKind;
use crate::error::{Error, Result};
use crate::import::findings::{Action, Findings};
use crate::import::gtfs;
use crate::progress::Progress;

#[derive(Debug, Clone, Default, clap::Args)]
pub struct Options {
    /// Stop after this stage. Before `contract`, nothing is published
    #[arg(long, value_name = "STAGE")]
    pub until: Option<Stage>,
    /// Also build the unpruned expansion, which mr-oe and ultra-oe need
    #[arg(long)]
    pub unpruned: bool,
    /// Use the copies in the cache, and ask no server
    #[arg(long)]
    pub offline: bool,
    /// Publish even if a source has lost trips, dates or docks
    #[arg(long)]
    pub force: bool,
    /// Where hulls and shortcuts are computed
    #[arg(long, value_enum, default_value_t)]
    pub executor: ExecutorKind,
}

#[derive(Debug, Clone, Copy, Default, clap::ValueEnum)]
pub enum ExecutorKind {
    /// On this machine's threads
    #[default]
    Local,
    /// As Slurm job arrays, over a shared artifacts folder
    Slurm,
}

impl Options {
    pub fn steps(&self) -> Vec<&'static Step> {
        Step::selected(self.until.unwrap_or(Stage::Shortcuts), self.unpruned)
    }
}

/// Runs `work` on so many threads. `None` takes every core.
pub fn on_threads<T: Send>(
    threads: Option<NonZeroUsize>,
    work: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.map_or(0, usize::from)).build();
    pool.map_err(|cause| Error::failure(format!("cannot start the threads: {cause}")))?
        .install(work)
}

/// The whole of `velohop build`.
pub fn build(
    project: &Project,
    options: &Options,
    progress: &dyn Progress,
) -> Result<BuildSummary> {
    let _lock = project.lock()?;
    clean::routinely(project);
    let outcome = stages_and_publishing(project, options, progress);
    let noted = history::note_run(project, outcome.as_ref().map(|summary| summary.version));
    clean::routinely(project);
    outcome.and_then(|summary| noted.map(|()| summary))
}

fn stages_and_publishing(
    project: &Project,
    options: &Options,
    progress: &dyn Progress,
) -> Result<BuildSummary> {
    let steps = options.steps();
    let access = Access::with_network(!options.offline);
    let (builder, sources) = measured(|| Builder::new(project, &steps, access, progress));
    let mut builder = builder?;
    let executor = |work: &Work, job: &dyn AnyJob| match options.executor {
        ExecutorKind::Local => Ok(ControlFlow::Continue(())),
        ExecutorKind::Slurm => slurm::compute(project, work, job).map(ControlFlow::Continue),
    };
    steps.iter().try_for_each(|step| builder.advance(step, &executor))?;
    let (published, publishing) = measured(|| publish::publish(&builder, options.force));
    let (version, changed) = published?;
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

/// The state of a build between two steps.
pub struct Builder<'a> {
    pub project: &'a Project,
    /// With its time zone and its first date filled in.
    pub region: Region,
    pub sources: Sources,
    pub cache: Cache,
    pub files: Files,
    pub findings: Findings,
    pub stages: Vec<StageSummary>,
    pub progress: &'a dyn Progress,
}

impl<'a> Builder<'a> {
    /// Gathers the sources that `steps` read.
    pub fn new(
        project: &'a Project,
        steps: &[&Step],
        access: Access,
        progress: &'a dyn Progress,
    ) -> Result<Self> {
        let kinds: Vec<_> = steps.iter().flat_map(|step| step.sources).copied().collect();
        let sources = Sources::gather(project, &kinds, access, progress)?;
        let mut region = project.region.clone();
        if let (None, Some(feed)) = (&region.timezone, sources.of_kind(SourceKind::Gtfs).next()) {
            region.timezone = Some(gtfs::default_timezone(&feed.path, &region.limits)?);
        }
        region.start_date = Some(region.first_date());
        let (cache, (files, findings, stages)) = (Cache::new(&project.store), Default::default());
        Ok(Self { project, region, sources, cache, files, findings, stages, progress })
    }

    pub fn inputs(&self, step: &Step) -> Inputs {
        Inputs::of(step, &self.region, &self.sources, &self.files)
    }

    pub fn advance(&mut self, step: &'static Step, executor: Executor) -> Result<()> {
        let (outcome, cost) = measured(|| self.cached_or_run(step, executor));
        let (record, cached) = outcome.map_err(|error| error.within(step.name))?;
        if !cached {
            tracing::info!(
                "{}: done in {:.1} s{}",
                step.name,
                cost.wall_s,
                losses(&record.findings)
            );
        }
        let bytes = record.files.values().map(|file| file.bytes).sum();
        self.files.extend(record.files);
        self.findings.merge(record.findings);
        match self.stages.last_mut().filter(|last| last.name == step.stage) {
            Some(last) => {
                (last.cached, last.cost) = (last.cached && cached, last.cost.then(cost));
                last.bytes += bytes;
            }
            None => self.stages.push(StageSummary { name: step.stage, cached, cost, bytes }),
        }
        Ok(())
    }

    fn cached_or_run(&self, step: &'static Step, executor: Executor) -> Result<(Record, bool)> {
        let inputs = self.inputs(step);
        if let Some(record) = self.cache.find(step, &inputs) {
            tracing::info!("{}: cached", step.name);
            return self.cache.mark_used(step, &inputs).map(|()| (record, true));
        }
        let reasons = self.cache.reasons(step, &inputs, &[])?.join(", ");
        tracing::info!("{}: running, because {reasons}", step.name);
        let record = Record { inputs, ..self.run(step, executor)? };
        self.cache.store(step, &record).map(|()| (record, false))
    }

    /// Runs a step, and leaves the cache's records as they are.
    pub fn run(&self, step: &'static Step, executor: Executor) -> Result<Record> {
        let mut inputs = self.files.clone();
        inputs.retain(|name, _| step.reads.iter().any(|part| part.name() == name));
        resources::check(self.project, step, &self.sources, &inputs)?;
        let (pieces, record) = (Pieces::below(&self.project.store, step), Record::default());
        let (folder, progress) = (&self.cache.files, self.progress);
        let mut work = Work { step, folder, inputs, pieces, executor, progress, record };
        let outcome = match step.run {
            Run::Import(import) => import(&self.region, &self.sources, &mut work),
            Run::Compute(compute) => compute(&mut work),
        };
        // An empty phase takes the last bar off the screen.
        progress.begin("", 0);
        outcome?;
        let mut read = step.sources.iter().flat_map(|&kind| self.sources.of_kind(kind));
        read.try_for_each(|ready| ready.check_unchanged())?;
        Ok(work.record)
    }
}

fn losses(findings: &Findings) -> String {
    let dropped = findings.findings.iter().filter(|finding| finding.action == Action::Dropped);
    match dropped.map(|finding| finding.count).sum::<u64>() {
        0 => String::new(),
        count => format!("; dropped {count}, see `velohop inspect`"),
    }
}

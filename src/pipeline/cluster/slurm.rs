//! Runs the shards of a plan as Slurm job arrays, and submits again those that end without a receipt.
//!
//! Jobs are found by their name, which is the plan's. So a build that is started again takes over
//! the jobs of the one that died.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use super::shards::ShardPlan;
use crate::artifact::disk;
use crate::error::{Error, Result};
use crate::pipeline::cache::AnyJob;
use crate::pipeline::config::Project;
use crate::pipeline::names::short_hash;
use crate::pipeline::steps::Work;

/// How long the controller may be out of reach.
const PATIENCE: Duration = Duration::from_secs(600);

/// The jobs run `program`, or else this process's own.
pub fn compute(
    project: &Project,
    program: Option<&Path>,
    work: &Work,
    job: &dyn AnyJob,
) -> Result<()> {
    let plan = ShardPlan::create(project, work, job, project.config.slurm.shards as usize)?;
    let place = short_hash(&plan.folder.to_string_lossy());
    let name = format!("velohop-{}-{}", work.step.name, &place[..12]);
    let clusters = clusters(&project.config.slurm.sbatch_args);
    let array = Array { project, program, plan: &plan, name, clusters };
    if let Err(error) = array.see_through(work) {
        array.cancel();
        return Err(error);
    }
    plan.merge(project)
}

struct Array<'a> {
    project: &'a Project,
    program: Option<&'a Path>,
    plan: &'a ShardPlan,
    name: String,
    /// Where sbatch is told to submit, with commas. The other commands must be told too.
    clusters: Option<String>,
}

/// As for sbatch itself, the last flag counts, and flags overrule the environment.
fn clusters(sbatch_args: &[String]) -> Option<String> {
    let given = |(at, argument): (usize, &String)| match argument.as_str() {
        "-M" | "--cluster" | "--clusters" => sbatch_args.get(at + 1).cloned(),
        _ => ["--clusters=", "--cluster=", "-M"]
            .iter()
            .find_map(|it| argument.strip_prefix(it))
            .map(Into::into),
    };
    let set = |name| std::env::var(name).ok().filter(|value| !value.is_empty());
    let flagged = sbatch_args.iter().enumerate().rev().find_map(given);
    flagged.or_else(|| set("SBATCH_CLUSTERS")).or_else(|| set("SLURM_CLUSTERS"))
}

impl Array<'_> {
    fn see_through(&self, work: &Work) -> Result<()> {
        let mut unfinished = self.plan.unfinished();
        work.progress.begin(&format!("{} shards", work.step.name), unfinished.len() as u64);
        let mut submissions = BTreeMap::new();
        // A receipt can take a moment to show on a shared disk, so a shard is given up for lost
        // only at the second look.
        let (mut suspects, mut reached_at) = (unfinished.clone(), None::<Instant>);
        while !unfinished.is_empty() {
            let queued = match self.queued() {
                Ok(queued) => queued,
                Err(error) if reached_at.is_none_or(|at| at.elapsed() > PATIENCE) => {
                    return Err(error);
                }
                Err(error) => {
                    tracing::warn!("{error}");
                    self.pause();
                    continue;
                }
            };
            reached_at = Some(Instant::now());
            let before = std::mem::replace(&mut unfinished, self.plan.unfinished());
            work.progress.advance(before.difference(&unfinished).count() as u64);
            let absent = &unfinished - &queued;
            let lost = &absent & &suspects;
            suspects = &absent - &lost;
            self.submit(&lost, &mut submissions)?;
            self.pause();
        }
        // A task stays in the queue until it has let go of the plan's folder.
        while reached_at.is_some_and(|at| at.elapsed() < PATIENCE)
            && self.queued().is_ok_and(|queued| !queued.is_empty())
        {
            self.pause();
        }
        Ok(())
    }

    fn pause(&self) {
        std::thread::sleep(Duration::from_secs_f64(self.project.config.slurm.poll_s));
    }

    /// The shards that are waiting or running.
    fn queued(&self) -> Result<BTreeSet<usize>> {
        let mut arguments =
            vec!["--all", "--noheader", "--array", "--format=%K", "--name", &self.name];
        arguments.extend(self.clusters.iter().flat_map(|names| ["--clusters", names]));
        let listing = self.slurm("squeue", &arguments)?;
        Ok(listing.lines().filter_map(|line| line.trim().parse().ok()).collect())
    }

    fn cancel(&self) {
        match &self.clusters {
            None => _ = self.slurm("scancel", &["--name", &self.name]),
            // It takes one cluster at a time.
            Some(names) => names.split(',').for_each(|cluster| {
                _ = self.slurm("scancel", &["--name", &self.name, "--clusters", cluster]);
            }),
        }
    }

    fn submit(
        &self,
        shards: &BTreeSet<usize>,
        submissions: &mut BTreeMap<usize, u32>,
    ) -> Result<()> {
        let (settings, folder) = (&self.project.config.slurm, self.plan.folder.display());
        for &shard in shards {
            let count = *submissions.entry(shard).and_modify(|count| *count += 1).or_insert(0);
            if count > settings.retries {
                return Err(Error::failure(format!(
                    "shard {shard} failed {count} times; see {folder}/shard-{shard}.log"
                )));
            } else if count > 0 {
                tracing::warn!("shard {shard} ended without a result, and is submitted again");
            }
        }
        if shards.is_empty() {
            return Ok(());
        }
        let list = Vec::from_iter(shards.iter().map(usize::to_string)).join(",");
        let (array, directory) = (format!("--array={list}"), format!("--chdir={folder}"));
        let script = self.write_script()?;
        let mut arguments: Vec<&str> = settings.sbatch_args.iter().map(String::as_str).collect();
        arguments.extend([
            "--parsable",
            "--output=shard-%a.log",
            "--open-mode=append",
            "--job-name",
        ]);
        arguments.extend([&self.name, &array, &directory, &script].map(String::as_str));
        let job = self.slurm("sbatch", &arguments)?;
        tracing::info!("submitted shards {list} as Slurm job {}", job.trim());
        Ok(())
    }

    fn write_script(&self) -> Result<String> {
        let program = self
            .program
            .map_or_else(std::env::current_exe, std::path::absolute)
            .map_err(|cause| Error::failure(format!("cannot find this program's path: {cause}")))?;
        let program = program.to_string_lossy().replace('\'', r"'\''");
        let threads = r#"${SLURM_CPUS_PER_TASK:+--threads "$SLURM_CPUS_PER_TASK"}"#;
        let script =
            format!("#!/bin/sh\nexec '{program}' shard run . \"$SLURM_ARRAY_TASK_ID\" {threads}\n");
        let path = self.plan.folder.join("shard.sh");
        disk::write(&path, script.as_bytes())?;
        Ok(path.to_string_lossy().into())
    }

    fn slurm(&self, program: &str, arguments: &[&str]) -> Result<String> {
        let mut command = Command::new(program);
        // Slurm stores a job's environment, and no shard downloads anything.
        let region = &self.project.region;
        let built = region.sources().into_iter().map(|(.., source)| &source.headers_from_env);
        let polled = region.gtfs.iter().flat_map(|feed| &feed.realtime);
        for headers in built.chain(polled.map(|source| &source.headers_from_env)) {
            headers.values().for_each(|secret| _ = command.env_remove(secret));
        }
        // A user's own filters would hide the jobs, and a wait would keep lost shards unnoticed.
        for (name, _) in std::env::vars_os() {
            let starts_with =
                |prefix: &&str| name.as_encoded_bytes().starts_with(prefix.as_bytes());
            if ["SQUEUE_", "SCANCEL_"].iter().any(starts_with) || name == "SBATCH_WAIT" {
                command.env_remove(name);
            }
        }
        let output = command.args(arguments).output().map_err(|cause| {
            Error::failure(format!(
                "cannot run {program}: {cause}; --executor slurm needs it on PATH"
            ))
        })?;
        if !output.status.success() {
            let complaint = String::from_utf8_lossy(&output.stderr);
            return Err(Error::failure(format!("{program} failed: {}", complaint.trim())));
        }
        Ok(String::from_utf8_lossy(&output.stdout).into())
    }
}

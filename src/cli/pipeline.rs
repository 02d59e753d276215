//! The `velohop` command.

use std::ffi::OsString;
use std::fmt::Display;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, CommandFactory, Parser, Subcommand};
use serde::Serialize;

use super::demo;
use super::regions::{CONFIG_FILE, PublishedArgs};
use crate::artifact::{Published, REPORT_HTML, REPORT_JSON, disk};
use crate::bench::country;
use crate::console::{self, Console, print};
use crate::error::{Error, Result};
use crate::import::text::for_terminal;
use crate::pipeline::api::{Pipeline, read_report};
use crate::pipeline::build::{self, on_threads};
use crate::pipeline::cluster::ShardPlan;
use crate::pipeline::config::Project;
use crate::pipeline::dry_run;
use crate::pipeline::publish::export;
use crate::pipeline::sources::SourceAccess;
use crate::pipeline::stages::Step;
use crate::query::verify;
use crate::{bench, report};

/// Turns GTFS, OpenStreetMap and GBFS into regions that velohop-query answers from.
///
/// Exit status: 0 done, 2 wrong usage or configuration, 1 any other failure.
#[derive(Parser)]
#[command(name = "velohop", version)]
struct Cli {
    #[command(subcommand)]
    command: PipelineCommand,
    /// How many threads to use [default: one a core]
    #[arg(long, global = true, value_name = "N", display_order = 100)]
    threads: Option<NonZeroUsize>,
    /// Log only warnings and errors
    #[arg(long, short, global = true, display_order = 100)]
    quiet: bool,
}

#[derive(Args)]
struct RegionArgs {
    /// The NAME of a table [regions.NAME] in the configuration
    #[arg(verbatim_doc_comment)]
    region: String,
    /// The configuration
    #[arg(long, value_name = "FILE", default_value = CONFIG_FILE)]
    config: PathBuf,
}

impl RegionArgs {
    fn open(&self) -> Result<Project> {
        Project::open(&self.config, &self.region)
    }

    fn pipeline(&self) -> Result<Pipeline> {
        Pipeline::open(&self.config, &self.region)
    }
}

#[derive(Subcommand)]
enum PipelineCommand {
    /// Build a made-up town, and show journeys in it
    Demo(demo::DemoOptions),
    /// Write a commented configuration for one or more feeds and a map
    Init {
        /// GTFS zips or folders
        #[arg(required = true, value_name = "FEED")]
        feeds: Vec<PathBuf>,
        /// An .osm.pbf or .osm file
        map: PathBuf,
        /// The file to write
        #[arg(long, value_name = "FILE", default_value = CONFIG_FILE)]
        config: PathBuf,
    },
    /// Fetch the sources, build what has changed, and publish it
    Build {
        #[command(flatten)]
        target: RegionArgs,
        #[command(flatten)]
        options: build::BuildOptions,
        /// Only say what would run, and why
        #[arg(long)]
        dry_run: bool,
        /// Print each stage's time and memory as JSON
        #[arg(long)]
        json: bool,
    },
    /// Print what the import kept, dropped and defaulted
    Inspect {
        #[command(flatten)]
        target: PublishedArgs,
        /// Print the whole report as JSON
        #[arg(long)]
        json: bool,
    },
    /// Compare random queries with a brute-force search
    Verify {
        #[command(flatten)]
        target: PublishedArgs,
        #[command(flatten)]
        options: verify::VerifyOptions,
    },
    /// Time a new build and seeded random queries, and print the figures as tables
    Bench {
        #[command(flatten)]
        target: RegionArgs,
        #[command(flatten)]
        options: bench::BenchOptions,
    },
    /// Write the inputs of a synthetic country for benchmarks, tiled from one feed and one map
    Country(country::CountryOptions),
    /// Write the network and the timetable as CSV
    Export {
        #[command(flatten)]
        target: PublishedArgs,
        /// The folder to write to
        #[arg(long, value_name = "DIR")]
        out: PathBuf,
    },
    /// Show the versions; fail if the published one is damaged, stale or running out of dates
    Status {
        #[command(flatten)]
        target: RegionArgs,
        /// Print it as JSON
        #[arg(long)]
        json: bool,
    },
    /// Publish the version before the current one again
    Rollback {
        #[command(flatten)]
        target: RegionArgs,
        /// Publish this kept version instead
        #[arg(long, value_name = "VERSION")]
        to: Option<u64>,
    },
    /// Remove old versions and cached results. Every build does so too
    Clean {
        #[command(flatten)]
        target: RegionArgs,
        /// Remove all cached results and checkpoints. Kept versions and downloads stay
        #[arg(long)]
        all: bool,
    },
    /// Split hulls or shortcuts among machines that share the artifacts folder
    #[command(subcommand)]
    Shard(Shard),
    /// Print completions for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Subcommand)]
enum Shard {
    /// Build the stages before one, split that one, and print the plan's folder
    Plan {
        #[command(flatten)]
        target: RegionArgs,
        /// The stage to split
        #[arg(long, value_parser = ["hulls", "shortcuts", "shortcuts-unpruned"])]
        stage: String,
        /// Into how many shards
        #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
        shards: u16,
        /// Use the copies in the cache, and ask no server
        #[arg(long)]
        offline: bool,
    },
    /// Compute one shard. Run again, it goes on where it ended
    Run {
        /// The plan's folder
        plan: PathBuf,
        /// From 0
        shard: usize,
    },
    /// Check the shards, and put their results where the next build finds them
    Merge {
        #[command(flatten)]
        target: RegionArgs,
        /// The plan's folder
        plan: PathBuf,
    },
}

/// The whole of the `velohop` binary.
pub fn pipeline_main() -> ExitCode {
    run_pipeline(std::env::args_os().collect(), None).into()
}

/// Likewise, within another program such as Python. `script` starts the command again.
pub fn run_pipeline(arguments: Vec<OsString>, script: Option<PathBuf>) -> u8 {
    let started_as = PathBuf::from(arguments.first().cloned().unwrap_or_default());
    let Cli { mut command, threads, quiet } = Cli::parse_from(arguments);
    if let PipelineCommand::Build { options, .. } = &mut command {
        options.program = script;
    }
    console::init_logging(quiet || matches!(command, PipelineCommand::Demo(_)));
    console::exit_with(match command {
        // It may go on to serve, which is no work for a thread of the pool.
        PipelineCommand::Demo(_) => run(command, &started_as),
        _ => on_threads(threads, || run(command, &started_as)),
    })
}

fn run(command: PipelineCommand, started_as: &Path) -> Result<()> {
    let progress = Console::default();
    match command {
        PipelineCommand::Demo(options) => demo::run(&options, started_as),
        PipelineCommand::Init { feeds, map, config } => init(&feeds, &map, &config),
        PipelineCommand::Build { target, options, dry_run: true, json } => {
            show(&dry_run::forecast(&target.open()?, &options)?, json)
        }
        PipelineCommand::Build { target, options, json, .. } => {
            let summary = build::build(&target.open()?, &options, &progress)?;
            if json { print(&disk::to_json(&summary)?) } else { Ok(()) }
        }
        PipelineCommand::Inspect { target, json } => inspect(&target.folder()?, json),
        PipelineCommand::Verify { target, options } => {
            let summary = verify::run(&target.folder()?, &options, &progress)?;
            drop(progress);
            print(&format!("{}\n", summary.to_string().trim_end()))
        }
        PipelineCommand::Bench { target, options } => {
            bench::run(target.open()?, &options, &progress)
        }
        PipelineCommand::Country(options) => {
            let next = country::write(&options, &progress)?;
            print(&format!("wrote the country; now run: {next}\n"))
        }
        PipelineCommand::Export { target, out } => {
            export(&Published::open(&target.folder()?)?, &out)
        }
        PipelineCommand::Status { target, json } => status(&target.pipeline()?, json),
        PipelineCommand::Rollback { target, to } => {
            let version = target.pipeline()?.rollback(to)?;
            print(&format!("version {version} of {} is published\n", target.region))
        }
        PipelineCommand::Clean { target, all } => target.pipeline()?.clean(all),
        PipelineCommand::Shard(command) => shard(command, &progress),
        PipelineCommand::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "velohop", &mut script);
            print(&String::from_utf8_lossy(&script))
        }
    }
}

fn shard(command: Shard, progress: &Console) -> Result<()> {
    match command {
        Shard::Plan { target, stage, shards, offline } => {
            let step = Step::named(&stage).ok_or_else(|| Error::usage("there is no such stage"))?;
            let access = SourceAccess::new(offline, false);
            let folder =
                build::plan_shards(&target.open()?, step, shards.into(), access, progress)?;
            print(&format!("{}\n", folder.display()))
        }
        Shard::Run { plan, shard } => ShardPlan::open(&plan)?.run(shard, progress),
        Shard::Merge { target, plan } => {
            let project = target.open()?;
            project.lock().and_then(|_lock| ShardPlan::open(&plan)?.merge(&project))
        }
    }
}

fn show(result: &(impl Serialize + Display), json: bool) -> Result<()> {
    let safe = |line| for_terminal(line).into_owned() + "\n";
    let text = result.to_string();
    print(&if json { disk::to_json(result)? } else { text.lines().map(safe).collect() })
}

fn init(feeds: &[PathBuf], map: &Path, config: &Path) -> Result<()> {
    let pipeline = Pipeline::init(config, feeds, map)?;
    let (name, config) = (pipeline.name(), config.display());
    print(&format!("wrote {config}; now run: velohop build {name} --config {config}\n"))
}

fn inspect(region: &Path, json: bool) -> Result<()> {
    let (text, path) = (read_report(region)?, region.join(REPORT_JSON));
    let report: report::Report =
        serde_json::from_str(&text).map_err(|cause| Error::io("read", &path, cause))?;
    let page = region.join(REPORT_HTML);
    print(&if json { text } else { format!("{}\nIn full: {}\n", report.summary(), page.display()) })
}

fn status(pipeline: &Pipeline, json: bool) -> Result<()> {
    let status = pipeline.status()?;
    show(&status, json)?;
    match status.problems.join("; ") {
        problems if problems.is_empty() => Ok(()),
        problems => Err(Error::failure(problems).within(pipeline.name())),
    }
}

//! The command line of `velohop-query`.

mod many;
mod reach;
mod search;
mod single;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use super::regions::PublishedArgs;
use crate::console;
use crate::serve;

/// Finds every Pareto-optimal journey by transit, walking and shared bikes in a published region.
#[derive(Parser)]
#[command(name = "velohop-query", version, after_help = FORMS)]
enum QueryCommand {
    /// Plan the journeys between two places
    #[command(after_help = FORMS)]
    Plan(single::PlanArgs),
    /// Answer the queries of a CSV file, with one JSON line each
    #[command(after_help = FORMS)]
    Batch(many::BatchArgs),
    /// Compute the travel times from many places to many places
    #[command(after_help = FORMS)]
    Matrix(many::MatrixArgs),
    /// Draw the areas that can be reached from one place or many, as GeoJSON
    #[command(after_help = FORMS)]
    Reach(reach::ReachArgs),
    /// Answer over HTTP, and show a map page
    Serve {
        #[command(flatten)]
        region: PublishedArgs,
        #[command(flatten)]
        options: serve::ServeOptions,
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

const FORMS: &str = "\
PLACE is the name of a stop or a town, LAT,LON, stop:FEED_ID:STOP_ID or vertex:N.
TIME is [2026-05-12T]08:00[:00] on the region's clock, RFC 3339 with an offset, or `now`.";

/// All of `velohop-query`.
pub fn query_main() -> ExitCode {
    run_query(std::env::args_os().collect()).into()
}

/// Likewise, within another program such as Python.
pub fn run_query(arguments: Vec<OsString>) -> u8 {
    let command = QueryCommand::parse_from(arguments);
    console::init_logging(false);
    console::exit_with(match command {
        QueryCommand::Plan(args) => args.run(),
        QueryCommand::Batch(args) => args.run(),
        QueryCommand::Matrix(args) => args.run(),
        QueryCommand::Reach(args) => args.run(),
        QueryCommand::Serve { region, options } => {
            region.folder_for_queries().and_then(|dir| serve::run(&options.on(dir)))
        }
        QueryCommand::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(
                shell,
                &mut QueryCommand::command(),
                "velohop-query",
                &mut script,
            );
            console::print(&String::from_utf8_lossy(&script))
        }
    })
}

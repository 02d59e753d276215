//! `velohop demo`: a made-up town, built by the real pipeline.

use std::net::SocketAddr;
use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::pipeline::api::Build;
use crate::query::verify::quoted;
use crate::query::{Query, Region};
use crate::{console, serve};

const DEPART: &str = "08:00";

/// What each shows, its origin and its target.
const SHOWCASES: [(&str, &str, &str); 3] = [
    ("A rental between two trips", "Hilltop", "Lakeside"),
    ("A bike on a train", "49.9930,9.9900", "50.0325,10.1360"),
    ("A change of operator", "49.9930,9.9900", "50.0052,10.0575"),
];

#[derive(Debug, clap::Args)]
pub struct DemoOptions {
    /// The folder for the town's sources and artifacts
    #[arg(long, default_value = "velohop-demo")]
    dir: PathBuf,
    /// Then serve the town's map page
    #[arg(long)]
    serve: bool,
    /// The address for --serve
    #[arg(long, value_name = "ADDRESS", default_value = serve::DEFAULT_ADDRESS, requires = "serve")]
    listen: SocketAddr,
}

pub fn run(options: &DemoOptions, started_as: &Path) -> Result<()> {
    let built = Build::demo(&options.dir)?.run()?;
    console::print(&showcases(&Region::open(&built.folder)?)?)?;
    let (_, from, to) = SHOWCASES[0];
    if options.serve {
        let page = format!("?from={from}&to={to}&depart={DEPART}");
        return serve::run(&serve::ServeOptions::showing(&built.folder, options.listen, page));
    }
    console::print(&format!(
        "Ask for another journey:\n  {} plan {} --from Market --to Lakeside \
         --depart {DEPART} --suggest\nOr click on a map:\n  {} demo --serve\n",
        program("velohop-query", started_as),
        quoted(&built.folder.to_string_lossy()),
        program("velohop", started_as),
    ))
}

/// The suggestions for each showcase.
fn showcases(region: &Region) -> Result<String> {
    let mut planner = region.planner();
    let mut text = String::from(
        "Veloburg is a made-up town with two bike operators, Velo and Hop.\n\
         Each suggestion says in brackets what speaks for it.\n\n",
    );
    for (title, from, to) in SHOWCASES {
        let plan = planner.plan(&Query::departing(from, to, DEPART).suggest())?;
        text += &format!("{title}, from {} to {}:\n", plan.from.name, plan.to.name);
        plan.journeys.iter().for_each(|journey| text += &format!("{journey}\n"));
    }
    Ok(text)
}

/// How to start one of the binaries from where this one was started.
fn program(name: &str, started_as: &Path) -> String {
    if std::env::var("CARGO_PKG_NAME").is_ok_and(|package| package == env!("CARGO_PKG_NAME")) {
        let profile = if cfg!(debug_assertions) { "" } else { " --release" };
        return format!("cargo run{profile} --bin {name} --");
    }
    quoted(&started_as.with_file_name(name).to_string_lossy())
}

//! The command that draws isochrones.

use std::io;
use std::path::PathBuf;

use super::search::{SearchArgs, WindowArgs, control_beside};
use crate::error::Result;
use crate::query::reach::{DEFAULT_MINUTES, Reach, parse_minutes};
use crate::query::{Places, Threads};

#[derive(clap::Args)]
pub struct ReachArgs {
    /// The origin
    #[arg(long, value_name = "PLACE", allow_hyphen_values = true)]
    #[arg(required_unless_present = "origins", conflicts_with = "origins")]
    from: Option<String>,
    /// Many origins, in a table like that of `matrix`; each area gets the id of its own
    #[arg(long, value_name = "FILE")]
    origins: Option<PathBuf>,
    /// When the travel time starts to count
    #[arg(long, value_name = "TIME")]
    depart: String,
    #[command(flatten)]
    window: WindowArgs,
    /// An area is drawn for each of these travel times
    #[arg(long, value_name = "M,M", default_value = DEFAULT_MINUTES)]
    minutes: String,
    /// Write to this file in place of standard output
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    search: SearchArgs,
}

impl ReachArgs {
    pub fn run(self) -> Result<()> {
        let sampling = self.window.sampling(Some(self.depart), None)?;
        let origins = self.origins.map(Places::read).transpose()?;
        let reach = match &origins {
            Some(table) => Reach::from_each(table).control(&control_beside(self.out.as_deref())),
            None => Reach::new(self.from.unwrap_or_default()),
        };
        let reach = reach.sampling(sampling).minutes(&parse_minutes(&self.minutes));
        let (region, terms) = self.search.open_for_many_targets()?;
        let shown = terms.warnings.len();
        let search = reach.threads(self.threads.count()).under(&region, terms)?;
        search.warnings()[shown..].iter().for_each(|warning| tracing::warn!("{warning}"));
        match &self.out {
            Some(path) => search.save(path),
            None => search.write(io::stdout().lock()),
        }
    }
}

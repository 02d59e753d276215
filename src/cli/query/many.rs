//! The commands that answer a table of questions.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use super::search::{SearchArgs, WindowArgs, control_beside};
use crate::error::{Error, Result};
use crate::query::batch::Batch;
use crate::query::matrix::{Matrix, TableFormat};
use crate::query::{ChosenSampling, Places, Terms, Threads};
use crate::route::When;

#[derive(clap::Args)]
pub struct BatchArgs {
    /// A table with the columns id, from, to, and depart, depart_until or arrive; - is standard input
    #[arg(long, value_name = "FILE.csv")]
    queries: PathBuf,
    /// Leave out the legs' courses
    #[arg(long)]
    no_geometry: bool,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    search: SearchArgs,
}

#[derive(clap::Args)]
pub struct MatrixArgs {
    /// CSV, GeoJSON or Parquet with an id, and lat and lon, a place or a geometry; - is standard input
    #[arg(long, value_name = "FILE")]
    origins: PathBuf,
    /// Likewise [default: the origins]
    #[arg(long, value_name = "FILE")]
    destinations: Option<PathBuf>,
    /// When the travel time starts to count
    #[arg(long, value_name = "TIME", required_unless_present = "arrive")]
    depart: Option<String>,
    #[command(flatten)]
    window: WindowArgs,
    /// Count from the latest departure to this time
    #[arg(long, value_name = "TIME", conflicts_with_all = ["depart", "depart_until"])]
    arrive: Option<String>,
    /// A longer time counts as no journey
    #[arg(long, value_name = "N")]
    max_minutes: Option<f64>,
    /// Write to this file in place of standard output
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// How to write the times [default: parquet for a FILE.parquet, else csv]
    #[arg(long, value_enum)]
    format: Option<TableFormat>,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    search: SearchArgs,
}

impl BatchArgs {
    pub fn run(self) -> Result<()> {
        let batch = Batch::open(&self.queries)?;
        let (region, terms) = self.search.open(&batch.demands())?;
        let terms = Terms { geometry: !self.no_geometry, ..terms };
        if batch.demands().iter().any(|demand| !demand.arrive_by) {
            terms.algorithm_for(&region, &When::Depart(0))?;
        }
        let failures =
            batch.run(&region, &terms, self.threads.count(), &mut io::stdout().lock())?;
        if failures > 0 {
            tracing::warn!("queries that failed, and have an \"error\" in their line: {failures}");
        }
        Ok(())
    }
}

impl MatrixArgs {
    pub fn run(self) -> Result<()> {
        let format = self.format()?;
        let sampling = self.window.sampling(self.depart, self.arrive)?;
        let sampling = ChosenSampling { max_minutes: self.max_minutes, ..sampling };
        let origins = &Places::read(&self.origins)?;
        let destinations = self.destinations.map(Places::read).transpose()?;
        let (region, terms) = self.search.open_for_many_targets()?;
        let control = control_beside(self.out.as_deref());
        let matrix = Matrix::new(origins, destinations.as_ref().unwrap_or(origins));
        let matrix = matrix.sampling(sampling).threads(self.threads.count()).control(&control);
        // Those of the terms have been shown.
        let search = matrix.under(&region, Terms { warnings: Vec::new(), ..terms })?;
        search.warnings().iter().for_each(|warning| tracing::warn!("{warning}"));
        tracing::info!("searching with {}", search.algorithm());
        match &self.out {
            Some(path) => search.save(format, path),
            None => search.write(format, io::stdout()),
        }
    }

    fn format(&self) -> Result<TableFormat> {
        let format = self.format.or(self.out.as_ref().map(TableFormat::of_file));
        if format == Some(TableFormat::Parquet) && self.out.is_none() && io::stdout().is_terminal()
        {
            return Err(Error::usage("Parquet is not for a terminal; add --out FILE.parquet"));
        }
        Ok(format.unwrap_or(TableFormat::Csv))
    }
}

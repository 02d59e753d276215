//! The arguments that searching commands share.

use std::io::{self, IsTerminal};
use std::path::Path;

use crate::cli::regions::PublishedArgs;
use crate::console::Console;
use crate::error::Result;
use crate::query::live::LiveSources;
use crate::query::{Choices, ChosenSampling, Control, Region, Terms};
use crate::route::Demand;

/// What every search is told.
#[derive(clap::Args)]
pub struct SearchArgs {
    #[command(flatten)]
    region: PublishedArgs,
    #[command(flatten, next_help_heading = "Search options")]
    pub choices: Choices,
    #[command(flatten)]
    live: LiveSources,
}

impl SearchArgs {
    /// Loads what requests of these kinds need.
    pub fn open(&self, kinds: &[Demand]) -> Result<(Region, Terms)> {
        let region = Region::open_for(
            &self.region.folder_for_queries()?,
            &self.choices.wanted(self.live.changes_bikes(), kinds),
        )?;
        let region = region.with_live(&self.live)?;
        let terms = self.choices.terms(&region)?;
        terms.warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
        Ok((region, terms))
    }

    pub fn open_for_many_targets(&self) -> Result<(Region, Terms)> {
        self.open(&[Demand { many_targets: true, ..Demand::default() }])
    }
}

#[derive(clap::Args)]
pub struct WindowArgs {
    /// Leave at each whole minute from --depart up to, but not including, this
    #[arg(long, value_name = "TIME")]
    depart_until: Option<String>,
    /// Give these percentiles of the times of those departures [default: 50]
    #[arg(long, value_name = "P,P")]
    percentiles: Option<String>,
}

impl WindowArgs {
    pub fn sampling(
        self,
        depart: Option<String>,
        arrive: Option<String>,
    ) -> Result<ChosenSampling> {
        ChosenSampling::written([depart, self.depart_until, arrive], self.percentiles.as_deref())
    }
}

/// Shows progress, unless a bar would tear the result on a terminal.
pub fn control_beside(out: Option<&Path>) -> Control {
    match out.is_none() && io::stdout().is_terminal() {
        true => Control::new(),
        false => Control::telling(Console::default()),
    }
}

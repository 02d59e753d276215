//! The arguments that all searching commands share.

use crate::cli::regions::PublishedArgs;
use crate::error::Result;
use crate::query::live::LiveSources;
use crate::query::{Choices, Region, Terms};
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

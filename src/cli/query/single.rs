//! The command that answers one question.

use super::search::SearchArgs;
use crate::console;
use crate::error::Result;
use crate::query::output::Format;
use crate::query::{Query, Terms};
use crate::route::Demand;

#[derive(clap::Args)]
pub struct PlanArgs {
    /// The origin
    #[arg(long, value_name = "PLACE", allow_hyphen_values = true)]
    from: String,
    /// The target
    #[arg(long, value_name = "PLACE", allow_hyphen_values = true)]
    to: String,
    /// Leave no earlier than this
    #[arg(long, value_name = "TIME", required_unless_present = "arrive")]
    depart: Option<String>,
    /// Find every optimal journey that leaves between --depart and this
    #[arg(long, value_name = "TIME")]
    depart_until: Option<String>,
    /// Arrive no later than this, and leave as late as possible
    #[arg(long, value_name = "TIME", conflicts_with_all = ["depart", "depart_until"])]
    arrive: Option<String>,
    /// How to print the journeys
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// Leave the legs' courses out of JSON
    #[arg(long)]
    no_geometry: bool,
    #[command(flatten)]
    search: SearchArgs,
}

impl PlanArgs {
    pub fn run(self) -> Result<()> {
        let Self { from, to, depart, depart_until, arrive, format, no_geometry, search } = self;
        let arrive_by = arrive.is_some();
        let (region, terms) = search.open(&[Demand { arrive_by, ..Demand::default() }])?;
        let terms = Terms { geometry: format.needs_geometry(!no_geometry), ..terms };
        let query = Query::written(&from, &to, [depart, depart_until, arrive]);
        let plan = region.planner().answer(&query, &terms)?.plan;
        console::print(&format.render(plan))
    }
}

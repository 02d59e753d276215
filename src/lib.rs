//! Velohop finds every Pareto-optimal journey by transit, unlimited walking and the shared bikes
//! of competing operators.
//!
//! [`Build`] publishes a region, [`Region`] loads it, and a [`Planner`] answers each [`Query`].
//!
//! ```
//! use velohop::{Build, Query, Region};
//!
//! let folder = tempfile::tempdir()?;
//! let region = Region::open(Build::demo(&folder)?.run()?.folder)?;
//! let query = Query::new("Hilltop", "Lakeside").depart("08:00").suggest();
//! let plan = region.planner().plan(&query)?;
//! assert!(plan.journeys.iter().any(|journey| journey.rentals == 1));
//! println!("{plan}");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[macro_use]
mod model;

mod artifact;
mod bench;
mod cli;
mod console;
mod demo_town;
mod error;
mod fetch;
#[cfg(any(fuzzing, test))]
#[doc(hidden)]
pub mod fuzzing;
mod graph;
mod import;
mod pipeline;
mod preprocess;
mod progress;
mod query;
mod report;
mod route;
mod serve;
#[cfg(test)]
mod testing;

#[doc(hidden)]
pub use cli::{pipeline_main, query_main, run_pipeline, run_query};
pub use error::{Error, ErrorKind, Result};
pub use pipeline::api::*;
pub use query::api::*;
pub use serve::serve_region;

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct LibraryPage;

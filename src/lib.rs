//! Velohop finds every Pareto-optimal journey by transit, unlimited walking and the shared bikes
//! of competing operators.

#[macro_use]
mod model;

mod artifact;
mod console;
mod demo;
mod error;
mod fetch;
mod graph;
mod import;
mod pipeline;
mod preprocess;
mod progress;
mod query;
mod query_cli;
mod report;
mod route;
mod serve;
#[cfg(test)]
mod testing;

pub use error::{Error, ErrorKind, Result};
pub use pipeline::api::*;
pub use query::api::*;
#[doc(hidden)]
pub use query_cli::query_main;

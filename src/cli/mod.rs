//! Both command lines, and the demo.

mod demo;
mod pipeline;
mod query;
mod regions;

pub use self::pipeline::{pipeline_main, run_pipeline};
pub use self::query::{query_main, run_query};

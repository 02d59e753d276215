//! What changes from minute to minute: docks and bikes from GBFS, and runs from GTFS Realtime.

mod args;
mod availability;
mod feed;
mod reader;
mod reading;
mod revising;

pub use super::updates::Availability;
pub use args::LiveSources;
pub use feed::{LiveFeed, LiveKind};
pub use reader::LiveReader;
pub use reading::{Reading, Realtime, Snapshot};

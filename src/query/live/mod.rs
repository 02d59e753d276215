//! The current state of bike-sharing systems, from GBFS.

mod availability;
mod feed;

pub use availability::Availability;
pub use feed::{LiveArgs, LiveFeed, Snapshot};

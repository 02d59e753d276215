//! The fast search: the planned timetable and all docks, on ULTRA shortcuts. Only the first and the
//! last transfer are searched in the streets. Teach it no rule that only removes journeys.

mod chances;
mod copies;
mod corridor;
mod deadlines;
mod ends;
mod guide;
mod least;
mod long_transfers;
mod ranges;
mod stop_graph;
mod stretches;
mod trail;
mod transfer_times;
mod trip_based;
mod trunks;

pub use copies::{copy_as_route, halts_at_top, ride};
pub use deadlines::Deadlines;
pub use ends::Ends;
pub use guide::Guide;
pub use long_transfers::{LongTransfers, Presence};
pub use stop_graph::StopGraph;
pub use transfer_times::TransferTimes;
pub use trip_based::TripBased;
pub use trunks::Trunks;

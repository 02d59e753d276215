//! From one place to many, for one time or a window of departures.
//!
//! Each departure is a *pass* of one search without a target, the latest first. A pass finds only
//! the arrivals that beat those of later departures, and only those are carried on to the targets.

mod descent;
mod flood;
mod passes;
mod reach;
mod rows;
mod sampling;
mod targets;
mod top_sweep;

pub(super) use flood::EarliestArrivals;
pub use sampling::{Reached, Sampling};
pub use targets::Targets;
pub(super) use top_sweep::TopSweep;

//! The round-based search, in either direction and on any [`Space`]. Round `k` scans the routes
//! that round `k - 1` reached, and then transfers from where they got to.
//!
//! A search is one or more *passes* that share their labels, so that a later pass only finds what
//! beats the earlier ones: an earlier departure in a range, or one more rental.
//!
//! A label is the best clock at a state with at most the round's trips. A worse one is dropped, as
//! waiting is allowed; so is one whose lower bound cannot beat the best finish with as few trips.

mod answers;
mod boardings;
mod labels;
mod pass;
mod ranked;
mod scan;
mod space;
mod sweep;

pub use answers::{HOUR, horizon, range_starts, with_unridden};
pub use boardings::{Leaps, grow_zeroed};
pub use labels::{Label, LabelId, Labels, StateId};
pub use ranked::Ranked;
pub use space::*;
pub use sweep::{Finish, Opposite, Rounds, SweepMode, oriented};

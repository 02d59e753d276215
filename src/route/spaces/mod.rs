//! The networks that the round-based search runs on.

mod along;
mod dependent;
mod expanded;
mod gates;
mod index;

pub use along::Along;
pub use dependent::{Dependent, Meaning, States};
pub use expanded::{ExpandedCore, copy_as_line, halts_at_top};
pub use gates::Climbs;
pub use index::Index;

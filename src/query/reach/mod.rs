//! Everywhere that can be reached within some minutes.

mod area;
mod request;
mod search;

pub use area::Isochrone;
pub use request::{DEFAULT_MINUTES, Reach, parse_minutes};
pub use search::ReachSearch;

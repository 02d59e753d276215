//! The searches. They know the model, and no files or formats.
//!
//! | folder | holds |
//! | --- | --- |
//! | `fast` | Trip-Based routing on shortcuts, for the planned timetable and all docks |
//! | `general` | the search on the two cores, which knows every rule |
//! | `paper` | the paper's other variants |
//! | `check` | the brute force, and what compares the others with it |
//! | `rounds`, `many`, `unpack` | what they share: rounds of rides, sweeps to many targets, and legs |

mod algorithm;
mod check;
mod engines;
mod fast;
mod general;
pub(crate) mod interrupt;
mod journey;
mod limits;
mod live;
mod many;
mod outline;
mod paper;
mod parts;
mod point;
mod potential;
mod question;
mod restrictions;
mod revised;
mod rounds;
mod router;
mod rules;
mod searcher;
mod suggest;
#[cfg(test)]
mod tests;
mod unpack;

pub use algorithm::{Algorithm, Demand, Need};
pub use check::{Omissions, Verifier, random_question, random_scenario};
pub use interrupt::Interrupt;
pub use journey::*;
pub use limits::*;
pub use live::{FreeBike, Live};
pub use many::{Reached, Sampling, Targets};
pub use outline::*;
pub use parts::{Expanded, Parts};
pub use point::Point;
pub use question::*;
pub use restrictions::{Deed, Restrictions};
pub use router::Router;
pub use rules::Rules;
pub use searcher::Searcher;
pub use suggest::{Merit, Suggestion};

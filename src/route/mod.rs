//! The searches. They know the model, and no files or formats.

mod algorithm;
mod brute;
mod engines;
mod journey;
mod live;
mod many;
mod planner;
mod potential;
mod question;
mod request;
mod rounds;
mod router;
mod rules;
mod spaces;
#[cfg(test)]
mod tests;
pub mod ultra;
mod unpack;
mod verify;

pub use algorithm::{Algorithm, Demand, Part};
pub use brute::BruteForce;
pub use journey::*;
pub use live::{FreeBike, Live};
pub use many::{Reached, Targets};
pub use planner::Planner;
pub use question::*;
pub use request::*;
pub use router::{Expanded, Parts, Router};
pub use rules::Rules;
pub use verify::{Verifier, random_question, random_scenario};

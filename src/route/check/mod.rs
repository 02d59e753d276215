//! What shows that the searches are exact: the brute force, and a follower of their journeys.

mod brute;
mod sample;
mod suggestions;
mod travel;
mod verifier;

#[cfg(test)]
pub use brute::BruteForce;
#[cfg(test)]
pub use sample::checkable;
pub use sample::{random_question, random_scenario};
#[cfg(test)]
pub use travel::fault_of;
pub use verifier::{Omissions, Verifier};

//! The plain search that all others are checked against. It runs forwards on the unexpanded,
//! uncontracted network, tries every run, and shares no routing code with them.

mod agenda;
mod answers;
mod flood;
mod ground;
mod layer;
mod runs;
mod scope;
mod setting;
#[cfg(test)]
mod tests;

pub use answers::{Optimum, Oracle};
pub use ground::BruteForce;

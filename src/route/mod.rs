//! The searches. They know the model, and no files or formats.

mod brute;
mod question;
mod request;
mod rules;
pub mod ultra;

pub use brute::BruteForce;
pub use question::*;
pub use request::*;
pub use rules::*;

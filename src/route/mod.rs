//! The searches. They know the model, and no files or formats.

mod request;
pub mod ultra;

pub use request::*;

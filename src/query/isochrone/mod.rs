//! Turns travel times at vertices into areas that are valid and nested as they are written.
//!
//! Streets are sampled onto a lattice. Around each sample lies the disc that the time left over can
//! walk. The outline of all discs is traced in whole millionths of a degree, so that writing rounds
//! nothing, and is then thinned where that touches no other.

mod depths;
mod drawing;
mod lattice;
mod surface;
#[cfg(test)]
mod tests;
mod thinning;

pub use drawing::{Drawn, draw};

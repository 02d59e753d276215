//! How a long computation says how far it is, without knowing who listens.

pub trait Progress: Sync {
    /// Starts a phase of `total` steps, which ends the one before.
    fn begin(&self, phase: &str, total: u64);
    fn advance(&self, steps: u64);
}

/// Nobody listens.
pub struct Silent;

impl Progress for Silent {
    fn begin(&self, _: &str, _: u64) {}
    fn advance(&self, _: u64) {}
}

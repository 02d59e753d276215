//! Long work as independent parts, so that it can be resumed, reused and spread over machines.

use rayon::prelude::*;

use crate::error::Result;
use crate::model::columns::{ColumnSink, Stored};
use crate::progress::Progress;

/// A hash of everything that a part's result depends on.
pub type Key = [u8; 32];

pub trait Job: Sync + Sized {
    type Part: Stored + Send;
    type Output;

    fn part_count(&self) -> usize;

    /// Parts with equal keys have equal results, in this job or in that of another build.
    fn key(&self, part: usize) -> Key;

    /// Computes one part on the calling thread.
    fn run(&self, part: usize) -> Self::Part;

    /// Takes a part's result. The order makes no difference, and threads may call it together.
    fn absorb(&self, part: usize, result: Self::Part);

    /// The output, once every part has been absorbed.
    fn finish(self) -> Self::Output;

    /// Does all of it, on all threads.
    fn complete(self, phase: &str, progress: &dyn Progress) -> Self::Output {
        progress.begin(phase, self.part_count() as u64);
        (0..self.part_count()).par_bridge().for_each(|part| {
            self.absorb(part, self.run(part));
            progress.advance(1);
        });
        self.finish()
    }
}

/// Hashes stored values into a [`Key`].
#[derive(Clone)]
pub struct KeyBuilder(blake3::Hasher);

impl KeyBuilder {
    /// `method` names the computation. It must change whenever the results would.
    pub fn new(method: &str) -> Self {
        Self(blake3::Hasher::new_derive_key(method))
    }

    pub fn with(mut self, value: &impl Stored) -> Self {
        value.write(&mut self).expect("hashing cannot fail");
        self
    }

    pub fn key(&self) -> Key {
        self.0.finalize().into()
    }
}

impl ColumnSink for KeyBuilder {
    fn put(&mut self, column: &[u8]) -> Result<()> {
        self.0.update(&(column.len() as u64).to_le_bytes()).update(column);
        Ok(())
    }
}

/// Scratch space that threads borrow, so that it is allocated once a thread and not once a part.
pub struct Pool<T>(std::sync::Mutex<Vec<T>>);

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self(Vec::new().into())
    }
}

impl<T> Pool<T> {
    pub fn with<R>(&self, make: impl FnOnce() -> T, work: impl FnOnce(&mut T) -> R) -> R {
        let spare = self.0.lock().expect("no thread panics while it holds the pool").pop();
        let mut scratch = spare.unwrap_or_else(make);
        let result = work(&mut scratch);
        self.0.lock().expect("no thread panics while it holds the pool").push(scratch);
        result
    }
}

//! Stopping a search from another thread.
//!
//! The flag belongs to the searching thread, so that no search has to hand it on. Whatever can run
//! long calls [`check`] at least once a round, at a point where its scratch space can be used again.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::error::{Error, Result};

/// Once raised, it stays so. Its clones are the same flag.
#[derive(Debug, Clone, Default)]
pub struct Interrupt(Arc<AtomicBool>);

thread_local! {
    static HEEDED: RefCell<Option<Interrupt>> = const { RefCell::new(None) };
}

/// Puts back the flag from before, also after a panic.
struct Outer(Option<Interrupt>);

impl Drop for Outer {
    fn drop(&mut self) {
        HEEDED.set(self.0.take());
    }
}

impl Interrupt {
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    /// Runs `work`, in which each search on this thread fails soon after the flag is raised.
    pub fn heed<T>(&self, work: impl FnOnce() -> T) -> T {
        let _outer = Outer(HEEDED.replace(Some(self.clone())));
        work()
    }
}

/// Fails if this thread's search is to stop.
#[inline]
pub(crate) fn check() -> Result<()> {
    match HEEDED.with_borrow(|flag| flag.as_ref().is_some_and(Interrupt::is_raised)) {
        true => Err(Error::stopped()),
        false => Ok(()),
    }
}

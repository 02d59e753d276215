//! Stopping a running call from another thread, and seeing how far it is.

use std::fmt;
use std::panic::{AssertUnwindSafe, RefUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::route::Interrupt;

/// Lets another thread stop a call and see its progress. Its clones are the same control.
///
/// A stopped call soon fails with [`ErrorKind::Stopped`](crate::ErrorKind::Stopped).
///
/// ```
/// use velohop::{Build, Control, ErrorKind};
///
/// # let folder = tempfile::tempdir()?;
/// let control = Control::new();
/// let build = Build::demo(&folder)?.control(&control);
/// control.stop();
/// assert_eq!(build.run().unwrap_err().kind(), ErrorKind::Stopped);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Default)]
pub struct Control {
    interrupt: Interrupt,
    phase: Arc<Mutex<Phase>>,
    listener: Option<Arc<dyn Progress + Send + RefUnwindSafe>>,
}

/// The part of its work that a call is in.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Phase {
    /// For people to read. It is empty between two phases.
    pub name: String,
    /// The steps that are done.
    pub done: u64,
    /// The steps in all, or 0 if that is not known.
    pub total: u64,
}

impl Control {
    /// One that is not stopped.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops the calls that have this control, and all later ones that get it.
    pub fn stop(&self) {
        self.interrupt.raise();
    }

    /// How far the call is.
    pub fn progress(&self) -> Phase {
        self.phase().clone()
    }

    /// Fails once it is stopped.
    pub(crate) fn check(&self) -> Result<()> {
        if self.interrupt.is_raised() { Err(Error::stopped()) } else { Ok(()) }
    }

    /// Runs `work`, whose searches on this thread stop with this control.
    pub(crate) fn heed<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        self.check()?;
        self.interrupt.heed(work)
    }

    /// Runs `work`, which is left at its first report of progress after a stop.
    ///
    /// It is left by unwinding, as an error would pass through code that blames a source for it
    /// and goes on with another. So `work` must be safe against being killed, as a build is.
    pub(crate) fn abandoning<T>(&self, work: impl FnOnce(&dyn Progress) -> Result<T>) -> Result<T> {
        self.check()?;
        catch_unwind(AssertUnwindSafe(|| work(&Abandoning(self)))).unwrap_or_else(|payload| {
            Err(*payload.downcast::<Error>().unwrap_or_else(|panic| resume_unwind(panic)))
        })
    }

    fn phase(&self) -> MutexGuard<'_, Phase> {
        self.phase.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// One that also tells `listener`, such as a console.
    pub(crate) fn telling(listener: impl Progress + Send + RefUnwindSafe + 'static) -> Self {
        Self { listener: Some(Arc::new(listener)), ..Self::default() }
    }
}

impl Progress for Control {
    fn begin(&self, phase: &str, total: u64) {
        *self.phase() = Phase { name: phase.into(), done: 0, total };
        self.listener.iter().for_each(|listener| listener.begin(phase, total));
    }

    fn advance(&self, steps: u64) {
        self.phase().done += steps;
        self.listener.iter().for_each(|listener| listener.advance(steps));
    }
}

impl fmt::Debug for Control {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Control").field("stopped", &self.interrupt.is_raised()).finish()
    }
}

struct Abandoning<'a>(&'a Control);

impl Abandoning<'_> {
    fn leave_if_stopped(&self) {
        if let (Err(stopped), true) = (self.0.check(), cfg!(panic = "unwind")) {
            resume_unwind(Box::new(stopped));
        }
    }
}

impl Progress for Abandoning<'_> {
    fn begin(&self, phase: &str, total: u64) {
        self.leave_if_stopped();
        self.0.begin(phase, total);
    }

    fn advance(&self, steps: u64) {
        self.0.advance(steps);
        self.leave_if_stopped();
    }
}

#[cfg(test)]
#[test]
fn stopped_work_is_left_at_its_next_report_on_any_thread() {
    let control = Control::new();
    let outcome = control.abandoning::<()>(|progress| {
        progress.begin("counting", 3);
        progress.advance(1);
        control.stop();
        rayon::scope(|scope| scope.spawn(|_| progress.advance(1)));
        unreachable!()
    });
    assert_eq!(outcome.unwrap_err().kind(), crate::ErrorKind::Stopped);
    assert_eq!(control.progress(), Phase { name: "counting".into(), done: 2, total: 3 });
}

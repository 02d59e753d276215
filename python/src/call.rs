//! Work on other threads, so that Python's own stays free to notice Ctrl-C.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::Duration;

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use velohop::Control;

use crate::log;

/// Turns what the work found into a Python object, or raises what went wrong.
type Outcome = Box<dyn FnOnce(Python) -> PyResult<Py<PyAny>> + Send>;

/// For [`Call::start`].
pub const ALL_CORES: usize = 0;

/// A running call of the library. Dropping it stops it.
#[pyclass(frozen, module = "velohop._native")]
pub struct Call {
    control: Control,
    outcome: Arc<(Mutex<Option<Outcome>>, Condvar)>,
}

impl Call {
    /// `work` gets a pool of its own: rayon's global one has no threads left after a fork.
    pub fn start<T>(
        threads: usize,
        work: impl FnOnce(&Control) -> PyResult<T> + Send + 'static,
    ) -> PyResult<Self>
    where
        T: for<'py> IntoPyObject<'py> + Send + 'static,
    {
        log::listen();
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        let pool = pool.map_err(|cause| PyRuntimeError::new_err(cause.to_string()))?;
        let call = Self { control: Control::new(), outcome: Arc::default() };
        let (control, outcome) = (call.control.clone(), call.outcome.clone());
        pool.spawn(move || {
            let ended = catch_unwind(AssertUnwindSafe(|| work(&control)));
            let convert = move |py: Python| match ended {
                Ok(found) => found?.into_py_any(py),
                Err(panic) => resume_unwind(panic),
            };
            *outcome.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(Box::new(convert));
            outcome.1.notify_all();
        });
        Ok(call)
    }
}

#[pymethods]
impl Call {
    /// Whether it has ended within that time.
    fn wait(&self, py: Python, seconds: f64) -> bool {
        let ((outcome, ended), patience) = (&*self.outcome, Duration::from_secs_f64(seconds));
        py.detach(|| {
            let held = outcome.lock().unwrap_or_else(PoisonError::into_inner);
            let waited = ended.wait_timeout_while(held, patience, |outcome| outcome.is_none());
            waited.is_ok_and(|(outcome, _)| outcome.is_some())
        })
    }

    fn stop(&self) {
        self.control.stop();
    }

    fn progress(&self) -> (String, u64, u64) {
        let phase = self.control.progress();
        (phase.name, phase.done, phase.total)
    }

    /// Once, after it has ended.
    fn result(&self, py: Python) -> PyResult<Py<PyAny>> {
        let outcome = self.outcome.0.lock().unwrap_or_else(PoisonError::into_inner).take();
        outcome.ok_or_else(|| PyRuntimeError::new_err("the call has no result"))?(py)
    }
}

impl Drop for Call {
    fn drop(&mut self) {
        self.control.stop();
    }
}

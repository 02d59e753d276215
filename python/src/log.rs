//! Keeps the library's log lines until Python fetches them, so that no thread of the library ever
//! waits for the interpreter.

use std::sync::{Mutex, Once, PoisonError};

use pyo3::prelude::*;
use tracing::field::Field;
use tracing::{Event, Level, Metadata, Subscriber};
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};

/// Whether each is a warning, and its text.
static LINES: Mutex<Vec<(bool, String)>> = Mutex::new(Vec::new());

struct Keeper;

impl<S: Subscriber> Layer<S> for Keeper {
    fn enabled(&self, metadata: &Metadata<'_>, _: Context<'_, S>) -> bool {
        *metadata.level() <= Level::INFO
    }

    fn on_event(&self, event: &Event<'_>, _: Context<'_, S>) {
        let mut line = String::new();
        event.record(&mut |_: &Field, value: &dyn std::fmt::Debug| line += &format!("{value:?}"));
        let is_warning = *event.metadata().level() <= Level::WARN;
        LINES.lock().unwrap_or_else(PoisonError::into_inner).push((is_warning, line));
    }
}

/// Not done on import, as the commands log to standard error.
pub fn listen() {
    static BEGUN: Once = Once::new();
    BEGUN.call_once(|| {
        tracing::subscriber::set_global_default(tracing_subscriber::registry().with(Keeper)).ok();
    });
}

#[pyfunction]
pub fn take_log() -> Vec<(bool, String)> {
    std::mem::take(&mut LINES.lock().unwrap_or_else(PoisonError::into_inner))
}

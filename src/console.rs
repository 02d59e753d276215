//! What the binaries show: results on standard output; progress, warnings and errors on standard
//! error, with bars on a terminal and as dated lines elsewhere.

use std::io::{self, ErrorKind, IsTerminal, Write};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{LazyLock, RwLock};
use std::time::Duration;

use indicatif::{HumanDuration, MultiProgress, ProgressBar, ProgressFinish, ProgressStyle};
use tracing::field::Field;
use tracing::{Event, Level, Metadata, Subscriber};
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};

use crate::error::{Error, Result};
use crate::import::text::for_terminal;
use crate::progress::Progress;

/// The time between two lines of progress in a log.
const LOG_INTERVAL_S: u64 = 30;

/// Lets a line be written without tearing a bar. Hidden where there is no terminal.
static BARS: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);

/// Sends `tracing` events to standard error: all, or only warnings and errors.
pub fn init_logging(quiet: bool) {
    let lines = LogWriter { level: if quiet { Level::WARN } else { Level::INFO } };
    // A program that embeds Velohop may have its own.
    tracing::subscriber::set_global_default(tracing_subscriber::registry().with(lines)).ok();
}

struct LogWriter {
    level: Level,
}

impl<S: Subscriber> Layer<S> for LogWriter {
    fn enabled(&self, metadata: &Metadata<'_>, _: Context<'_, S>) -> bool {
        *metadata.level() <= self.level
    }

    fn on_event(&self, event: &Event<'_>, _: Context<'_, S>) {
        let mut line = String::new();
        if !io::stderr().is_terminal() {
            line = format!("{:.0} ", jiff::Timestamp::now());
        }
        line += match *event.metadata().level() {
            Level::ERROR => "error: ",
            Level::WARN => "warning: ",
            _ => "",
        };
        event.record(&mut |field: &Field, value: &dyn std::fmt::Debug| match field.name() {
            "message" => line += &format!("{value:?}"),
            name => line += &format!(" {name}={value:?}"),
        });
        say(&line);
    }
}

fn say(text: &str) {
    let safe: String = text.lines().map(|line| for_terminal(line).into_owned() + "\n").collect();
    // With standard error gone there is nobody left to tell.
    BARS.suspend(|| io::stderr().write_all(safe.as_bytes()).ok());
}

/// Writes a result. A reader that has had enough, such as `head`, is no failure.
pub fn print(text: &str) -> Result<()> {
    let mut out = io::stdout().lock();
    match BARS.suspend(|| out.write_all(text.as_bytes()).and_then(|()| out.flush())) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
            Err(Error::failure(format!("cannot write to standard output: {cause}")))
        }
        _ => Ok(()),
    }
}

/// Shows the error, if there is one, and gives the exit status.
pub fn exit_with(outcome: Result<()>) -> u8 {
    // Only Rust's own `main` would do so at the end.
    io::stdout().flush().ok();
    outcome.map_or_else(
        |error| {
            say(&format!("error: {error}"));
            error.exit_status()
        },
        |()| 0,
    )
}

/// Progress with an estimate of the time left.
pub struct Console {
    bar: RwLock<ProgressBar>,
    /// In seconds since the phase began.
    next_line: AtomicU64,
}

impl Default for Console {
    fn default() -> Self {
        Self { bar: RwLock::new(ProgressBar::hidden()), next_line: AtomicU64::new(u64::MAX) }
    }
}

impl Progress for Console {
    fn begin(&self, phase: &str, total: u64) {
        let Ok(mut current) = self.bar.write() else { return };
        *current = ProgressBar::hidden();
        if total == 0 {
            return;
        }
        let template = "  {msg} [{bar:30}] {percent}%, about {eta} left";
        let style = ProgressStyle::with_template(template).expect("a valid template");
        *current = BARS
            .add(ProgressBar::new(total).with_style(style.progress_chars("=> ")))
            .with_finish(ProgressFinish::AndClear)
            .with_message(for_terminal(phase).into_owned());
        self.next_line.store(if BARS.is_hidden() { LOG_INTERVAL_S } else { u64::MAX }, Relaxed);
    }

    fn advance(&self, steps: u64) {
        let Ok(bar) = self.bar.read() else { return };
        bar.inc(steps);
        let (due, elapsed) = (self.next_line.load(Relaxed), bar.elapsed().as_secs());
        let next = elapsed + LOG_INTERVAL_S;
        if elapsed >= due && self.next_line.compare_exchange(due, next, Relaxed, Relaxed).is_ok() {
            let total = bar.length().unwrap_or(0);
            tracing::info!("{}: {}", bar.message(), estimate(bar.position(), total, elapsed));
        }
    }
}

fn estimate(done: u64, total: u64, elapsed_s: u64) -> String {
    if done == 0 || done > total {
        return "still working".into();
    }
    let share = done as f64 / total as f64;
    let left = Duration::from_secs((elapsed_s as f64 * (1.0 - share) / share) as u64);
    format!("{:.0}%, about {} left", 100.0 * share, HumanDuration(left))
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_estimate_follows_the_pace_so_far() {
        assert_eq!(super::estimate(25, 100, 60), "25%, about 3 minutes left");
        assert_eq!(super::estimate(0, 0, 60), "still working");
    }
}

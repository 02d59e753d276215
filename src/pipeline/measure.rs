//! The time and memory that a piece of work takes. CPU time and memory are known on Linux only.

use std::fs;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use schemars::JsonSchema;
use serde::Serialize;

/// What Linux reports CPU time in, on every architecture in use.
const TICKS_PER_SECOND: f64 = 100.0;
const SAMPLE_INTERVAL: Duration = Duration::from_millis(25);

/// What some work cost this process. Shards on other machines are not counted.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Cost {
    /// Seconds on the clock.
    pub wall_s: f64,
    /// Seconds of all threads together. 0 on other systems than Linux.
    pub cpu_s: f64,
    /// The most resident memory, in MiB. 0 on other systems than Linux.
    pub peak_rss_mb: f64,
}

impl Cost {
    /// The cost of one piece of work followed by another.
    pub(crate) fn then(self, next: Self) -> Self {
        Self {
            wall_s: rounded(self.wall_s + next.wall_s),
            cpu_s: rounded(self.cpu_s + next.cpu_s),
            peak_rss_mb: self.peak_rss_mb.max(next.peak_rss_mb),
        }
    }
}

pub fn measured<T>(work: impl FnOnce() -> T) -> (T, Cost) {
    let (started, cpu_before, record_before) = (Instant::now(), cpu_seconds(), own_kb("VmHWM:"));
    // The kernel knows only the peak of the whole process. Resetting it would mislead `time -v`.
    let (result, sampled) = std::thread::scope(|scope| {
        let (working, ended) = mpsc::channel::<()>();
        let sampler = scope.spawn(move || {
            let mut peak = own_kb("VmRSS:");
            while ended.recv_timeout(SAMPLE_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                peak = peak.max(own_kb("VmRSS:"));
            }
            peak.max(own_kb("VmRSS:"))
        });
        let result = work();
        drop(working);
        (result, sampler.join().unwrap_or_default())
    });
    let record = own_kb("VmHWM:");
    let peak_kb = if record > record_before { record } else { sampled };
    let (wall_s, cpu_s) = (started.elapsed().as_secs_f64(), cpu_seconds() - cpu_before);
    let peak_rss_mb = rounded(peak_kb as f64 / 1024.0);
    (result, Cost { wall_s: rounded(wall_s), cpu_s: rounded(cpu_s), peak_rss_mb })
}

fn rounded(value: f64) -> f64 {
    (value * 1000.0).round() / 1000.0
}

/// The user and system time of this process so far.
pub fn cpu_seconds() -> f64 {
    let stat = fs::read_to_string("/proc/self/stat").unwrap_or_default();
    let after_name = stat.rsplit(')').next().unwrap_or_default();
    let ticks =
        after_name.split_whitespace().skip(11).take(2).filter_map(|n| n.parse::<u64>().ok());
    ticks.sum::<u64>() as f64 / TICKS_PER_SECOND
}

pub fn own_kb(field: &str) -> u64 {
    kb_in("/proc/self/status", field).unwrap_or(0)
}

/// From a line such as "MemAvailable:  123 kB".
pub fn kb_in(file: &str, field: &str) -> Option<u64> {
    let text = fs::read_to_string(file).ok()?;
    text.lines().find_map(|line| line.strip_prefix(field))?.split_whitespace().next()?.parse().ok()
}

//! Counts requests, and writes Prometheus's text format.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use super::feeds::Polled;
use super::service::{Service, locked};

pub const MEDIA_TYPE: &str = "text/plain; version=0.0.4; charset=utf-8";

/// In seconds.
const BUCKETS: [f64; 11] = [0.0003, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1.0, 3.0, 10.0, 30.0];

#[derive(Default)]
pub struct Metrics {
    /// By route and status.
    requests: Mutex<BTreeMap<(&'static str, u16), u64>>,
    /// By route.
    latencies: Histograms,
    /// By algorithm.
    searches: Histograms,
    /// Whether the published version was refused.
    pub is_behind: AtomicBool,
}

#[derive(Default)]
struct Histograms(Mutex<BTreeMap<&'static str, Histogram>>);

#[derive(Default)]
struct Histogram {
    within: [u64; BUCKETS.len()],
    count: u64,
    sum: f64,
}

#[derive(Default)]
struct Exposition(String);

impl Metrics {
    pub fn answered(&self, route: &'static str, status: u16, took: Duration) {
        *locked(&self.requests).entry((route, status)).or_default() += 1;
        self.latencies.observe(route, took);
    }

    pub fn searched(&self, algorithm: &'static str, took: Duration) {
        self.searches.observe(algorithm, took);
    }
}

impl Histograms {
    fn observe(&self, label: &'static str, took: Duration) {
        let (mut all, seconds) = (locked(&self.0), took.as_secs_f64());
        let histogram = all.entry(label).or_default();
        for (count, limit) in histogram.within.iter_mut().zip(BUCKETS) {
            *count += u64::from(seconds <= limit);
        }
        histogram.count += 1;
        histogram.sum += seconds;
    }
}

pub fn exposition(service: &Service) -> String {
    let (mut out, metrics) = (Exposition::default(), &service.metrics);
    out.family("requests_total", "counter", "Requests answered.");
    for ((route, status), count) in locked(&metrics.requests).iter() {
        out.sample("requests_total", &format!("{{route={route:?},status=\"{status}\"}}"), count);
    }
    out.histograms("request_seconds", "Time until the answer.", "route", &metrics.latencies);
    out.histograms("search_seconds", "Time of a plan's search.", "algorithm", &metrics.searches);
    out.gauge("queue_length", "Requests that wait for a thread.", service.queue.waiting());

    let region = &service.current().region;
    let calendar = &region.timetable().calendar;
    out.gauge("region_version", "The version being served.", region.manifest().version);
    let (end, is_behind) =
        (calendar.epoch + i64::from(calendar.end), metrics.is_behind.load(Relaxed));
    out.gauge("region_end_timestamp_seconds", "When its last date ends.", end);
    out.gauge(
        "region_refused",
        "1 while the published version cannot be loaded.",
        u8::from(is_behind),
    );

    let feeds = locked(&service.feeds).clone();
    let mut per_feed = |name, kind, help, value: fn(&Polled) -> u64| {
        out.family(name, kind, help);
        for polled in &feeds {
            out.sample(name, &format!("{{id={:?}}}", polled.feed.id), value(polled));
        }
    };
    per_feed("live_stale", "gauge", "1 while a system's state is stale.", |of| {
        of.is_stale().into()
    });
    per_feed("live_failures_total", "counter", "Polls that failed.", |of| {
        of.failures.load(Relaxed)
    });
    out.0
}

impl Exposition {
    fn family(&mut self, name: &str, kind: &str, help: &str) {
        self.0 += &format!("# HELP velohop_{name} {help}\n# TYPE velohop_{name} {kind}\n");
    }

    fn sample(&mut self, name: &str, rest: &str, value: impl Display) {
        self.0 += &format!("velohop_{name}{rest} {value}\n");
    }

    fn gauge(&mut self, name: &str, help: &str, value: impl Display) {
        self.family(name, "gauge", help);
        self.sample(name, "", value);
    }

    fn histograms(&mut self, name: &str, help: &str, key: &str, histograms: &Histograms) {
        self.family(name, "histogram", help);
        for (label, Histogram { within, count, sum }) in locked(&histograms.0).iter() {
            let label = format!("{key}={label:?}");
            for (limit, count) in BUCKETS.iter().zip(within) {
                self.sample(name, &format!("_bucket{{{label},le=\"{limit}\"}}"), count);
            }
            self.sample(name, &format!("_bucket{{{label},le=\"+Inf\"}}"), count);
            self.sample(name, &format!("_sum{{{label}}}"), sum);
            self.sample(name, &format!("_count{{{label}}}"), count);
        }
    }
}

//! Polls GBFS feeds, and picks the live state for a request.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::pool::Worker;
use super::service::{Service, locked};
use crate::error::{Error, Result};
use crate::fetch;
use crate::query::live::{Availability, LiveFeed, Snapshot};

/// A `ttl` of 0 means "always", which no server would thank us for.
const PAUSE_FOR_NO_TTL_S: u32 = 10;
const LONGEST_PAUSE_S: u32 = 3600;
const LONGEST_RETRY_S: u32 = 60;

/// How many choices of feeds stay matched with the region.
const KEPT_MATCHES: usize = 8;

pub struct Polled {
    pub feed: LiveFeed,
    /// Whether a request that says nothing uses it.
    pub is_default: bool,
    pub failures: AtomicU64,
    latest: Mutex<Option<Arc<Snapshot>>>,
}

type Match = (Vec<Arc<Snapshot>>, Arc<Availability>);

/// Placing a feed's bikes on the streets costs more than a search, so it is done once.
#[derive(Default)]
pub struct Matches(Mutex<Vec<Match>>);

impl Polled {
    pub fn latest(&self) -> Option<Arc<Snapshot>> {
        locked(&self.latest).clone()
    }

    pub fn is_stale(&self) -> bool {
        self.latest().is_none_or(|snapshot| snapshot.is_stale())
    }

    /// The seconds until it is worth reading again.
    fn refresh(&self) -> Result<u32> {
        let snapshot = self.feed.read().inspect_err(|_| _ = self.failures.fetch_add(1, Relaxed))?;
        let ttl = snapshot.state.ttl_s;
        *locked(&self.latest) = Some(Arc::new(snapshot));
        Ok(if ttl == 0 { PAUSE_FOR_NO_TTL_S } else { ttl.min(LONGEST_PAUSE_S) })
    }

    fn poll(&self, mut pause_s: u32) {
        let mut retry_s = 0;
        loop {
            std::thread::sleep(Duration::from_secs(pause_s.into()));
            (pause_s, retry_s) = match self.refresh() {
                Ok(pause_s) => (pause_s, 0),
                Err(error) => {
                    tracing::warn!("{error}");
                    let longer = (2 * retry_s).clamp(1, LONGEST_RETRY_S);
                    (longer, longer)
                }
            };
        }
    }
}

impl Service {
    /// A wrong path stops the start; a server that is down does not.
    pub fn start_feeds(&self) -> Result<()> {
        for feed in self.options.live.feeds(&self.current().region)? {
            let polled =
                Polled { feed, is_default: true, failures: 0.into(), latest: Mutex::default() };
            let pause_s = match polled.refresh() {
                Err(_) if fetch::is_url(&polled.feed.location) => 0,
                outcome => outcome?,
            };
            self.poll(polled, pause_s);
        }
        self.poll_configured_feeds();
        Ok(())
    }

    pub fn poll_configured_feeds(&self) {
        let version = self.current();
        for feed in LiveFeed::configured(&version.region).filter(|_| !self.options.offline) {
            if !locked(&self.feeds).iter().any(|polled| polled.feed.id == feed.id) {
                self.poll(
                    Polled {
                        feed,
                        is_default: false,
                        failures: 0.into(),
                        latest: Mutex::default(),
                    },
                    0,
                );
            }
        }
    }

    fn poll(&self, polled: Polled, pause_s: u32) {
        let polled = Arc::new(polled);
        locked(&self.feeds).push(polled.clone());
        std::thread::spawn(move || polled.poll(pause_s));
    }

    /// `wanted` is `all`, `none` or ids. It is only ever compared, so it cannot name a source.
    fn chosen_feeds(&self, wanted: Option<&str>) -> Result<Vec<Arc<Polled>>> {
        let mut feeds = locked(&self.feeds).clone();
        match wanted {
            None => feeds.retain(|polled| polled.is_default),
            Some("none") => feeds.clear(),
            Some("all") if !feeds.is_empty() => {}
            Some(list) => {
                let ids: Vec<_> = feeds.iter().map(|polled| polled.feed.id.as_str()).collect();
                if !list.split(',').all(|id| ids.contains(&id)) {
                    let polled = if ids.is_empty() { "none".into() } else { ids.join(", ") };
                    return Err(Error::usage(format!(
                        "live: write all, none, or ids of the systems that this server polls: {polled}"
                    )));
                }
                feeds.retain(|polled| list.split(',').any(|id| id == polled.feed.id));
            }
        }
        Ok(feeds)
    }
}

impl Worker<'_> {
    /// The state of the wanted feeds, and a warning for each that has none yet.
    pub fn availability(&self, wanted: Option<&str>) -> Result<(Arc<Availability>, Vec<String>)> {
        let (mut snapshots, mut warnings) = (Vec::new(), Vec::new());
        for polled in self.service.chosen_feeds(wanted)? {
            match polled.latest() {
                Some(snapshot) => snapshots.push(snapshot),
                None => warnings.push(format!(
                    "the live state of {} has not been read yet, so its docks count as open",
                    polled.feed.id
                )),
            }
        }
        if snapshots.is_empty() {
            return Ok((Arc::default(), warnings));
        }
        let mut matches = locked(&self.version.matches.0);
        let is_same = |kept: &[Arc<Snapshot>]| {
            kept.iter().map(Arc::as_ptr).eq(snapshots.iter().map(Arc::as_ptr))
        };
        if let Some((_, availability)) = matches.iter().find(|(kept, _)| is_same(kept)) {
            return Ok((availability.clone(), warnings));
        }
        let states: Vec<&Snapshot> = snapshots.iter().map(Arc::as_ref).collect();
        let availability = Arc::new(Availability::new(&self.version.region, &states));
        matches.truncate(KEPT_MATCHES - 1);
        matches.insert(0, (snapshots, availability.clone()));
        Ok((availability, warnings))
    }
}

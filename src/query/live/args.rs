//! The sources of live state that a program or the flags name.

use super::reader::DEFAULT_MAX_POLL_MB;
use super::{Availability, LiveFeed, LiveKind, LiveReader, Reading};
use crate::error::{Error, Result};
use crate::query::Region;

/// Where [`Region::with_live`] reads the state of docks, and real time.
#[derive(Debug, Clone, Default, clap::Args)]
#[must_use]
pub struct LiveSources {
    /// Use the current state of the GBFS system configured as ID. SOURCE is a folder of its files
    /// or the URL of its gbfs.json [default: the configured URL]. Can be repeated
    #[arg(long, value_name = "ID=SOURCE")]
    live: Vec<String>,
    /// Use the delays, cancellations and alerts of a GTFS Realtime file or URL [default: the feed's
    /// configured sources]. Can be repeated, also for one feed
    #[arg(long, value_name = "FEED_ID=SOURCE")]
    realtime: Vec<String>,
    /// Refuse a larger answer from such a source [default: 256]
    #[arg(long, value_name = "MB", value_parser = clap::value_parser!(u32).range(1..))]
    max_poll_mb: Option<u32>,
}

impl LiveSources {
    /// None yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds the GBFS system configured as `id`. `source` is a folder of its files or the URL of its
    /// gbfs.json; `None` takes the configured URL.
    pub fn gbfs(mut self, id: &str, source: Option<&str>) -> Self {
        self.live.push(flag_value(id, source));
        self
    }

    /// Adds a GTFS Realtime file or URL of the feed configured as `feed_id`; `None` takes the feed's
    /// configured sources.
    pub fn realtime(mut self, feed_id: &str, source: Option<&str>) -> Self {
        self.realtime.push(flag_value(feed_id, source));
        self
    }

    /// Refuses a larger answer from a source. The default is 256.
    pub fn max_poll_mb(self, megabytes: u32) -> Self {
        Self { max_poll_mb: Some(megabytes), ..self }
    }

    pub(crate) fn changes_bikes(&self) -> bool {
        !self.live.is_empty()
    }

    /// The values of one kind's flag.
    pub(crate) fn values(&self, kind: LiveKind) -> &[String] {
        match kind {
            LiveKind::Gbfs => &self.live,
            LiveKind::Realtime => &self.realtime,
        }
    }

    pub(crate) fn feeds(&self, region: &Region) -> Result<Vec<LiveFeed>> {
        let mut feeds: Vec<LiveFeed> = Vec::new();
        for kind in [LiveKind::Gbfs, LiveKind::Realtime] {
            let parse = |text: &String| LiveFeed::parse(region, kind, text);
            let named: Result<Vec<_>> = self.values(kind).iter().map(parse).collect();
            for feed in named.map_err(|error| error.within(kind.flag()))?.concat() {
                let number = 1 + feeds.iter().filter(|other| other.has_same_id(&feed)).count();
                if kind == LiveKind::Gbfs && number > 1 {
                    return Err(Error::usage(format!("live: {:?} is given twice", feed.id)));
                }
                feeds.push(LiveFeed { number, ..feed });
            }
        }
        Ok(feeds)
    }

    pub(crate) fn reader(&self, feed: LiveFeed) -> LiveReader {
        LiveReader::new(feed, self.max_poll_mb.unwrap_or(DEFAULT_MAX_POLL_MB))
    }
}

fn flag_value(id: &str, source: Option<&str>) -> String {
    source.map_or_else(|| id.into(), |source| format!("{id}={source}"))
}

impl Region {
    /// Reads each source once, and gives the region as it is now, which shares all else with this
    /// one. Docks that no source covers count as usable. The timetable stays as it is unless a
    /// source has real time.
    pub fn with_live(&self, sources: &LiveSources) -> Result<Self> {
        let (mut snapshots, mut polls) = (Vec::new(), Vec::new());
        for feed in sources.feeds(self)? {
            match sources.reader(feed).read().0? {
                Reading::Gbfs(snapshot) => snapshots.push(snapshot),
                Reading::Realtime(poll) => polls.push(poll),
            }
        }
        let revised = (!polls.is_empty()).then(|| self.revised(&polls)).transpose()?;
        let region = revised.as_ref().unwrap_or(self);
        Ok(region.with_availability(Availability::new(region, &Vec::from_iter(&snapshots))))
    }
}

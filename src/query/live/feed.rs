//! Where a system's state comes from, and reading it once.

use std::path::Path;
use std::time::Duration;

use jiff::Timestamp;

use super::Availability;
use crate::artifact::SourceKind;
use crate::error::{Error, Result};
use crate::fetch;
use crate::import::gbfs::{self, LiveState};
use crate::import::limits::Limits;
use crate::query::Region;

const MAX_FILE_BYTES: u64 = 256 << 20;
const FETCH_TIMEOUT: Duration = Duration::from_secs(20);

/// State is stale when it is this many seconds past its `ttl`.
const GRACE_S: i64 = 300;

#[derive(Debug, Clone, Default, clap::Args)]
pub struct LiveArgs {
    /// Use the current state of the GBFS system configured as ID. SOURCE is a folder of its files
    /// or the URL of its gbfs.json [default: the configured URL]. Can be repeated
    #[arg(long, value_name = "ID=SOURCE")]
    pub live: Vec<String>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct LiveFeed {
    pub id: String,
    /// A URL or a path.
    pub location: String,
}

/// A system's state at one moment.
pub struct Snapshot {
    pub id: String,
    pub state: LiveState,
    /// The feed's own Unix time, or else when it was read.
    pub updated: i64,
}

impl LiveArgs {
    pub fn is_given(&self) -> bool {
        !self.live.is_empty()
    }

    pub fn feeds(&self, region: &Region) -> Result<Vec<LiveFeed>> {
        let mut feeds: Vec<LiveFeed> = Vec::new();
        for text in &self.live {
            let feed = LiveFeed::parse(region, text).map_err(|error| error.within("live"))?;
            if feeds.iter().any(|other| other.id == feed.id) {
                return Err(Error::usage(format!("live: {:?} is given twice", feed.id)));
            }
            feeds.push(feed);
        }
        Ok(feeds)
    }

    pub fn read(&self, region: &Region) -> Result<Availability> {
        let snapshots =
            self.feeds(region)?.iter().map(LiveFeed::read).collect::<Result<Vec<_>>>()?;
        Ok(Availability::new(region, &Vec::from_iter(&snapshots)))
    }
}

impl LiveFeed {
    /// The systems whose docks the build took from a URL.
    pub fn configured(region: &Region) -> impl Iterator<Item = Self> {
        let sources = region.manifest().sources.iter();
        sources
            .filter(|source| source.kind == SourceKind::Gbfs && fetch::is_url(&source.location))
            .map(|source| Self { id: source.id.clone(), location: source.location.clone() })
    }

    fn parse(region: &Region, text: &str) -> Result<Self> {
        let (id, location) = text.split_once('=').unwrap_or((text, ""));
        let ids = region.source_ids(SourceKind::Gbfs);
        if !ids.contains(&id) {
            let known = if ids.is_empty() { "none".into() } else { ids.join(", ") };
            return Err(Error::usage(format!(
                "write ID=SOURCE, where ID is one of the region's GBFS systems; it has {known}"
            )));
        }
        if !location.is_empty() {
            return Ok(Self { id: id.into(), location: location.into() });
        }
        let no_url = || Error::usage(format!("{id} was built from files; write {id}=SOURCE"));
        Self::configured(region).find(|feed| feed.id == id).ok_or_else(no_url)
    }

    pub fn read(&self) -> Result<Snapshot> {
        let state = match fetch::is_url(&self.location) {
            true => self.download(),
            false => {
                gbfs::read_live(gbfs::folder_of(Path::new(&self.location)), &Limits::default())
            }
        };
        let state = state.map_err(|error| error.within(format!("live state of {}", self.id)))?;
        let updated = state.updated.unwrap_or_else(|| Timestamp::now().as_second());
        Ok(Snapshot { id: self.id.clone(), state, updated })
    }

    fn download(&self) -> Result<LiveState> {
        let get = |url: &str| fetch::get(url, MAX_FILE_BYTES, FETCH_TIMEOUT);
        let absent = || Error::failure("its server has no such gbfs.json (404)");
        let listed = gbfs::listed_files(&get(&self.location)?.ok_or_else(absent)?)?;
        let file = |name: &str| {
            listed.iter().find(|(listed, _)| listed == name).map_or(Ok(None), |(_, url)| get(url))
        };
        gbfs::live_from(&file, &Limits::default())
    }
}

impl Snapshot {
    /// The Unix time after which it is stale.
    pub fn fresh_until(&self) -> i64 {
        self.updated.saturating_add(i64::from(self.state.ttl_s) + GRACE_S)
    }

    pub fn is_stale(&self) -> bool {
        Timestamp::now().as_second() > self.fresh_until()
    }
}

//! The flags of `serve`.

use std::net::SocketAddr;
use std::path::{Path, PathBuf};

use axum::http::HeaderValue;

use crate::query::live::LiveSources;
use crate::query::{Choices, Threads};

pub const DEFAULT_ADDRESS: &str = "127.0.0.1:8080";
const DEFAULT_TIMEOUT_S: f64 = 10.0;
const DEFAULT_IDLE_S: f64 = 30.0;
const DEFAULT_MAX_CONNECTIONS: u32 = 4096;
const DEFAULT_POLL_S: f64 = 10.0;
const DEFAULT_DROP_AFTER_S: u32 = 900;

/// How many requests may wait for each thread.
const WAITING_PER_THREAD: usize = 32;

#[derive(Debug, Clone, clap::Args)]
pub struct ServeOptions {
    /// The published region.
    #[arg(skip)]
    pub(super) dir: PathBuf,
    /// The address to listen on; port 0 takes a free one
    #[arg(long, value_name = "ADDRESS", default_value = DEFAULT_ADDRESS, value_parser = address)]
    pub(super) listen: SocketAddr,
    #[command(flatten)]
    pub(super) threads: Threads,
    /// How many requests may wait in each lane before more get a 503 [default: 32 for each thread]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    queue: Option<u32>,
    /// After how many seconds a request gets a 503
    #[arg(long, value_name = "S", default_value_t = DEFAULT_TIMEOUT_S, value_parser = seconds)]
    pub(super) timeout_s: f64,
    /// After how many seconds an idle connection is closed
    #[arg(long, value_name = "S", default_value_t = DEFAULT_IDLE_S, value_parser = seconds)]
    pub(super) idle_s: f64,
    /// How many connections may be open, as far as the limit on open files allows
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MAX_CONNECTIONS)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    pub(super) max_connections: u32,
    /// Let pages from this origin read the answers, as in https://example.org, or from any with *
    #[arg(long, value_name = "ORIGIN", value_delimiter = ',', value_parser = origin)]
    pub(super) cors_origin: Vec<HeaderValue>,
    /// Poll only the sources given by --live and --realtime, and not the configured ones
    #[arg(long)]
    pub(super) offline: bool,
    /// The seconds between polls of a source that has no `poll_s` and no `ttl`
    #[arg(long, value_name = "S", default_value_t = DEFAULT_POLL_S, value_parser = seconds)]
    pub(super) poll_s: f64,
    /// Drop a source's state after so many seconds without a good poll; 0 keeps it
    #[arg(long, value_name = "S", default_value_t = DEFAULT_DROP_AFTER_S)]
    pub(super) drop_after_s: u32,
    /// Show these map tiles in place of the region's own streets, as in https://HOST/{z}/{x}/{y}.png
    #[arg(long, value_name = "URL", value_parser = tile_url)]
    pub(super) tile_url: Option<String>,
    /// The credit for those tiles
    #[arg(long, value_name = "TEXT", requires = "tile_url")]
    pub(super) tile_attribution: Option<String>,
    #[command(flatten, next_help_heading = "Defaults for requests")]
    pub(super) choices: Choices,
    #[command(flatten)]
    pub(super) live: LiveSources,
    /// What to put behind the page's address when it is announced.
    #[arg(skip)]
    pub(super) first_view: String,
}

impl ServeOptions {
    pub fn showing(dir: &Path, listen: SocketAddr, first_view: String) -> Self {
        Self {
            dir: dir.into(),
            listen,
            threads: Threads::default(),
            queue: None,
            timeout_s: DEFAULT_TIMEOUT_S,
            idle_s: DEFAULT_IDLE_S,
            max_connections: DEFAULT_MAX_CONNECTIONS,
            cors_origin: Vec::new(),
            offline: true,
            poll_s: DEFAULT_POLL_S,
            drop_after_s: DEFAULT_DROP_AFTER_S,
            tile_url: None,
            tile_attribution: None,
            choices: Choices::default(),
            live: LiveSources::default(),
            first_view,
        }
    }

    pub fn on(self, dir: PathBuf) -> Self {
        Self { dir, ..self }
    }

    pub(super) fn queue_length(&self) -> usize {
        self.queue.map_or(WAITING_PER_THREAD * self.threads.count(), |length| length as usize)
    }
}

fn address(text: &str) -> Result<SocketAddr, String> {
    let numeric = text.replace("localhost:", "127.0.0.1:");
    numeric.parse().map_err(|_| format!("write an IP address and a port, as in {DEFAULT_ADDRESS}"))
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    let is_sensible = |seconds: &f64| *seconds > 0.0 && *seconds <= 3600.0;
    text.parse().ok().filter(is_sensible).ok_or("write a number above 0, up to 3600")
}

/// As browsers spell it, since it is compared byte by byte.
fn origin(text: &str) -> Result<HeaderValue, &'static str> {
    let spelled = |url: url::Url| {
        let origin = url.origin().ascii_serialization();
        (url.as_str() == format!("{origin}/") && !origin.contains('*')).then_some(origin)
    };
    let origin = match text.trim() {
        "*" => Some("*".into()),
        text => text.parse().ok().and_then(spelled),
    };
    let value = origin.and_then(|origin| origin.try_into().ok());
    value.ok_or("write a scheme and a host without a path, as in https://example.org, or *")
}

fn tile_url(text: &str) -> Result<String, &'static str> {
    let is_template = ["{z}", "{x}", "y}"].iter().all(|part| text.contains(part));
    (is_template && crate::fetch::is_url(text))
        .then(|| text.into())
        .ok_or("write an http(s) URL that holds {z}, {x} and {y}")
}

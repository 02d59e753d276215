//! `velohop-query serve`: the HTTP routes and the map page.

mod activity;
mod body;
mod connections;
mod exposition;
mod feeds;
mod http;
mod lanes;
mod layers;
mod live;
mod lock;
mod matrix;
mod metrics;
mod openapi;
mod options;
mod page;
mod parameters;
mod polled;
mod pool;
mod queue;
mod routes;
mod scenery;
mod service;
mod status;
mod streets;
mod tile;
mod watch;

use std::net::SocketAddr;
use std::path::Path;
use std::sync::Arc;

pub use options::{DEFAULT_ADDRESS, ServeOptions};

use crate::error::{Error, Result};
use service::Service;

/// What `velohop-query serve` does without flags, for the region published at `dir`. It returns when
/// the process is told to end, and leaves threads behind, so it suits the end of `main`.
pub fn serve_region(dir: impl AsRef<Path>, address: SocketAddr) -> Result<()> {
    let mut options = ServeOptions::showing(dir.as_ref(), address, String::new());
    options.offline = false;
    run(&options)
}

/// Serves until the process is told to end.
pub fn run(options: &ServeOptions) -> Result<()> {
    // A taken port should not come to light only after a country is loaded.
    let listener = std::net::TcpListener::bind(options.listen).map_err(|cause| {
        let address = options.listen;
        Error::failure(format!("cannot listen on {address}: {cause}; choose another with --listen"))
    })?;
    let service = Arc::new(Service::new(options.clone())?);
    service.start_feeds()?;
    // For both lanes.
    for _ in 0..2 * options.threads.count() {
        let service = service.clone();
        std::thread::spawn(move || pool::work(&service));
    }
    let watched = service.clone();
    std::thread::spawn(move || watch::follow_versions(&watched));
    connections::serve(listener, service)
        .map_err(|cause| Error::failure(format!("cannot serve: {cause}")))
}

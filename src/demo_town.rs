//! The sources of Veloburg, the made-up town of the demo and of the benchmark countries.

use std::fs;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

pub const REGION: &str = "veloburg";
pub const FEED: &str = "gtfs";
pub const MAP: &str = "town.osm";

macro_rules! embedded {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../fixtures/demo/", $name)))),*]
    };
}

/// The configuration comes first.
pub const FILES: [(&str, &str); 10] = embedded![
    "pipeline.toml",
    "town.osm",
    "gtfs/agency.txt",
    "gtfs/calendar.txt",
    "gtfs/frequencies.txt",
    "gtfs/routes.txt",
    "gtfs/shapes.txt",
    "gtfs/stop_times.txt",
    "gtfs/stops.txt",
    "gtfs/trips.txt"
];

pub fn write(folder: &Path) -> Result<()> {
    FILES.into_iter().try_for_each(|(name, content)| {
        let path = folder.join(name);
        let written = fs::create_dir_all(path.parent().unwrap_or(folder))
            .and_then(|()| fs::write(&path, content));
        written.map_err(|cause| Error::io("write", &path, cause))
    })
}

/// Refuses a folder that holds other files. Gives the path of the configuration.
pub fn write_apart(folder: &Path) -> Result<PathBuf> {
    let (config, title) = (folder.join(FILES[0].0), FILES[0].1.lines().next());
    let own = fs::read_to_string(&config).is_ok_and(|text| text.lines().next() == title);
    if !own && fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_some()) {
        let dir = folder.display();
        return Err(Error::usage(format!("{dir} holds other files; name a new folder with --dir")));
    }
    let advice = |error| Error::failure(format!("{error}; choose a folder with --dir"));
    write(folder).map(|()| config).map_err(advice)
}

//! Tells the format of a table of places from its first bytes.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, Read};
use std::panic::{self, AssertUnwindSafe};
use std::path::Path;
use std::sync::Once;

use super::geometry::point_of;
use super::json::RECORD_SEPARATOR;
use super::list::{Places, point_at};
use super::{csv, json, parquet, wkb};
use crate::error::{Error, Result};
use crate::import::text::{decode, legacy_lines, warn_of_legacy};
use crate::query::place::Place;

const SNIFFED_BYTES: u64 = 512;

/// Formats that people have places in, by their first bytes.
const FOREIGN: [(&[u8], &str); 4] = [
    (b"SQLite format 3", "a GeoPackage or another SQLite database"),
    (b"\0\0\x27\x0a", "a shapefile"),
    (b"fgb\x03", "FlatGeobuf"),
    (b"ARROW1", "an Arrow or Feather file"),
];

impl Places {
    /// Reads CSV, GeoJSON, Parquet or GeoParquet, whatever the file's name. `-` is standard input.
    ///
    /// Each row has an `id`, and a geometry, a `place`, or `lat` and `lon`. A polygon stands for its
    /// centroid, or for another point within it where the centroid lies outside.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let name = &path.display().to_string();
        if name == "-" {
            return Self::read_from(io::stdin(), name, None);
        }
        let open = || File::open(path).map_err(|cause| Error::io("read", path, cause));
        Self::read_from(open()?, name, path.is_file().then(open).transpose()?)
    }

    /// With the input's `file`, only the columns of Parquet that are needed get read.
    pub(crate) fn read_from(
        mut input: impl Read + Send,
        name: &str,
        file: Option<File>,
    ) -> Result<Self> {
        let failed = |cause| Error::io("read", name.as_ref(), cause);
        let mut bytes = Vec::new();
        (&mut input).take(SNIFFED_BYTES).read_to_end(&mut bytes).map_err(failed)?;
        if let Some((_, format)) = FOREIGN.iter().find(|(mark, _)| bytes.starts_with(mark)) {
            return Err(Error::failure(format!(
                "{name}: it is {format}; save it as CSV, GeoJSON or Parquet"
            )));
        }
        let is_parquet = bytes.starts_with(b"PAR1");
        if let (true, Some(file)) = (is_parquet, file) {
            return contained(name, || parquet::read(file, name));
        }
        if !is_parquet && !decode(&bytes).is_ok_and(|start| is_json(&start)) {
            return csv::read(bytes.chain(input), name);
        }
        input.read_to_end(&mut bytes).map_err(failed)?;
        if is_parquet {
            return contained(name, || parquet::read(bytes::Bytes::from(bytes), name));
        }
        warn_of_legacy(name, &legacy_lines(&bytes));
        let text = decode(&bytes).map_err(|error| error.within(name))?;
        drop(bytes);
        Self::from_json(&text.replace(RECORD_SEPARATOR, " "), name)
    }

    pub(crate) fn from_json(text: &str, name: &str) -> Result<Self> {
        contained(name, || json::read(text, name))
    }
}

impl Place {
    /// The point that stands for a geometry in well-known binary, in longitudes and latitudes, as
    /// in [`Places::read`].
    pub fn from_wkb(bytes: &[u8]) -> Result<Self> {
        let point = contained("the geometry", || point_of(&wkb::geometry(bytes)?))?;
        point.map(point_at).ok_or_else(|| Error::usage("its geometry is empty"))
    }
}

/// The title above a table can begin with a bracket too.
fn is_json(start: &str) -> bool {
    let mut marks = start.chars().filter(|&c| !c.is_whitespace() && c != RECORD_SEPARATOR);
    matches!((marks.next(), marks.next()), (Some('{' | '['), None | Some('{' | '"' | '}' | ']')))
}

/// `parquet` meets much damage with a panic, and `geo` some invalid polygons. Here those become an
/// error, and print nothing. Every other panic goes to the hook that was there before.
fn contained<T>(name: &str, read: impl FnOnce() -> Result<T>) -> Result<T> {
    thread_local!(static IS_READING: Cell<bool> = const { Cell::new(false) });
    static HOOKED: Once = Once::new();
    HOOKED.call_once(|| {
        let before = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !IS_READING.get() {
                before(panic);
            }
        }));
    });
    IS_READING.set(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(read));
    IS_READING.set(false);
    outcome
        .unwrap_or_else(|_| Err(Error::failure(format!("{name}: it is damaged; write it again"))))
}

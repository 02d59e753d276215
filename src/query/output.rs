//! The forms in which results are written.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::Path;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Plan;
use super::geojson::{Collection, json};
use crate::artifact::disk::folder_of;
use crate::error::{Error, Result};

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Format {
    Text,
    Json,
    Geojson,
}

impl Format {
    pub fn needs_geometry(self, wanted: bool) -> bool {
        self == Self::Geojson || self == Self::Json && wanted
    }

    pub fn render(self, plan: Plan) -> String {
        match self {
            Self::Text => plan.to_string(),
            Self::Json => plan.to_json(),
            Self::Geojson => json_line(&Collection::from(plan)),
        }
    }
}

impl Plan {
    /// One line, as `--format json` prints it. Its `Display` is `--format text`.
    pub fn to_json(&self) -> String {
        json_line(self)
    }

    /// One line with a feature for each leg, as `--format geojson` prints it.
    pub fn to_geojson(&self) -> String {
        Format::Geojson.render(self.clone())
    }
}

pub fn json_line(value: &impl Serialize) -> String {
    json(value) + "\n"
}

pub fn append_json_line(text: &mut Vec<u8>, value: &impl Serialize) {
    serde_json::to_writer(&mut *text, value).expect("results have only text as keys");
    text.push(b'\n');
}

/// Whether the reader still listens. One that has seen enough, as `head` does, is no failure.
pub fn delivered(written: io::Result<()>) -> Result<bool> {
    match written {
        Ok(()) => Ok(true),
        Err(cause) if cause.kind() == ErrorKind::BrokenPipe => Ok(false),
        Err(cause) => Err(Error::failure(format!("cannot write the result: {cause}"))),
    }
}

/// An earlier file stays whole until the new one is. `write` also gets a folder for temporary files.
pub fn replace_file(
    path: &Path,
    write: impl FnOnce(&mut File, &Path) -> Result<io::Result<()>>,
) -> Result<()> {
    let failed = |cause: io::Error| Error::io("write", path, cause);
    // A pipe, a device or a link must be written through.
    if path.symlink_metadata().is_ok_and(|found| !found.is_file()) {
        let written = write(&mut File::create(path).map_err(failed)?, &std::env::temp_dir())?;
        return delivered(written).map(drop);
    }
    let mut draft = path.as_os_str().to_owned();
    draft.push(format!(".{}.part", std::process::id()));
    let written = write(&mut File::create(&draft).map_err(failed)?, folder_of(path));
    let outcome = written.and_then(|it| it.and_then(|()| fs::rename(&draft, path)).map_err(failed));
    outcome.inspect_err(|_| drop(fs::remove_file(&draft)))
}

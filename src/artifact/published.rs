//! A published region, pinned to the version that it had when it was opened.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::manifest::{Manifest, Part};
use super::reader::StageFile;
use crate::error::{Error, Result};
use crate::model::columns::Stored;

pub struct Published {
    dir: PathBuf,
    manifest: Manifest,
    files: BTreeMap<String, StageFile>,
}

impl Published {
    /// Opens every file and checks its index, but unpacks nothing.
    pub fn open(dir: &Path) -> Result<Self> {
        let mut manifest = Manifest::read(dir)?;
        loop {
            let open = |(kind, entry): (&String, _)| {
                Ok((kind.clone(), StageFile::open_listed(dir, kind, entry)?))
            };
            match manifest.files.iter().map(open).collect() {
                Ok(files) => return Ok(Self { dir: dir.into(), manifest, files }),
                // A newer version may have taken the files away just now.
                Err(error) => match Manifest::read(dir) {
                    Ok(newer) if newer != manifest => manifest = newer,
                    _ => return Err(error),
                },
            }
        }
    }

    pub fn dir(&self) -> &Path {
        &self.dir
    }

    pub fn manifest(&self) -> &Manifest {
        &self.manifest
    }

    pub fn has(&self, part: Part) -> bool {
        self.files.contains_key(part.name())
    }

    /// Unpacks a file on rayon's current pool.
    pub fn load<T: Stored>(&self, part: Part) -> Result<T> {
        let missing = || {
            let (dir, name) = (self.dir.display(), part.name());
            Error::failure(format!("{dir} has no `{name}` file; build the region to its end"))
        };
        self.files.get(part.name()).ok_or_else(missing)?.load()
    }

    /// Checks every byte of every file.
    pub fn check(&self) -> Result<()> {
        self.files.values().try_for_each(StageFile::check)
    }
}

//! File operations that a crash cannot leave half done.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde::de::DeserializeOwned;
use tempfile::NamedTempFile;

use crate::error::{Error, Result};

/// How the name of an unfinished file begins.
pub const DRAFT_PREFIX: &str = ".draft-";

/// A file that has no lasting name until it is whole.
pub struct Draft(NamedTempFile);

impl Draft {
    pub fn in_folder(folder: &Path) -> Result<Self> {
        create_folder(folder)?;
        // Unlike an ordinary temporary file it obeys the umask: another user may serve it.
        let made = drafts().make_in(folder, |path| File::create_new(path));
        made.map(Self).map_err(|cause| Error::io("write to", folder, cause))
    }

    pub fn file(&self) -> &File {
        self.0.as_file()
    }

    /// Syncs it and moves it to `path`, in place of what is there.
    pub fn commit(self, path: &Path) -> Result<()> {
        self.file().sync_all().map_err(|cause| Error::io("write", path, cause))?;
        self.rename(path)?;
        sync_folder(folder_of(path))
    }

    pub fn rename(self, path: &Path) -> Result<()> {
        self.0.persist(path).map(drop).map_err(|failed| Error::io("write", path, failed.error))
    }
}

fn drafts() -> tempfile::Builder<'static, 'static> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(DRAFT_PREFIX);
    builder
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub fn create_folder(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder).map_err(|cause| Error::io("create the folder", folder, cause))
}

/// Makes the names in a folder last, where the system offers a way.
pub fn sync_folder(folder: &Path) -> Result<()> {
    match File::open(folder).and_then(|folder| folder.sync_all()) {
        Err(cause) if cfg!(unix) && cause.kind() != ErrorKind::InvalidInput => {
            Err(Error::io("sync", folder, cause))
        }
        _ => Ok(()),
    }
}

pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    let draft = Draft::in_folder(folder_of(path))?;
    draft.file().write_all(bytes).map_err(|cause| Error::io("write", path, cause))?;
    draft.commit(path)
}

pub fn to_json(value: &impl Serialize) -> Result<String> {
    let text = serde_json::to_string_pretty(value);
    Ok(text.map_err(|cause| Error::failure(format!("cannot write JSON: {cause}")))? + "\n")
}

pub fn write_json(path: &Path, value: &impl Serialize) -> Result<()> {
    write(path, to_json(value)?.as_bytes())
}

/// Reads a note that can be made again: a missing or damaged one is no error.
pub fn read_note<T: DeserializeOwned>(path: &Path) -> Option<T> {
    serde_json::from_slice(&fs::read(path).ok()?).ok()
}

/// Gives `to` the content of `from`: as a hard link where the file system has them, else as a copy.
pub fn share(from: &Path, to: &Path) -> Result<()> {
    let Ok(link) = drafts().make_in(folder_of(to), |path| fs::hard_link(from, path)) else {
        let draft = Draft::in_folder(folder_of(to))?;
        let copied = File::open(from).and_then(|mut file| io::copy(&mut file, &mut draft.file()));
        copied.map_err(|cause| Error::io(&format!("copy {} to", from.display()), to, cause))?;
        return draft.commit(to);
    };
    // If both names are one file already, this does nothing, and dropping `link` removes it.
    fs::rename(link.path(), to).map_err(|cause| Error::io("write", to, cause))
}

/// The names and paths of what a folder holds, sorted. A missing folder holds nothing.
pub fn list(folder: &Path) -> Result<Vec<(String, PathBuf)>> {
    let named = |entry: fs::DirEntry| (entry.file_name().to_string_lossy().into(), entry.path());
    let listed: io::Result<Vec<_>> =
        fs::read_dir(folder).and_then(|entries| entries.map(|entry| entry.map(named)).collect());
    match listed {
        Ok(mut entries) => {
            entries.sort();
            Ok(entries)
        }
        Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(Vec::new()),
        Err(cause) => Err(Error::io("list", folder, cause)),
    }
}

/// Removes a file or a folder, if it exists.
pub fn remove(path: &Path) -> Result<()> {
    match if path.is_dir() { fs::remove_dir_all(path) } else { fs::remove_file(path) } {
        Err(cause) if cause.kind() != ErrorKind::NotFound => Err(Error::io("remove", path, cause)),
        _ => Ok(()),
    }
}

/// Removes from `folder` whatever has a name that is not to be kept.
pub fn retain(folder: &Path, keep: impl Fn(&str) -> bool) -> Result<()> {
    list(folder)?.iter().filter(|(name, _)| !keep(name)).try_for_each(|(_, path)| remove(path))
}

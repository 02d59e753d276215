//! Finds a feed's tables in a zip or a folder.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{BufReader, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use zip::ZipArchive;
use zip::result::{ZipError, ZipResult};

use super::log::Log;
use crate::error::{Error, Result};
use crate::import::limits::Limits;
use crate::import::text::Table;

const ZIP_BUFFER_BYTES: usize = 64 * 1024;

enum Storage {
    Folder(PathBuf),
    Zip(ZipArchive<BufReader<File>>),
}

pub struct Container {
    storage: Storage,
    /// The path of each file, in the order of the archive.
    paths: Vec<String>,
    /// Where the feed's tables are.
    folder: String,
    pub limits: Limits,
}

/// A path's folder, and its file name in lower case.
fn split(path: &str) -> (&str, String) {
    let (folder, name) = path.rsplit_once('/').unwrap_or(("", path));
    (folder, name.to_lowercase())
}

/// A spreadsheet saves stops.txt as stops.csv.
fn spellings(file: &str) -> [String; 2] {
    [file.into(), file.replace(".txt", ".csv")]
}

fn marks_feed(name: &str) -> bool {
    ["stop_times.txt", "trips.txt"].iter().flat_map(|file| spellings(file)).any(|file| file == name)
}

fn is_hidden(name: &str) -> bool {
    name == "__MACOSX" || name.starts_with('.') && name != "." && name != ".."
}

impl Container {
    pub fn open(path: &Path, limits: &Limits) -> Result<Self> {
        let mut paths = Vec::new();
        let storage = if path.is_dir() {
            list_folder(path, "", limits, &mut paths)?;
            paths.sort();
            Storage::Folder(path.into())
        } else {
            let archive = open_zip(path)?;
            paths.extend(archive.file_names_raw().map(path_text));
            Storage::Zip(archive)
        };
        let folder = feed_folder(&paths)?;
        limits.check_depth(folder.split_terminator('/').count())?;
        Ok(Self { storage, paths, folder, limits: limits.clone() })
    }

    /// The size of a table after unpacking; 0 when it is absent.
    pub fn size(&mut self, file: &str) -> Result<u64> {
        Ok(self.reader(file)?.map_or(0, |(_, size)| size))
    }

    /// Opens a table, unless it is absent or empty, and points `log` at it. `columns` are the names
    /// that its reader knows.
    pub fn table(
        &mut self,
        file: &'static str,
        columns: &[&str],
        log: &mut Log,
    ) -> Result<Option<Table<'_>>> {
        log.about(file);
        let limits = self.limits.clone();
        let Some((reader, size)) = self.reader(file)? else { return Ok(None) };
        limits.check_unpacked(size).map_err(|error| error.within(file))?;
        let table = Table::open(reader, file, columns, &limits)?;
        if table.header().is_empty() {
            log.noted(1, "the file is empty, and counts as absent", "");
            return Ok(None);
        }
        Ok(Some(table))
    }

    pub fn required_table(
        &mut self,
        file: &'static str,
        columns: &[&str],
        log: &mut Log,
    ) -> Result<Table<'_>> {
        let missing = || Error::failure(format!("{file} is missing or empty; a feed needs it"));
        self.table(file, columns, log)?.ok_or_else(missing)
    }

    fn reader(&mut self, file: &str) -> Result<Option<(Box<dyn Read + Send + '_>, u64)>> {
        let Some(index) = self.find(file)? else { return Ok(None) };
        Ok(Some(match &mut self.storage {
            Storage::Folder(root) => {
                let path = root.join(&self.paths[index]);
                let failed = |cause| Error::io("open", &path, cause);
                let reader = File::open(&path).map_err(failed)?;
                let size = reader.metadata().map_err(failed)?.len();
                (Box::new(reader), size)
            }
            Storage::Zip(archive) => {
                let reader = archive.by_index(index).map_err(|cause| {
                    Error::failure(format!(
                        "{file} cannot be unpacked ({cause}); use the unpacked folder instead"
                    ))
                })?;
                let size = reader.size();
                (Box::new(reader), size)
            }
        }))
    }

    fn find(&self, file: &str) -> Result<Option<usize>> {
        for name in spellings(file) {
            let wanted = (self.folder.as_str(), name);
            let mut found = (0..self.paths.len()).filter(|&at| split(&self.paths[at]) == wanted);
            let Some(first) = found.next() else { continue };
            let Some(second) = found.next() else { return Ok(Some(first)) };
            let (first, second) = (&self.paths[first], &self.paths[second]);
            return Err(Error::failure(format!("it has both {first:?} and {second:?}; keep one")));
        }
        Ok(None)
    }
}

fn open_zip(path: &Path) -> Result<ZipArchive<BufReader<File>>> {
    let open = || File::open(path).map_err(|cause| Error::io("open", path, cause));
    let damaged = |cause| {
        Error::failure(format!(
            "it is not a whole zip archive ({cause}); download it again, or name the folder with \
             the feed's tables"
        ))
    };
    let archive =
        ZipArchive::new(BufReader::with_capacity(ZIP_BUFFER_BYTES, open()?)).map_err(damaged)?;
    if archive.has_duplicate_names() {
        return Err(Error::failure("it holds two files of one name; pack it anew"));
    }
    check_names(&archive, open()?).map_err(damaged)?;
    Ok(archive)
}

/// No checksum covers the names, and a damaged one would hide a table such as transfers.txt. The
/// crate's own check of the headers is too strict for the programs that pack feeds.
fn check_names(archive: &ZipArchive<BufReader<File>>, mut file: File) -> ZipResult<()> {
    const NAME_LENGTH_OFFSET: u64 = 26;
    for (index, listed) in archive.file_names_raw().enumerate() {
        let header = archive.by_index_data(index)?.header_start();
        file.seek(SeekFrom::Start(header.saturating_add(NAME_LENGTH_OFFSET)))?;
        let mut lengths = [0; 4];
        file.read_exact(&mut lengths)?;
        let mut own = vec![0; u16::from_le_bytes([lengths[0], lengths[1]]).into()];
        file.read_exact(&mut own)?;
        let name = |path: &[u8]| split(&path_text(path)).1;
        if own.is_ascii() && name(&own) != name(listed) {
            return Err(ZipError::InvalidArchive("a file has two names".into()));
        }
    }
    Ok(())
}

fn path_text(raw: &[u8]) -> String {
    String::from_utf8_lossy(raw).replace('\\', "/")
}

/// Lists files, and looks no deeper where a folder has a feed.
fn list_folder(root: &Path, within: &str, limits: &Limits, paths: &mut Vec<String>) -> Result<()> {
    let folder = root.join(within);
    let failed = |cause| Error::io("list", &folder, cause);
    let (mut subfolders, mut has_feed) = (Vec::new(), false);
    for entry in fs::read_dir(&folder).map_err(failed)? {
        let entry = entry.map_err(failed)?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if entry.path().is_file() {
            has_feed |= marks_feed(&name.to_lowercase());
            paths.push(format!("{within}{name}"));
        } else if entry.file_type().map_err(failed)?.is_dir() && !is_hidden(&name) {
            subfolders.push(format!("{within}{name}/"));
        }
    }
    for subfolder in subfolders.iter().filter(|_| !has_feed) {
        limits.check_depth(subfolder.matches('/').count())?;
        list_folder(root, subfolder, limits, paths)?;
    }
    Ok(())
}

fn feed_folder(paths: &[String]) -> Result<String> {
    let visible = || paths.iter().filter(|path| !path.split('/').any(is_hidden));
    let marked = visible().filter(|path| marks_feed(&split(path).1));
    let mut folders = marked.map(|path| split(path).0).collect::<BTreeSet<_>>().into_iter();
    let shown = |folder: &str| match folder {
        "" => "its top level".into(),
        folder => format!("{folder:?}"),
    };
    let message = match (folders.next(), folders.next()) {
        (Some(folder), None) => return Ok(folder.into()),
        (Some(one), Some(other)) => format!(
            "it holds more than one feed, in {} and in {}; unpack it and give each feed a gtfs \
             entry of its own",
            shown(one),
            shown(other)
        ),
        _ => match visible().find(|path| split(path).1.ends_with(".zip")) {
            Some(inner) => format!("it has no trips.txt, but holds {inner:?}; use that archive"),
            None => "it has neither trips.txt nor stop_times.txt, so it is no GTFS feed".into(),
        },
    };
    Err(Error::failure(message))
}

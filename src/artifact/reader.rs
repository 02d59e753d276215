//! Reads stage files: frames are unpacked in parallel, straight into their columns.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use bytemuck::Pod;
use rayon::prelude::*;
use zstd::bulk::Decompressor;

use super::container::{FRAME_BYTES, Footer, Frame, Header, Index, damaged};
use super::manifest::FileEntry;
use crate::error::{Error, Result};
use crate::model::columns::{ColumnSource, Stored};

/// An open stage file whose header and index are sound. It outlives the removal of its name.
pub struct StageFile {
    path: PathBuf,
    bytes: Bytes,
    index: Index,
    seal: blake3::Hash,
}

impl StageFile {
    pub fn open(path: &Path, kind: &str) -> Result<Self> {
        let file = File::open(path).map_err(|cause| Error::io("open", path, cause))?;
        let size = file.metadata().map_err(|cause| Error::io("read", path, cause))?.len();
        let bytes = Bytes(Mutex::new(file));
        let (index, seal) = bytes.index(size, kind).map_err(|e| e.within(path.display()))?;
        Ok(Self { path: path.into(), bytes, index, seal })
    }

    /// Opens the very file that `entry` describes.
    pub fn open_listed(folder: &Path, kind: &str, entry: &FileEntry) -> Result<Self> {
        let file = Self::open(&folder.join(&entry.name), kind)?;
        if file.seal() != entry.seal {
            return Err(damaged("it belongs to another build").within(file.path.display()));
        }
        Ok(file)
    }

    /// A hash that covers the whole file.
    pub fn seal(&self) -> String {
        self.seal.to_string()
    }

    pub fn load<T: Stored>(&self) -> Result<T> {
        let mut columns = self.columns();
        let value = T::read(&mut columns).and_then(|value| match columns.sizes {
            [] => Ok(value),
            _ => Err(damaged("it has too many columns")),
        });
        value.map_err(|error| error.within(self.path.display()))
    }

    /// Checks every frame without unpacking it.
    pub fn check(&self) -> Result<()> {
        let placed = self.columns().advance(self.index.frames.len());
        let check = |packed: &mut _, (at, frame)| self.bytes.frame(at, frame, packed);
        let checked = placed.into_par_iter().try_for_each_init(Vec::new, check);
        checked.map_err(|error| error.within(self.path.display()))
    }

    fn columns(&self) -> Columns<'_> {
        let Index { columns, frames } = &self.index;
        Columns { bytes: &self.bytes, sizes: columns, frames, at: size_of::<Header>() as u64 }
    }
}

struct Bytes(Mutex<File>);

impl Bytes {
    fn fill(&self, at: u64, buffer: &mut [u8]) -> Result<()> {
        let mut file = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let read = file.seek(SeekFrom::Start(at)).and_then(|_| file.read_exact(buffer));
        read.map_err(|cause| damaged(&format!("byte {at} cannot be read ({cause})")))
    }

    fn value<T: Pod>(&self, at: u64) -> Result<T> {
        let mut value = T::zeroed();
        self.fill(at, bytemuck::bytes_of_mut(&mut value))?;
        Ok(value)
    }

    fn index(&self, size: u64, kind: &str) -> Result<(Index, blake3::Hash)> {
        // Enough for a file of half a terabyte.
        const MAX_INDEX_BYTES: u64 = 1 << 24;
        let cut_short = || damaged("it is cut short, or its end is overwritten");
        let body = size.checked_sub(size_of::<Header>() as u64).ok_or_else(cut_short)?;
        let header: Header = self.value(0)?;
        header.check(kind)?;
        let footer: Footer = self.value(size - size_of::<Footer>() as u64)?;
        let index_bytes = footer.index_bytes();
        if index_bytes > body.min(MAX_INDEX_BYTES) {
            return Err(cut_short());
        }
        let mut bytes = vec![0; index_bytes as usize];
        self.fill(size - index_bytes, &mut bytes)?;
        Ok((Index::decode(&header, &footer, &bytes, body - index_bytes)?, footer.seal.into()))
    }

    fn frame(&self, at: u64, frame: Frame, packed: &mut Vec<u8>) -> Result<()> {
        packed.resize(frame.packed_bytes as usize, 0);
        self.fill(at, packed)?;
        if Frame::of(packed) != frame {
            return Err(damaged(&format!("the frame at byte {at} fails its checksum")));
        }
        Ok(())
    }
}

/// The columns that are still to be read.
struct Columns<'a> {
    bytes: &'a Bytes,
    sizes: &'a [u64],
    frames: &'a [Frame],
    at: u64,
}

impl Columns<'_> {
    /// The next frames, with their places in the file.
    fn advance(&mut self, count: usize) -> Vec<(u64, Frame)> {
        let (taken, rest) = self.frames.split_at(count);
        self.frames = rest;
        let place = |&frame: &Frame| {
            let at = self.at;
            self.at += u64::from(frame.packed_bytes);
            (at, frame)
        };
        taken.iter().map(place).collect()
    }
}

impl ColumnSource for Columns<'_> {
    fn next_len(&mut self) -> Result<usize> {
        let size = *self.sizes.first().ok_or_else(|| damaged("it has too few columns"))?;
        usize::try_from(size).map_err(|_| Error::failure("it is too large for this machine"))
    }

    fn take(&mut self, column: &mut [u8]) -> Result<()> {
        self.sizes = &self.sizes[1..];
        let placed = self.advance(column.len().div_ceil(FRAME_BYTES));
        column.par_chunks_mut(FRAME_BYTES).zip(placed).try_for_each_init(
            <(Decompressor, Vec<u8>)>::default,
            |(decompressor, packed), (chunk, (at, frame))| {
                self.bytes.frame(at, frame, packed)?;
                match decompressor.decompress_to_buffer(packed, chunk) {
                    Ok(size) if size == chunk.len() => Ok(()),
                    _ => Err(damaged(&format!("the frame at byte {at} does not unpack"))),
                }
            },
        )
    }
}

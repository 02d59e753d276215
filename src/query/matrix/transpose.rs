//! Turns columns into rows in bounded memory.
//!
//! The columns go to a temporary file in blocks, each of them row by row. A band of rows is then one
//! stretch of each block.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::Path;

use tempfile::SpooledTempFile;

use super::row::PackedTime;
use crate::error::{Error, Result};

/// The times in a block, and in a band. A matrix with no more of them never reaches the disk.
const HELD: usize = 1 << 19;

pub struct Transposed {
    file: SpooledTempFile,
    /// The numbers of rows and of columns.
    size: [usize; 2],
    /// The rows in a band, and the columns in a block.
    steps: [usize; 2],
    band: std::vec::IntoIter<Vec<PackedTime>>,
    next_row: usize,
}

fn stretches(count: usize, step: usize) -> impl Iterator<Item = Range<usize>> {
    (0..count).step_by(step).map(move |start| start..count.min(start + step))
}

impl Transposed {
    pub fn new(
        columns: impl Iterator<Item = Result<Vec<PackedTime>>>,
        size: [usize; 2],
        folder: &Path,
    ) -> Result<Self> {
        Self::holding(HELD, columns, size, folder)
    }

    fn holding(
        held: usize,
        mut columns: impl Iterator<Item = Result<Vec<PackedTime>>>,
        size @ [height, width]: [usize; 2],
        folder: &Path,
    ) -> Result<Self> {
        let steps = [width, height].map(|length| (held / length.max(1)).max(1));
        let mut file = tempfile::spooled_tempfile_in(held * size_of::<PackedTime>(), folder);
        let mut block = Vec::new();
        for stretch in stretches(width, steps[1]) {
            block.resize(height * stretch.len(), PackedTime::NONE);
            for (at, column) in columns.by_ref().take(stretch.len()).enumerate() {
                for (row, time) in block.chunks_mut(stretch.len()).zip(column?) {
                    row[at] = time;
                }
            }
            file.write_all(bytemuck::cast_slice(&block)).map_err(|cause| {
                let needed = (height * width * size_of::<PackedTime>()).div_ceil(1_000_000);
                Error::io(&format!("keep a temporary file of {needed} MB in"), folder, cause)
            })?;
        }
        Ok(Self { file, size, steps, band: Vec::new().into_iter(), next_row: 0 })
    }

    fn read_band(&mut self) -> io::Result<()> {
        let [height, width] = self.size;
        let count = self.steps[0].min(height - self.next_row);
        let mut band = Vec::from_iter((0..count).map(|_| Vec::with_capacity(width)));
        let mut tile = Vec::new();
        for stretch in stretches(width, self.steps[1]) {
            let start = stretch.start * height + self.next_row * stretch.len();
            tile.resize(count * stretch.len(), PackedTime::NONE);
            self.file.seek(SeekFrom::Start((start * size_of::<PackedTime>()) as u64))?;
            self.file.read_exact(bytemuck::cast_slice_mut(&mut tile))?;
            for (row, part) in band.iter_mut().zip(tile.chunks(stretch.len())) {
                row.extend_from_slice(part);
            }
        }
        (self.band, self.next_row) = (band.into_iter(), self.next_row + count);
        Ok(())
    }
}

impl Iterator for Transposed {
    type Item = Result<Vec<PackedTime>>;

    fn next(&mut self) -> Option<Self::Item> {
        let is_due = self.band.len() == 0 && self.next_row < self.size[0];
        match is_due.then(|| self.read_band()) {
            Some(Err(cause)) => {
                Some(Err(Error::failure(format!("cannot read a temporary file: {cause}"))))
            }
            _ => self.band.next().map(Ok),
        }
    }
}

#[cfg(test)]
#[test]
fn columns_become_rows_whatever_the_size_of_a_block() {
    let time =
        |row: usize, column: usize| bytemuck::cast::<_, PackedTime>((100 * row + column) as u32);
    for size @ [height, width] in [[0, 0], [0, 3], [3, 0], [1, 1], [7, 5], [5, 23]] {
        for held in [1, 10, 16, 50, 1000] {
            let columns = (0..width).map(|at| Ok((0..height).map(|row| time(row, at)).collect()));
            let rows = Transposed::holding(held, columns, size, &std::env::temp_dir()).unwrap();
            let wanted = (0..height).map(|row| Vec::from_iter((0..width).map(|at| time(row, at))));
            assert!(rows.map(Result::unwrap).eq(wanted), "{size:?} in blocks of {held}");
        }
    }
}

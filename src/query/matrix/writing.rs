//! A matrix as a table, in a stream or in a file.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use super::search::MatrixSearch;
use super::{csv, parquet};
use crate::error::{Error, Result};
use crate::query::output::delivered;

/// The form of a table with one row for each pair of places.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum TableFormat {
    /// Text between commas
    Csv,
    /// Apache Parquet, packed with zstd
    Parquet,
}

impl TableFormat {
    /// Parquet for a name that ends in `.parquet`, and else CSV.
    pub fn of_file(path: impl AsRef<Path>) -> Self {
        match path.as_ref().extension() {
            Some(end) if end.eq_ignore_ascii_case("parquet") => Self::Parquet,
            _ => Self::Csv,
        }
    }
}

impl MatrixSearch<'_> {
    /// Searches, and writes the table of `velohop-query matrix`. A pipe whose reader has had enough
    /// ends the search, and is no failure.
    pub fn write(&self, format: TableFormat, mut out: impl Write + Send) -> Result<()> {
        delivered(self.write_to(format, &mut out, &std::env::temp_dir())?).map(drop)
    }

    /// Searches, and writes the table to a file. An earlier one stays whole until the new one is.
    /// The temporary file that `arrive` needs lies beside it.
    pub fn save(&self, format: TableFormat, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let failed = |cause: io::Error| Error::io("write", path, cause);
        // A pipe, a device or a link must be written through.
        if path.symlink_metadata().is_ok_and(|found| !found.is_file()) {
            return self.write(format, File::create(path).map_err(failed)?);
        }
        let mut draft = path.as_os_str().to_owned();
        draft.push(format!(".{}.part", std::process::id()));
        let folder = path.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(".".as_ref());
        let written = self.write_to(format, &mut File::create(&draft).map_err(failed)?, folder);
        let outcome =
            written.and_then(|it| it.and_then(|()| fs::rename(&draft, path)).map_err(failed));
        outcome.inspect_err(|_| drop(fs::remove_file(&draft)))
    }

    fn write_to(
        &self,
        format: TableFormat,
        out: &mut (dyn Write + Send),
        scratch: &Path,
    ) -> Result<io::Result<()>> {
        let written = self.rows(scratch, |rows| match format {
            TableFormat::Csv => csv::write(self, rows, out),
            TableFormat::Parquet => parquet::write(self, rows, out),
        })?;
        Ok(written.and_then(|()| out.flush()))
    }
}

//! A matrix as a table, in a stream or in a file.

use std::io::{self, Write};
use std::path::Path;

use super::search::MatrixSearch;
use super::{csv, parquet};
use crate::error::Result;
use crate::query::output::{delivered, replace_file};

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
        replace_file(path.as_ref(), |file, scratch| self.write_to(format, file, scratch))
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

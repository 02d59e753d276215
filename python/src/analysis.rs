//! Matrices and isochrones, as columns and as WKB.

use std::path::PathBuf;

use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;
use velohop::{Choices, Isochrone, Matrix, MatrixSearch, Reach, TableFormat};

use crate::call::Call;
use crate::keywords::Keywords;
use crate::region::Region;
use crate::values::{GivenPlace, GivenTable, UsageError, raised};

/// What both take. The builders borrow their places, which are read only on the other thread.
struct Shared {
    depart: Option<String>,
    depart_until: Option<String>,
    percentiles: Option<Vec<u8>>,
    threads: usize,
    choices: Choices,
    out: Option<PathBuf>,
}

impl Shared {
    fn take(keywords: &Keywords) -> PyResult<Self> {
        Ok(Self {
            depart: keywords.take("depart")?,
            depart_until: keywords.take("depart_until")?,
            percentiles: keywords.take("percentiles")?,
            threads: keywords.threads()?,
            choices: keywords.choices()?,
            out: keywords.take("out")?,
        })
    }
}

/// Hands [`Shared`] to a builder of either type.
macro_rules! configured {
    ($builder:ident, $it:expr, $shared:ident) => {{
        let it = $it.choices(&$shared.choices).threads($shared.threads);
        let it = $shared.depart.iter().fold(it, $builder::depart);
        let it = $shared.depart_until.iter().fold(it, $builder::depart_until);
        $shared.percentiles.as_deref().into_iter().fold(it, $builder::percentiles)
    }};
}

/// Becomes a dict. `found` is empty where the result went to a file.
#[derive(IntoPyObject)]
struct Analysis<T> {
    found: Vec<T>,
    origins: Vec<String>,
    destinations: Vec<String>,
    algorithm: &'static str,
    warnings: Vec<String>,
}

/// An `i32` for each pair, and -1 without a journey.
struct Column(Vec<u8>);

impl<'py> IntoPyObject<'py> for Column {
    type Target = PyByteArray;
    type Output = Bound<'py, PyByteArray>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        PyByteArray::new_with(py, self.0.len(), |bytes| {
            bytes.copy_from_slice(&self.0);
            Ok(())
        })
    }
}

#[pyfunction]
pub fn matrix(
    region: &Region,
    origins: GivenTable,
    destinations: Option<GivenTable>,
    keywords: Keywords,
) -> PyResult<Call> {
    let (region, shared) = (region.loaded.clone(), Shared::take(&keywords)?);
    let (arrive, max_minutes) = (keywords.take::<String>("arrive")?, keywords.take("max_minutes")?);
    let format = match (keywords.take::<String>("format")?.as_deref(), &shared.out) {
        (None, out) => out.as_ref().map_or(TableFormat::Csv, TableFormat::of_file),
        (Some("csv"), Some(_)) => TableFormat::Csv,
        (Some("parquet"), Some(_)) => TableFormat::Parquet,
        _ => return Err(UsageError::new_err("format: it is csv or parquet, and goes with out")),
    };
    keywords.finish("matrix")?;
    Call::start(shared.threads, move |control| {
        let from = origins.read("origins")?;
        let to = destinations.map(|table| table.read("destinations")).transpose()?;
        let to = to.as_ref().unwrap_or(&from);
        let it = configured!(Matrix, Matrix::new(&from, to).control(control), shared);
        let it = arrive.iter().fold(it, Matrix::arrive);
        let it = max_minutes.into_iter().fold(it, Matrix::max_minutes);
        let search = it.on(&region).map_err(raised)?;
        let found = match &shared.out {
            Some(path) => search.save(format, path).map(|()| Vec::new()).map_err(raised)?,
            None => columns(&search, from.ids().len() * to.ids().len())?,
        };
        Ok(Analysis {
            found,
            origins: from.ids().into(),
            destinations: to.ids().into(),
            algorithm: search.algorithm(),
            warnings: search.warnings().into(),
        })
    })
}

fn columns(search: &MatrixSearch, pairs: usize) -> PyResult<Vec<(String, Column)>> {
    let mut columns = Vec::new();
    for name in search.columns() {
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(pairs * size_of::<i32>()).map_err(|_| {
            PyMemoryError::new_err(format!(
                "{pairs} pairs do not fit; write them to a file with out"
            ))
        })?;
        columns.push((name, Column(bytes)));
    }
    let searched = search.for_each_row(|row| {
        for (index, (_, Column(bytes))) in columns.iter_mut().enumerate() {
            for value in row.column(index) {
                bytes.extend_from_slice(&value.map_or(-1, u32::cast_signed).to_ne_bytes());
            }
        }
    });
    searched.map(|()| columns).map_err(raised)
}

/// Starts from one place, or else from each of a table.
#[pyfunction]
pub fn reach(
    region: &Region,
    start: Option<GivenPlace>,
    origins: Option<GivenTable>,
    keywords: Keywords,
) -> PyResult<Call> {
    let (region, shared) = (region.loaded.clone(), Shared::take(&keywords)?);
    let minutes: Option<Vec<u32>> = keywords.take("minutes")?;
    keywords.finish("reach")?;
    Call::start(shared.threads, move |control| {
        let table = origins.map(|table| table.read("origins")).transpose()?;
        let it = match (start, &table) {
            (Some(place), None) => Reach::new(place),
            (None, Some(table)) => Reach::from_each(table),
            _ => return Err(UsageError::new_err("from: give either one place, or origins")),
        };
        let it = configured!(Reach, it.control(control), shared);
        let it = minutes.as_deref().into_iter().fold(it, Reach::minutes);
        let (search, mut found) = (it.on(&region).map_err(raised)?, Vec::new());
        let row = |it: Isochrone| {
            (it.origin, it.minutes, it.percentile, it.area_km2, it.stops, it.to_wkb())
        };
        let searched = match &shared.out {
            Some(path) => search.save(path),
            None => search.for_each_area(|area| found.push(row(area))),
        };
        searched.map_err(raised)?;
        Ok(Analysis {
            found,
            origins: table.as_ref().map_or_else(Vec::new, |it| it.ids().into()),
            destinations: Vec::new(),
            algorithm: search.algorithm(),
            warnings: search.warnings().into(),
        })
    })
}

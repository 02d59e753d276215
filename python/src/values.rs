//! Errors, places and trees of results, between the two languages.

use std::path::PathBuf;

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyDict, PyList};
use serde_json::Value;
use velohop::{ErrorKind, Place, Places};

pyo3::import_exception!(velohop._errors, Error);
pyo3::import_exception!(velohop._errors, UsageError);

pub fn raised(error: velohop::Error) -> PyErr {
    match error.kind() {
        ErrorKind::Usage => UsageError::new_err(error.to_string()),
        _ => Error::new_err(error.to_string()),
    }
}

#[derive(FromPyObject)]
pub enum GivenPlace {
    Point(f64, f64),
    Text(String),
}

/// A row of a table: its id, and its place or else its geometry as WKB.
type GivenRow = (String, Option<GivenPlace>, Option<PyBackedBytes>);

#[derive(FromPyObject)]
pub enum GivenTable {
    File(PathBuf),
    Rows(Vec<GivenRow>),
}

impl GivenTable {
    /// `name` is that of the argument.
    pub fn read(self, name: &str) -> PyResult<Places> {
        let rows = match self {
            Self::File(path) => return Places::read(path).map_err(raised),
            Self::Rows(rows) => rows,
        };
        let placed = |(id, place, wkb): GivenRow| {
            let place = place
                .map_or_else(|| Place::from_wkb(wkb.as_deref().unwrap_or(&[])), |it| Ok(it.into()));
            let named = |error| UsageError::new_err(format!("{name}: id {id:?}: {error}"));
            place.map_err(named).map(|place| (id, place))
        };
        let rows = rows.into_iter().map(placed).collect::<PyResult<Vec<_>>>()?;
        Places::new(rows).map_err(|error| UsageError::new_err(format!("{name}: {error}")))
    }
}

impl From<GivenPlace> for Place {
    fn from(place: GivenPlace) -> Self {
        match place {
            GivenPlace::Point(lat, lon) => Self::point(lat, lon),
            GivenPlace::Text(text) => text.into(),
        }
    }
}

/// Becomes dicts and lists, with the names and values of the commands' JSON.
pub struct Tree(serde_json::Result<Value>);

impl Tree {
    pub fn of(result: &impl serde::Serialize) -> Self {
        Self(serde_json::to_value(result))
    }
}

impl<'py> IntoPyObject<'py> for Tree {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        object(py, self.0.map_err(|cause| Error::new_err(cause.to_string()))?)
    }
}

fn object(py: Python<'_>, value: Value) -> PyResult<Bound<'_, PyAny>> {
    match value {
        Value::Null => Ok(py.None().into_bound(py)),
        Value::Bool(truth) => truth.into_bound_py_any(py),
        Value::Number(number) => match number.as_i64() {
            Some(whole) => whole.into_bound_py_any(py),
            None => number.as_f64().into_bound_py_any(py),
        },
        Value::String(text) => text.into_bound_py_any(py),
        Value::Array(items) => {
            let items: PyResult<Vec<_>> = items.into_iter().map(|item| object(py, item)).collect();
            Ok(PyList::new(py, items?)?.into_any())
        }
        Value::Object(fields) => {
            let dict = PyDict::new(py);
            fields.into_iter().try_for_each(|(name, it)| dict.set_item(name, object(py, it)?))?;
            Ok(dict.into_any())
        }
    }
}

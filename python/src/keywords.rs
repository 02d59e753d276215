//! Keyword arguments, with errors that name them.

use pyo3::exceptions::{PyOverflowError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use velohop::Choices;

use crate::values::{UsageError, raised};

/// As for `velohop-query`. Many more would bring the machine to a halt.
const MOST_THREADS: usize = 1024;

/// Those that are not yet taken. One that is `None` counts as left out.
#[derive(FromPyObject)]
pub struct Keywords<'py>(Bound<'py, PyDict>);

impl<'py> Keywords<'py> {
    pub fn take<T: FromPyObjectOwned<'py>>(&self, name: &str) -> PyResult<Option<T>> {
        let value = self.0.call_method1("pop", (name, None::<bool>))?;
        value.extract::<Option<T>>().map_err(|cause| {
            let (cause, py): (PyErr, _) = (cause.into(), value.py());
            if cause.is_instance_of::<PyOverflowError>(py) {
                return UsageError::new_err(format!("{name}: {value} is out of range"));
            }
            let fault = format!("{name}: {}", cause.value(py));
            match cause.is_instance_of::<PyTypeError>(py) {
                true => PyTypeError::new_err(fault),
                false => UsageError::new_err(fault),
            }
        })
    }

    /// Hands the argument, if it is given, to a method of `builder`.
    pub fn apply<B, T: FromPyObjectOwned<'py>>(
        &self,
        name: &str,
        builder: B,
        method: impl FnOnce(B, T) -> B,
    ) -> PyResult<B> {
        Ok(match self.take(name)? {
            Some(value) => method(builder, value),
            None => builder,
        })
    }

    /// Calls a method of `builder` if the argument is true.
    pub fn switch<B>(&self, name: &str, builder: B, method: impl FnOnce(B) -> B) -> PyResult<B> {
        self.apply(name, builder, |builder, is_on| if is_on { method(builder) } else { builder })
    }

    /// 0 stands for one a core.
    pub fn threads(&self) -> PyResult<usize> {
        match self.take("threads")?.unwrap_or(0) {
            count @ 0..=MOST_THREADS => Ok(count),
            _ => Err(UsageError::new_err(format!("threads: write up to {MOST_THREADS}"))),
        }
    }

    pub fn choices(&self) -> PyResult<Choices> {
        let listed = |method: fn(Choices, &[&str]) -> Choices| {
            move |it, names: Vec<String>| method(it, &Vec::from_iter(names.iter().map(|it| &**it)))
        };
        let mut it = Choices::new();
        if let Some(name) = self.take::<String>("algorithm")? {
            it = it.algorithm(&name).map_err(raised)?;
        }
        it = self.apply("operators", it, listed(Choices::operators))?;
        it = self.apply("vehicles", it, listed(Choices::vehicles))?;
        it = self.apply("max_walk", it, Choices::max_walk)?;
        it = self.apply("max_bike", it, Choices::max_bike)?;
        it = self.apply("max_trips", it, Choices::max_trips)?;
        it = self.apply("max_rentals", it, Choices::max_rentals)?;
        it = self.switch("count_rentals", it, Choices::count_rentals)?;
        it = self.switch("no_bike_on_board", it, Choices::no_bike_on_board)?;
        self.switch("own_bike", it, Choices::own_bike)
    }

    /// Refuses any that is left.
    pub fn finish(self, function: &str) -> PyResult<()> {
        self.0.iter().next().map_or(Ok(()), |(name, _)| {
            let fault = format!("{function}() got an unexpected keyword argument '{name}'");
            Err(PyTypeError::new_err(fault))
        })
    }
}

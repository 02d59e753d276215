//! `velohop._native`: the public library for the Python code beside it, which converts the
//! arguments and the results. velohop/_native.pyi has its types.

mod analysis;
mod building;
mod call;
mod keywords;
mod log;
mod region;
mod values;

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;
    use std::path::PathBuf;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        analysis::{matrix, reach},
        building::{build, demo, folder},
        call::Call,
        log::take_log,
        region::{Region, open},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn run_pipeline(py: Python, arguments: Vec<OsString>, script: PathBuf) -> u8 {
        py.detach(|| velohop::run_pipeline(arguments, Some(script)))
    }

    #[pyfunction]
    fn run_query(py: Python, arguments: Vec<OsString>) -> u8 {
        py.detach(|| velohop::run_query(arguments))
    }
}

//! Builds.

use std::path::PathBuf;

use pyo3::prelude::*;
use velohop::{Build, Pipeline, Stage};

use crate::call::Call;
use crate::keywords::Keywords;
use crate::values::{Tree, raised};

/// Ends with the summary's tree, or with that of the forecast.
#[pyfunction]
pub fn build(config: PathBuf, region: String, keywords: Keywords) -> PyResult<Call> {
    let mut it = Build::new(config, region);
    if let Some(name) = keywords.take::<String>("until")? {
        it = it.until(name.parse::<Stage>().map_err(raised)?);
    }
    it = keywords.apply("unpruned", it, Build::unpruned)?;
    it = keywords.apply("offline", it, Build::offline)?;
    it = keywords.apply("force", it, Build::force)?;
    it = it.threads(keywords.threads()?);
    it = keywords.apply("slurm", it, |it, program: PathBuf| it.slurm(program))?;
    let is_dry = keywords.take("dry_run")? == Some(true);
    Call::start(1, move |control| match is_dry {
        true => it.dry_run().map(|forecast| Tree::of(&forecast)).map_err(raised),
        false => it.control(control).run().map(|summary| Tree::of(&summary)).map_err(raised),
    })
}

#[pyfunction]
pub fn demo(folder: PathBuf) -> PyResult<Call> {
    Call::start(1, |control| {
        let built = Build::demo(folder).and_then(|build| build.control(control).run());
        built.map(|summary| Tree::of(&summary)).map_err(raised)
    })
}

/// Where a region of a configuration is published.
#[pyfunction]
pub fn folder(config: PathBuf, region: &str) -> PyResult<PathBuf> {
    Ok(Pipeline::open(config, region).map_err(raised)?.folder().into())
}

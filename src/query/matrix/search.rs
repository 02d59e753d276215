//! The rows of a matrix, searched on several threads and handed on in order.

use std::path::Path;

use super::row::{MatrixRow, MatrixRows, PackedTime};
use super::transpose::Transposed;
use crate::error::Result;
use crate::progress::Progress;
use crate::query::in_order::in_order;
use crate::query::{Control, Planner, Region};
use crate::route::{Algorithm, Endpoint, Rules, Sampling, Searcher, Targets, When, interrupt};

/// A [`Matrix`](crate::Matrix) on a region, ready to be searched. Rows are handed on as they are
/// found, so the memory that it takes does not grow with the number of pairs.
///
/// To arrive by a time, each search gives one destination's column. Those pass through a file in
/// [`std::env::temp_dir`], of 4 bytes a pair, and the rows begin when all are found.
pub struct MatrixSearch<'a> {
    pub(super) region: &'a Region,
    /// Of the origins and of the destinations.
    pub(super) ids: [&'a [String]; 2],
    pub(super) origins: Vec<Option<Endpoint>>,
    /// `None` where they are the origins.
    pub(super) destinations: Option<Vec<Option<Endpoint>>>,
    pub(super) warnings: Vec<String>,
    pub(super) rules: Rules,
    pub(super) sampling: Sampling,
    pub(super) algorithm: Algorithm,
    pub(super) threads: usize,
    pub(super) control: Control,
}

impl MatrixSearch<'_> {
    /// The names of the columns after `from_id` and `to_id`: `travel_s` and `trips`, or
    /// `travel_s_p50` and so on for several departures.
    pub fn columns(&self) -> Vec<String> {
        match self.percentiles() {
            Some(all) => all.iter().map(|percentile| format!("travel_s_p{percentile}")).collect(),
            None => vec!["travel_s".into(), "trips".into()],
        }
    }

    /// Reasons to doubt the answer: points off the map, and stale live state.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Named as in [`crate::Plan::algorithm`].
    pub fn algorithm(&self) -> &'static str {
        self.algorithm.name()
    }

    /// Searches, and calls `visit` on this thread for each origin in turn.
    pub fn for_each_row(&self, mut visit: impl FnMut(&MatrixRow)) -> Result<()> {
        self.rows(&std::env::temp_dir(), |mut rows| {
            (&mut rows).try_for_each(|row| row.map(|row| visit(&row)))
        })
    }

    /// All rows, searched on this thread with the planner's working memory.
    pub(crate) fn rows_by(&self, planner: &mut Planner) -> Result<Vec<MatrixRow>> {
        let (ends, targets) = (self.sides()[0], self.targets());
        let mut found = ends.iter().map(|end| self.search(&mut planner.inner, end, &targets));
        self.arranged(&mut found, &std::env::temp_dir(), |rows| rows.collect())
    }

    /// The searches end when `consume` returns. `scratch` is the folder for a temporary file.
    pub(super) fn rows<T>(
        &self,
        scratch: &Path,
        consume: impl FnOnce(MatrixRows) -> Result<T>,
    ) -> Result<T> {
        let (ends, targets) = (self.sides()[0], &self.targets());
        let worker = || {
            let mut searcher = self.region.router().searcher();
            move |end| self.control.heed(|| self.search(&mut searcher, end, targets))
        };
        let threads = self.threads.min(ends.len());
        in_order(threads, ends.iter(), worker, |found| self.arranged(found, scratch, consume))
    }

    fn percentiles(&self) -> Option<&[u8]> {
        matches!(self.sampling.when, When::Between(..)).then_some(&self.sampling.percentiles)
    }

    fn is_by_arrival(&self) -> bool {
        matches!(self.sampling.when, When::Arrive(_))
    }

    /// The places at which searches start, and their targets.
    fn sides(&self) -> [&[Option<Endpoint>]; 2] {
        let (from, to) = (&self.origins, self.destinations.as_ref().unwrap_or(&self.origins));
        if self.is_by_arrival() { [to, from] } else { [from, to] }
    }

    fn targets(&self) -> Targets {
        let on_the_map = Vec::from_iter(self.sides()[1].iter().flatten().cloned());
        Targets::new(on_the_map, &self.sampling, &self.rules, self.algorithm)
    }

    /// The times between `end` and each place of the other side.
    fn search(
        &self,
        searcher: &mut Searcher,
        end: &Option<Endpoint>,
        targets: &Targets,
    ) -> Result<Vec<PackedTime>> {
        interrupt::check()?;
        let (others, width) = (self.sides()[1], self.sampling.percentiles.len());
        let mut times = vec![PackedTime::NONE; others.len() * width];
        let Some(end) = end else { return Ok(times) };
        let found = searcher.row(end, targets)?;
        let on_the_map = times.chunks_mut(width).zip(others).filter(|(_, other)| other.is_some());
        for (time, reached) in on_the_map.flat_map(|(times, _)| times).zip(found) {
            *time = PackedTime::of(reached);
        }
        Ok(times)
    }

    /// Makes rows of what the searches find.
    fn arranged<T>(
        &self,
        found: &mut dyn Iterator<Item = Result<Vec<PackedTime>>>,
        scratch: &Path,
        consume: impl FnOnce(MatrixRows) -> Result<T>,
    ) -> Result<T> {
        let [origins, destinations] = self.ids.map(<[_]>::len);
        let counted = |times: Result<_>| {
            self.control.advance(1);
            self.control.check().and(times)
        };
        let mut transposed;
        let by_origin: &mut dyn Iterator<Item = _> = if self.is_by_arrival() {
            self.control.begin("destinations", destinations as u64);
            transposed = Transposed::new(found.map(counted), [origins, destinations], scratch)?;
            &mut transposed
        } else {
            found
        };
        self.control.begin("origins", origins as u64);
        let percentiles = self.percentiles().map(<[_]>::len);
        let row = |(origin, times)| Ok(MatrixRow { origin, times: counted(times)?, percentiles });
        consume(&mut by_origin.enumerate().map(row))
    }
}

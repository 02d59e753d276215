//! What a program asks of a matrix.

use super::search::MatrixSearch;
use crate::error::Result;
use crate::query::in_order::Threads;
use crate::query::moment::Moment;
use crate::query::places::Places;
use crate::query::sampling::ChosenSampling;
use crate::query::{Choices, Control, Region, Terms};

/// Asks for the travel times from many places to many places.
///
/// ```
/// use velohop::{Matrix, Place, Places, TableFormat};
///
/// # let folder = tempfile::tempdir()?;
/// # let region = velohop::Region::open(velohop::Build::demo(&folder)?.run()?.folder)?;
/// let places =
///     Places::new([("library", Place::point(49.993, 9.99)), ("lake", Place::stop("city:lakeside"))])?;
/// let window = Matrix::new(&places, &places).depart("08:00").depart_until("08:30");
/// let search = window.percentiles(&[25, 75]).on(&region)?;
/// assert_eq!(search.columns(), ["travel_s_p25", "travel_s_p75"]);
///
/// let mut slow = Vec::new();
/// search.for_each_row(|row| slow.extend(row.column(1)))?;
/// assert!(slow[1].is_some_and(|seconds| seconds < 7200));
///
/// let mut csv = Vec::new();
/// search.write(TableFormat::Csv, &mut csv)?;
/// assert!(csv.starts_with(b"from_id,to_id,travel_s_p25,travel_s_p75\n"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Matrix<'a> {
    origins: &'a Places,
    destinations: &'a Places,
    sampling: ChosenSampling,
    choices: Choices,
    threads: usize,
    control: Control,
}

impl<'a> Matrix<'a> {
    /// It still needs a time: [`depart`](Self::depart) or [`arrive`](Self::arrive).
    pub fn new(origins: &'a Places, destinations: &'a Places) -> Self {
        let (sampling, choices, control) = Default::default();
        Self { origins, destinations, sampling, choices, threads: 0, control }
    }

    /// Counts from this time to the earliest arrival, waiting included.
    pub fn depart(mut self, time: impl Into<Moment>) -> Self {
        self.sampling.times.depart = Some(time.into());
        self
    }

    /// Leaves at each whole minute from the departure up to, but not including, `time`, and gives
    /// [`percentiles`](Self::percentiles) of those travel times.
    pub fn depart_until(mut self, time: impl Into<Moment>) -> Self {
        self.sampling.times.depart_until = Some(time.into());
        self
    }

    /// Counts from the latest departure to this time.
    pub fn arrive(mut self, time: impl Into<Moment>) -> Self {
        self.sampling.times.arrive = Some(time.into());
        self
    }

    /// Each from 1 to 100; by default 50. Of n sorted times, percentile p is number ⌈p n / 100⌉.
    /// No journey sorts last.
    pub fn percentiles(mut self, percentiles: &[u8]) -> Self {
        self.sampling.percentiles = Some(percentiles.into());
        self
    }

    /// A longer time counts as no journey.
    pub fn max_minutes(mut self, minutes: f64) -> Self {
        self.sampling.max_minutes = Some(minutes);
        self
    }

    pub(crate) fn sampling(self, sampling: ChosenSampling) -> Self {
        Self { sampling, ..self }
    }

    /// The algorithm, the operators and the limits.
    pub fn choices(self, choices: &Choices) -> Self {
        Self { choices: choices.clone(), ..self }
    }

    /// How many searches run at once. By default, and for 0, there is one for each core.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Lets `control` stop the search, and tells it of each row.
    pub fn control(self, control: &Control) -> Self {
        Self { control: control.clone(), ..self }
    }

    /// Checks the question and finds its places in `region`. Nothing is searched yet.
    pub fn on(&self, region: &'a Region) -> Result<MatrixSearch<'a>> {
        self.control.heed(|| self.under(region, self.choices.terms(region)?))
    }

    /// `terms` stand in for its own choices.
    pub(crate) fn under(&self, region: &'a Region, terms: Terms) -> Result<MatrixSearch<'a>> {
        let sampling = self.sampling.of(region)?;
        let algorithm = terms.algorithm_for_many(region)?;
        let from = self.origins.locate(region)?;
        let to = match std::ptr::eq(self.origins, self.destinations) {
            true => None,
            false => Some(self.destinations.locate(region)?),
        };
        let (to, to_warning) = to.map_or((None, None), |it| (Some(it.endpoints), it.warning));
        let threads = if self.threads == 0 { Threads::default().count() } else { self.threads };
        Ok(MatrixSearch {
            region,
            ids: [self.origins.ids(), self.destinations.ids()],
            origins: from.endpoints,
            destinations: to,
            warnings: terms.warnings.into_iter().chain(from.warning).chain(to_warning).collect(),
            rules: terms.rules,
            sampling,
            algorithm,
            threads,
            control: self.control.clone(),
        })
    }
}

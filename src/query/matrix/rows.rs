//! The rows of a matrix, searched on several threads and handed on in order.

use super::places::Places;
use crate::error::{Error, Result};
use crate::model::{Direction, NEVER, Time};
use crate::progress::Progress;
use crate::query::in_order::in_order;
use crate::query::{Region, Terms};
use crate::route::{Algorithm, Endpoint, Reached, Sampling, Targets, When};

pub const COLUMNS: [&str; 4] = ["from_id", "to_id", "travel_s", "trips"];
pub struct Matrix<'a> {
    pub region: &'a Region,
    pub terms: &'a Terms,
    pub algorithm: Algorithm,
    pub origins: &'a Places,
    pub destinations: &'a Places,
    pub depart: Time,
    pub threads: usize,
    pub progress: &'a dyn Progress,
}

/// From one origin to each destination.
pub type Times = Vec<Option<Reached>>;

impl Matrix<'_> {
    /// `prepare` runs on the searching threads. `consume` gets the rows up to the first that fails.
    pub(super) fn rows<Prepared: Send, Outcome>(
        &self,
        prepare: impl Fn(usize, Times) -> Prepared + Sync,
        consume: impl FnOnce(&mut dyn Iterator<Item = Prepared>) -> Outcome,
    ) -> Result<Outcome> {
        let (router, all) = (self.region.router(), &self.destinations.endpoints);
        let targets = Targets::new(
            router.parts(),
            &Vec::from_iter(all.iter().flatten().cloned()),
            Direction::Forward,
        );
        let sampling = &Sampling::new(When::Depart(self.depart), NEVER);
        let worker = || {
            let (mut searcher, targets, prepare) = (router.searcher(), &targets, &prepare);
            move |(number, origin): (usize, &Option<Endpoint>)| {
                let search =
                    |from| searcher.row(from, sampling, targets, &self.terms.rules, self.algorithm);
                let mut found =
                    origin.as_ref().map(search).transpose()?.unwrap_or_default().into_iter();
                self.progress.advance(1);
                Ok(prepare(
                    number,
                    all.iter().map(|to| to.as_ref().and_then(|_| found.next()?)).collect(),
                ))
            }
        };
        let mut failure: Option<Error> = None;
        let outcome =
            in_order(self.threads, self.origins.endpoints.iter().enumerate(), worker, |rows| {
                consume(
                    &mut rows
                        .map_while(|row| row.map_err(|error| failure = Some(error)).ok())
                        .fuse(),
                )
            });
        failure.map_or(Ok(outcome), Err)
    }
}

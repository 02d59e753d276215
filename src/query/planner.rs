//! From a query in words to a plan.

use std::time::{Duration, Instant};

use super::choices::Terms;
use super::describe::Describer;
use super::reason::why_none;
use super::{Plan, Query, Region};
use crate::error::Result;
use crate::route::{self, Effort, Question, interrupt};

/// A plan, and what its search took.
pub struct Answer {
    pub plan: Plan,
    pub search: Duration,
    pub effort: Effort,
}

/// Answers queries on one [`Region`].
pub struct Planner<'a> {
    pub(crate) region: &'a Region,
    pub(super) inner: route::Searcher<'a>,
}

impl Region {
    /// A planner keeps its working memory between queries, so keep one for each thread.
    pub fn planner(&self) -> Planner<'_> {
        Planner { region: self, inner: self.router().searcher() }
    }
}

impl Planner<'_> {
    /// Finds every Pareto-optimal journey, or the suggestions. That there is none is no error.
    pub fn plan(&mut self, query: &Query) -> Result<Plan> {
        let terms = Terms { geometry: query.geometry, ..query.choices.terms(self.region)? };
        let mut plan = || Ok(self.answer(query, &terms)?.plan);
        match &query.control {
            Some(control) => control.heed(plan),
            None => plan(),
        }
    }

    /// `terms` stand in for the query's own choices.
    pub(crate) fn answer(&mut self, query: &Query, terms: &Terms) -> Result<Answer> {
        let (region, rules) = (self.region, &terms.rules);
        let from = region.place(&query.from).map_err(|error| error.within("from"))?;
        let to = region.place(&query.to).map_err(|error| error.within("to"))?;
        let question = Question {
            from: from.endpoint.clone(),
            to: to.endpoint.clone(),
            when: query.times.when(region)?,
        };
        let algorithm = terms.algorithm_for(region, &question.when)?;

        let (describer, start) = (Describer { region, terms }, Instant::now());
        let (journeys, search, effort): (Vec<_>, _, _) = if let Some(weights) = terms.weights {
            let (suggestions, effort) = self.inner.suggest(&question, rules, weights)?;
            let search = start.elapsed();
            (
                suggestions.iter().map(|it| describer.journey(&it.journey, &it.merits)).collect(),
                search,
                effort,
            )
        } else {
            let searched = self.inner.search(&question, rules, algorithm)?;
            let (search, effort) = (start.elapsed() - searched.confirming, searched.effort);
            // A range can have tens of thousands.
            let describe = |journey| interrupt::check().map(|()| describer.journey(journey, &[]));
            (searched.journeys()?.iter().map(describe).collect::<Result<_>>()?, search, effort)
        };
        let reason = journeys
            .is_empty()
            .then(|| why_none(region, &mut self.inner, &question, rules, [&from, &to]));
        let plan = Plan {
            journeys,
            reason: reason.transpose()?,
            from: from.location,
            to: to.location,
            algorithm: algorithm.name(),
            warnings: terms.warnings.clone(),
            attribution: region.manifest().attribution.clone(),
        };
        Ok(Answer { plan, search, effort })
    }
}

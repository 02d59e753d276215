//! Picks the docks and the timetable that a request asks for.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::feeds::are_same;
use super::lock::locked;
use super::polled::Polled;
use super::service::{Responder, Service};
use crate::error::{Error, Result};
use crate::query::live::{Availability, LiveKind};
use crate::query::{Choices, Planner, Region, Terms};

/// How many choices of feeds stay matched with the region.
const KEPT_MATCHES: usize = 8;

impl Service {
    pub fn polled(&self, kind: LiveKind) -> Vec<Arc<Polled>> {
        locked(&self.feeds).iter().filter(|polled| polled.feed.kind == kind).cloned().collect()
    }

    /// `wanted` is `all`, `none` or ids. It is only ever compared, so it cannot name a source.
    fn chosen_systems(&self, wanted: Option<&str>) -> Result<Vec<Arc<Polled>>> {
        let mut feeds = self.polled(LiveKind::Gbfs);
        match wanted {
            None => feeds.retain(|polled| polled.is_flagged),
            Some("none") => feeds.clear(),
            Some("all") if !feeds.is_empty() => {}
            Some(list) => {
                let ids: Vec<_> = feeds.iter().map(|polled| polled.feed.id.as_str()).collect();
                if !list.split(',').all(|id| ids.contains(&id)) {
                    let polled = if ids.is_empty() { "none".into() } else { ids.join(", ") };
                    return Err(Error::usage(format!(
                        "live: write all, none, or ids of the systems that this server polls: {polled}"
                    )));
                }
                feeds.retain(|polled| list.split(',').any(|id| id == polled.feed.id));
            }
        }
        Ok(feeds)
    }

    /// Each choice of feeds would need a timetable of its own, so it is all of them or none.
    fn uses_realtime(&self, wanted: Option<&str>) -> Result<bool> {
        let Some(list) = wanted.filter(|&list| list != "none") else { return Ok(wanted.is_none()) };
        let feeds = self.polled(LiveKind::Realtime);
        let ids = BTreeSet::from_iter(feeds.iter().map(|polled| polled.feed.id.as_str()));
        match list {
            _ if ids.is_empty() => {
                Err(Error::usage("realtime: this server polls none; leave it out"))
            }
            _ if list == "all" || ids == list.split(',').collect() => Ok(true),
            _ => Err(Error::usage("realtime: write all or none")),
        }
    }
}

impl<'a> Responder<'a> {
    /// The terms under a request's `live` and `realtime`, and a planner on its timetable.
    pub fn prepare(
        &mut self,
        choices: &Choices,
        live: Option<&str>,
        realtime: Option<&str>,
    ) -> Result<(Terms, &mut Planner<'a>)> {
        let is_revised = self.service.uses_realtime(realtime)?;
        let region = if is_revised { &self.state.region } else { &self.version.region };
        let (availability, warnings) = self.availability(region, live)?;
        let mut terms = choices.terms_with(region, &availability)?;
        terms.warnings.extend(warnings);
        terms.warnings.extend(self.state.warnings.iter().filter(|_| is_revised).cloned());
        Ok((terms, self.planners[usize::from(is_revised)].get_or_insert_with(|| region.planner())))
    }

    /// The state of the wanted systems, and a warning for each that has none.
    fn availability(
        &self,
        region: &Region,
        wanted: Option<&str>,
    ) -> Result<(Arc<Availability>, Vec<String>)> {
        let (mut readings, mut warnings) = (Vec::new(), Vec::new());
        for polled in self.service.chosen_systems(wanted)? {
            match polled.record().latest {
                Some(reading) => readings.push(reading),
                None => warnings.push(polled.absence()),
            }
        }
        if readings.is_empty() {
            return Ok((Arc::default(), warnings));
        }
        let mut matches = locked(&self.version.matches);
        if let Some((_, availability)) =
            matches.iter().find(|(kept, it)| are_same(kept, &readings) && it.fits(region))
        {
            return Ok((availability.clone(), warnings));
        }
        let snapshots = Vec::from_iter(readings.iter().filter_map(|reading| reading.snapshot()));
        let availability = Arc::new(Availability::new(region, &snapshots));
        matches.truncate(KEPT_MATCHES - 1);
        matches.insert(0, (readings, availability.clone()));
        Ok((availability, warnings))
    }
}

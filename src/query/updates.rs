//! What live state tells beside the revised timetable.

use std::sync::{Arc, Weak};

use super::warnings::Warnings;
use crate::import::realtime::{Alerts, Announcement, UpdateTally};
use crate::model::{Cores, Id, IdVec, RunId};
use crate::route::Live;

/// Which docks and bikes can be used. The default knows of no limits.
#[derive(Default)]
pub struct Availability {
    pub state: Option<Arc<Live>>,
    pub(super) cores: Weak<Cores>,
    pub warnings: Warnings,
}

/// The default is that of the planned timetable.
#[derive(Default)]
pub struct Updates {
    /// For each run that has an update, its index in `announcements`.
    pub of_runs: IdVec<RunId, Option<u32>>,
    pub announcements: Vec<Announcement>,
    pub alerts: Alerts,
    /// One for each poll that was worked in.
    pub tallies: Vec<UpdateTally>,
    pub warnings: Warnings,
}

impl Updates {
    pub fn announcement(&self, run: RunId) -> Option<&Announcement> {
        self.of_runs.get(run.index())?.map(|update| &self.announcements[update as usize])
    }
}

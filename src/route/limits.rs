//! What a traveller will put up with, and what it costs them.

use std::sync::Arc;

use crate::model::{Id, OperatorId, RunId, Secs, Timetable};

/// With their own bike a traveller rents none, so the first operator's number is free for it.
pub const OWN_BIKE: OperatorId = OperatorId(0);

/// Totals over a whole journey. The default limits nothing.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct JourneyLimits {
    pub walk: Option<Secs>,
    pub bike: Option<Secs>,
    pub trips: Option<u32>,
    pub rentals: Option<u32>,
    /// No rented bike enters a vehicle.
    pub no_bike_on_board: bool,
    /// For each line, whether it may be taken.
    pub lines: Option<Arc<[bool]>>,
    /// The traveller has a bike from start to end, and rents none.
    pub own_bike: bool,
}

impl JourneyLimits {
    pub fn is_none(&self) -> bool {
        *self == Self::default()
    }

    /// Whether walking or riding is limited.
    pub fn on_streets(&self) -> bool {
        self.walk.is_some() || self.bike.is_some()
    }

    /// The limit on the way in which the traveller leaves the origin.
    pub fn of_own_mode(&self) -> Option<Secs> {
        if self.own_bike { self.bike } else { self.walk }
    }

    #[inline]
    pub fn allows(&self, timetable: &Timetable, run: RunId) -> bool {
        let line = || timetable.trips.lines[timetable.run(run).trip];
        self.lines.as_ref().is_none_or(|allowed| allowed[line().index()])
    }

    /// Whether a traveller may board with the bike that they have.
    pub fn boards_with_bike(&self) -> bool {
        self.own_bike || !self.no_bike_on_board
    }
}

/// The seconds that a journey costs beyond those that it takes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Penalties {
    /// For each second walked or ridden.
    pub street: i32,
    pub trip: Secs,
    pub rental: Secs,
    /// For each trip with a rented bike on board.
    pub carry: Secs,
}

/// How suggestions weigh a journey.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Weights {
    /// A second walked or ridden, for the best journey and for the easy one.
    pub best: i32,
    pub easy: i32,
    /// A trip, a rental, and a trip with a rented bike on board.
    pub hassle: Secs,
}

impl Default for Weights {
    fn default() -> Self {
        Self { best: 1, easy: 4, hassle: 300 }
    }
}

impl Weights {
    pub fn penalties(self, street: i32) -> Penalties {
        Penalties { street, trip: self.hassle, rental: self.hassle, carry: self.hassle }
    }
}

//! Which bikes a traveller can use, and how rentals count.

use std::sync::Arc;

use crate::model::{DockId, OperatorId, Snap};

/// The default is the plain query: every operator, every dock, and rentals that do not count.
#[derive(Debug, Clone, Default)]
pub struct Rules {
    /// Rent only from these.
    pub operators: Option<Vec<OperatorId>>,
    pub count_rentals: bool,
    pub live: Option<Arc<Live>>,
}

/// A bike that stands at no dock.
#[derive(Debug, Clone, PartialEq)]
pub struct FreeBike {
    pub id: String,
    pub operator: OperatorId,
    pub at: Snap,
}

/// The state of the bike-sharing systems at one moment.
#[derive(Debug, Default)]
pub struct Live {
    no_pickup: Vec<DockId>,
    no_dropoff: Vec<DockId>,
    bikes: Vec<FreeBike>,
}

impl Rules {
    pub fn rents_from(&self, operator: OperatorId) -> bool {
        self.operators.as_ref().is_none_or(|chosen| chosen.contains(&operator))
    }

    pub fn can_pick_up(&self, dock: DockId) -> bool {
        self.live.as_ref().is_none_or(|live| live.no_pickup.binary_search(&dock).is_err())
    }

    pub fn can_drop_off(&self, dock: DockId) -> bool {
        self.live.as_ref().is_none_or(|live| live.no_dropoff.binary_search(&dock).is_err())
    }

    pub fn free_bikes(&self) -> &[FreeBike] {
        self.live.as_ref().map_or(&[], |live| live.bikes())
    }
}

impl Live {
    pub fn bikes(&self) -> &[FreeBike] {
        &self.bikes
    }
}

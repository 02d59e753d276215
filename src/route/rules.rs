//! Which bikes a traveller can use, and how rentals count.

use std::sync::Arc;

use super::{FreeBike, Live};
use crate::model::{DockId, OperatorId};

/// The default is the plain query: every operator, every dock, and rentals that do not count.
#[derive(Debug, Clone, Default)]
pub struct Rules {
    /// Rent only from these.
    pub operators: Option<Vec<OperatorId>>,
    pub count_rentals: bool,
    pub live: Option<Arc<Live>>,
}

impl Rules {
    pub fn is_plain(&self) -> bool {
        let as_built = self.live.as_ref().is_none_or(|live| live.changes_nothing());
        as_built && self.operators.is_none() && !self.count_rentals
    }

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

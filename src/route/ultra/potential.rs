//! Lower bounds towards one end of a journey.

use super::ends::End;
use crate::model::{Bounds, Cores, NEVER, Secs};

/// A lower bound on the time between each cell and one end of the journey.
pub struct Potential(pub Vec<Secs>);

impl Potential {
    /// Every journey passes one of the nodes at which the end's climb entered the walking core.
    pub fn aim(&mut self, end: &End, cores: &Cores, bounds: &Bounds, table: &[u16]) {
        self.0.fill(NEVER);
        for &(node, secs) in end.walking.entries(&cores.walking) {
            let row = &table[usize::from(bounds.walking_cells[node]) * self.0.len()..];
            for (least, &units) in self.0.iter_mut().zip(row) {
                *least = (secs + Secs::from(units) * Bounds::UNIT).min(*least);
            }
        }
    }
}

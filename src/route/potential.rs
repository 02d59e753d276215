//! Lower bounds towards one end of a journey.

use crate::model::{Bounds, Cores, Expansion, Id, IdVec, NEVER, NodeId, OperatorId, Secs};

/// A lower bound on the time between each cell and one end of the journey.
pub struct Potential(pub Vec<Secs>);

impl Potential {
    /// Every journey passes one of the `gates`: a cell, and the time between it and the end.
    pub fn aim(&mut self, gates: impl Iterator<Item = (u16, Secs)>, table: &[u16]) {
        self.0.fill(NEVER);
        for (cell, secs) in gates {
            let row = &table[usize::from(cell) * self.0.len()..];
            for (least, &units) in self.0.iter_mut().zip(row) {
                *least = (secs + Secs::from(units) * Bounds::UNIT).min(*least);
            }
        }
    }

    #[inline(always)]
    pub fn of(&self, cell: u16) -> Secs {
        self.0[usize::from(cell)]
    }
}

/// The cell of each node of `Expansion::top`.
pub fn top_cells(cores: &Cores, expansion: &Expansion, bounds: &Bounds) -> IdVec<NodeId, u16> {
    let cell = |node| match expansion.layered(node) {
        place if place.bike == OperatorId::NONE => {
            bounds.walking_cells[cores.walking.node_of[place.vertex.index()]]
        }
        place => bounds.cycling_cells[cores.cycling.node_of[place.vertex.index()]],
    };
    NodeId::below(expansion.top.len()).map(cell).collect()
}

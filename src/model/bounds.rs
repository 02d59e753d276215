//! Lower bounds on travel time that hold at any time of day.

use super::{IdVec, NodeId, Secs};

stored! {
    /// The nodes of both cores are grouped into cells. No journey from a node of one cell to a node
    /// of another is shorter than the table says, whichever operators are used. Cells of the
    /// cycling core stand for travellers with a bike.
    pub struct Bounds {
        pub walking_cells: IdVec<NodeId, u16>,
        pub cycling_cells: IdVec<NodeId, u16>,
        pub cell_count: u32,
        /// Row `c`: from each cell to cell `c`, in [`Bounds::UNIT`]s.
        pub to: Vec<u16>,
        /// Row `c`: from cell `c` to each cell.
        pub from: Vec<u16>,
    }
}

impl Bounds {
    pub const UNIT: Secs = 2;
}

//! Queries on ULTRA shortcuts: only the first and the last transfer are searched in the streets.

mod corridor;
mod ends;
mod guide;
mod long_transfers;
mod raptor;
mod stop_graph;
mod stop_times;
mod stretches;
#[cfg(test)]
mod tests;
mod trip_based;

pub use guide::Guide;
pub use raptor::UltraRaptor;
pub use stop_graph::StopGraph;
pub use trip_based::TripBased;

use super::Ride;
use crate::model::{CallId, Expansion, Id, RunId, Timetable};

/// The ride between two calls of a route copy, on the run with that index in its route.
fn ride(
    timetable: &Timetable,
    expansion: &Expansion,
    run: u32,
    board: CallId,
    alight: CallId,
) -> Ride {
    let copy = expansion.copies[expansion.copy_of[board]];
    Ride {
        route: copy.route,
        run: RunId::new(timetable.runs.range(copy.route).start + run as usize),
        board: expansion.call(board).position,
        alight: expansion.call(alight).position,
        bike: copy.bike,
    }
}

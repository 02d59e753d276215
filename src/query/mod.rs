//! Questions as people ask them, and answers as they read them, on a published region.

pub mod api;
pub mod batch;
mod choices;
mod clock;
mod control;
mod describe;
pub mod geojson;
mod in_order;
mod isochrone;
mod limits;
pub mod live;
pub mod matrix;
mod moment;
mod names;
mod operators;
pub mod output;
mod place;
mod plan;
mod planner;
pub mod reach;
mod reason;
mod region;
mod request;
mod text;
mod updates;
pub mod verify;
mod warnings;

pub use choices::{Choices, Terms};
pub use control::Control;
pub use in_order::Threads;
pub use limits::ChosenLimits;
pub use place::NamedPlace;
pub use plan::*;
pub use planner::Planner;
pub use region::{Region, Wanted};
pub use request::Query;

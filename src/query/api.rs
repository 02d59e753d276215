//! What a program needs to plan a journey.

pub use super::choices::Choices;
pub use super::control::{Control, Phase};
pub use super::live::{LiveSources, Realtime};
pub use super::matrix::{Matrix, MatrixRow, MatrixSearch, TableFormat};
pub use super::moment::Moment;
pub use super::place::Place;
pub use super::places::Places;
pub use super::plan::{
    Alert, Instant, Journey, Leg, Location, Mode, OnRequest, Plan, Stopover, Tag,
};
pub use super::planner::Planner;
pub use super::reach::{Isochrone, Reach, ReachSearch};
pub use super::region::Region;
pub use super::request::Query;

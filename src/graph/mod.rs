//! Small searches and derivations that both preprocessing and queries are built from.

mod approaches;
mod climb;
mod components;
mod dijkstra;
mod fastest;
mod least_times;
mod node_set;
mod prefetch;
mod widening;

pub use approaches::approaches;
pub use climb::Climb;
pub use components::strong_components;
pub use dijkstra::Dijkstra;
pub use fastest::{fastest_changes, fastest_profile};
pub use least_times::least_times;
pub use node_set::{Marker, NodeSet};
pub use prefetch::prefetch;
pub use widening::with_wider_core;

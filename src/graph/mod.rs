//! Graph searches that both preprocessing and queries are built from.

mod climb;
mod components;
mod dijkstra;
mod node_set;

pub use climb::Climb;
pub use components::strong_components;
pub use dijkstra::Dijkstra;
pub use node_set::NodeSet;

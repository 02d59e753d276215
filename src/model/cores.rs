//! The walking and cycling cores, and the parts of the latter where each operator's bikes matter.

use super::{Hierarchy, Lists, NodeId, OperatorId, RouteId};

stored! {
    /// Core-CHs whose input is the network, so that their input vertices are `VertexId`s.
    pub struct Cores {
        /// Its core holds every stop, dock and vertex of a service area. Stop `n` is node `n`.
        pub walking: Hierarchy,
        /// Its core holds every dock and vertex of a service area, and every stop of a route that carries bikes.
        pub cycling: Hierarchy,
    }
}

record! {
    /// A call at which it can pay to board or alight with an operator's bike.
    pub struct HullCall {
        pub route: RouteId,
        pub position: u16,
        /// 1 or 0.
        pub board: u8,
        /// 1 or 0.
        pub alight: u8,
    }
}

stored! {
    /// Between two docks of an operator, a journey outside its hull is never better than one inside.
    pub struct Hulls {
        /// Nodes of the cycling core, sorted. The operator's docks and calls are among them.
        pub nodes: Lists<OperatorId, NodeId>,
        /// Sorted.
        pub calls: Lists<OperatorId, HullCall>,
    }
}

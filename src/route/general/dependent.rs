//! The operator-dependent model: the two cores, with the operator as part of the state. Nothing
//! about docks or operators is precomputed in it, so it can follow any rules.

use super::index::Shortest;
use super::states::{Meaning, States, bike_layers};
use super::{ChangeIndex, CoreIndex};
use crate::model::{
    Bounds, Closure, Direction, Id, NEVER, NodeId, OperatorId, RouteCopy, RouteId, Secs, StopId,
    Time, VertexId,
};
use crate::route::potential::{Estimator, Potential};
use crate::route::rounds::{Gate, Gates, Halt, RouteView, Space, StateId};
use crate::route::{Parts, Point, Restrictions, Router, Rules};

pub struct Dependent<'a> {
    pub parts: &'a Parts,
    pub rules: &'a Rules,
    pub states: States,
    pub changes: &'a ChangeIndex,
    pub restrictions: &'a Restrictions,
    /// The gates to the target, if any of them is ever shut.
    pub last_moves: Vec<(Gate, Closure)>,
    router: &'a Router,
    pub(super) index: &'a CoreIndex,
    pub(super) way: Direction,
    /// For each operator, whether its bikes stay within its hull.
    confined: Vec<bool>,
    outlook: Option<(&'a Bounds, Potential)>,
}

impl<'a> Dependent<'a> {
    pub fn new(router: &'a Router, rules: &'a Rules, way: Direction) -> Self {
        let (parts, index) = (router.parts(), router.index());
        let confined = vec![false; bike_layers(parts)];
        Self {
            parts,
            rules,
            states: States::new(parts),
            changes: router.changes(way),
            restrictions: router.restrictions(rules),
            last_moves: Vec::new(),
            router,
            index,
            way,
            confined,
            outlook: None,
        }
    }

    /// Keeps each bike within its operator's hull, where hulls were built. They assume that cycling
    /// can replace a ride, so it is for the caller to ask [`Self::fits_hulls`] first.
    pub fn pruned(self) -> Self {
        let mut space = self.pruned_for_labels();
        space.index.barred.iter().for_each(|operator| space.confined[operator.index()] = false);
        space
    }

    /// Labels overlook barriers, so none sends them out of a hull.
    pub fn pruned_for_labels(mut self) -> Self {
        self.confined.fill(self.parts.hulls.is_some() && self.parts.network.operator_count() > 0);
        for operator in
            self.rules.live.iter().flat_map(|live| &live.strays).chain(&self.index.slowed)
        {
            self.confined[operator.index()] = false;
        }
        self
    }

    /// The same network for a search from the other end, which is aimed at this one's start.
    pub fn reversed(&self, gates: &Gates) -> Self {
        Self {
            confined: self.confined.clone(),
            ..Self::new(self.router, self.rules, self.way.reversed())
        }
        .aimed(gates)
    }

    pub fn shortest(&self) -> &'a Shortest {
        self.index.shortest.get_or_init(|| Shortest::new(&self.parts.timetable))
    }

    /// The part of a gate's time that is spent moving. With a rented bike it takes in the drop-off.
    pub fn moving_secs(&self, state: StateId, secs: Secs) -> Secs {
        match self.bike(self.states.meaning(state)) {
            bike if bike == OperatorId::NONE || self.rules.limits.own_bike => secs,
            bike => secs - self.parts.network.bikes.free_dropoff_secs(bike),
        }
    }

    /// The stop at which a state is, if any.
    pub fn stop_of(&self, state: StateId) -> Option<StopId> {
        let vertex = match self.states.meaning(state) {
            Meaning::OnFoot(node) => node.0,
            Meaning::WithBike(_, node) => self.parts.cores.cycling_vertex(node).0,
            _ => return None,
        };
        ((vertex as usize) < self.parts.timetable.stop_count()).then_some(StopId(vertex))
    }

    /// Whether more than the clock and the trips can make one traveller better off than another.
    pub fn needs_bags(&self) -> bool {
        self.has_rules_or_limits() || self.has_closures()
    }

    pub fn has_rules_or_limits(&self) -> bool {
        !self.parts.timetable.changes.is_empty() || !self.rules.limits.is_none()
    }

    pub fn has_closures(&self) -> bool {
        !self.restrictions.is_empty()
            || self.rules.live.as_ref().is_some_and(|live| !live.is_timeless())
    }

    /// Whether nothing opens or shuts between two instants.
    pub fn is_steady(&self, window: [Time; 2]) -> bool {
        !self.has_closures()
            || self.restrictions.is_steady(window)
                && self.rules.live.as_ref().is_none_or(|live| live.is_steady(window))
    }

    /// The trips of a search from the other end, given those that are `left`. Both count a rental that is under way.
    pub fn trips_shared(&self, state: StateId, left: u32) -> u32 {
        left + u32::from(self.rules.count_rentals && self.states.has_bike(state))
    }

    pub fn fits_hulls(&self) -> bool {
        self.changes.fits_hulls && self.rules.limits.bike.is_none() && !self.rules.limits.own_bike
    }

    /// Learns when the gates to the target are shut.
    pub fn ending_at(mut self, gates: &Gates) -> Self {
        self.last_moves = gates.to.iter().copied().zip(gates.closures.iter().cloned()).collect();
        self
    }

    /// Steers towards the end of the search, where lower bounds were built. They know nothing of
    /// free bikes.
    pub fn aimed(mut self, gates: &Gates) -> Self {
        self = self.ending_at(gates);
        if let (Some(estimator @ Estimator { bounds, .. }), []) =
            (self.parts.estimator(), self.rules.free_bikes())
        {
            let exit = |gate: &Gate| match self.states.meaning(gate.state) {
                Meaning::OnFoot(node) => Some((bounds.walking_cells[node], gate.secs)),
                Meaning::WithBike(_, node) => Some((bounds.cycling_cells[node], gate.secs)),
                _ => None,
            };
            let exits = gates.in_order(self.way)[1].iter().filter_map(exit);
            let mut potential = Potential(vec![0; bounds.cell_count as usize]);
            potential.aim(
                exits,
                estimator,
                self.way,
                self.parts.timetable.calendar.max_journey + 1,
            );
            self.outlook = Some((bounds, potential));
        }
        self
    }

    /// The state at a stop, with the bike of an operator or of `NONE`.
    #[inline(always)]
    pub fn at_stop(&self, stop: StopId, bike: OperatorId) -> StateId {
        self.states.id(match bike {
            OperatorId::NONE => Meaning::OnFoot(NodeId(stop.0)),
            _ => Meaning::WithBike(bike, self.cycling_node(stop, bike)),
        })
    }

    /// A bike only gets to the stops of the cycling core.
    #[inline(always)]
    pub fn can_be_at(&self, stop: StopId, bike: OperatorId) -> bool {
        bike == OperatorId::NONE || self.parts.cores.cycling.in_core(self.cycling_node(stop, bike))
    }

    #[inline(always)]
    fn cycling_node(&self, stop: StopId, bike: OperatorId) -> NodeId {
        self.parts.cores.cycling_node(stop.vertex(), self.rules.lender(bike))
    }

    /// The number under which [`Space::view`] has a route in a bike's layer.
    pub fn copy_of(&self, route: RouteId, bike: OperatorId) -> usize {
        bike.0.wrapping_add(1) as usize * self.parts.timetable.calls.len() + route.index()
    }

    /// Whose bike the traveller has in a state, or `NONE`.
    pub fn bike(&self, at: Meaning) -> OperatorId {
        match at {
            Meaning::WithBike(operator, _) => operator,
            Meaning::OnFreeBike(index) => self.rules.free_bikes()[index].operator,
            Meaning::OnFoot(_) | Meaning::AtFreeBike(_) => OperatorId::NONE,
        }
    }

    /// The vertex of a state in one of the cores.
    #[inline(always)]
    pub fn vertex(&self, at: Meaning) -> VertexId {
        match at {
            Meaning::OnFoot(node) => VertexId(self.parts.cores.walking.input_of[node]),
            Meaning::WithBike(_, node) => self.parts.cores.cycling_vertex(node),
            Meaning::AtFreeBike(_) | Meaning::OnFreeBike(_) => VertexId::NONE,
        }
    }

    pub fn point(&self, at: Meaning) -> Point {
        match at {
            Meaning::AtFreeBike(index) | Meaning::OnFreeBike(index) => {
                Point::Street(self.rules.free_bikes()[index].at)
            }
            _ => Point::Vertex(self.vertex(at)),
        }
    }
}

impl Space for Dependent<'_> {
    fn way(&self) -> Direction {
        self.way
    }

    fn state_count(&self) -> usize {
        self.states.id(Meaning::AtFreeBike(self.rules.free_bikes().len())).index()
    }

    fn route_count(&self) -> usize {
        self.parts.timetable.calls.len() * (1 + self.confined.len())
    }

    #[inline(always)]
    fn moves(&self, from: StateId, mut visit: impl FnMut(StateId, Secs, bool)) {
        self.timed_moves(
            from,
            #[inline(always)]
            |to, secs, rents, _| visit(to, secs, rents),
        );
    }

    #[inline(always)]
    fn moves_at(&self, from: StateId, clock: Time, mut visit: impl FnMut(StateId, Time, bool)) {
        self.timed_moves(
            from,
            #[inline(always)]
            |to, secs, rents, closure| visit(to, self.after(clock, secs, closure, 0), rents),
        );
    }

    #[inline(always)]
    fn is_open(&self, state: StateId) -> bool {
        self.to_go(state) < NEVER
    }

    #[inline(always)]
    fn halts_at(&self, state: StateId, mut visit: impl FnMut(usize, usize)) {
        let timetable = &self.parts.timetable;
        let calls_at = |vertex: u32| {
            let is_stop = (vertex as usize) < timetable.stop_count();
            if is_stop { &self.index.calls_at[StopId(vertex)] } else { &[] }
        };
        match self.states.meaning(state) {
            Meaning::OnFoot(node) => {
                for &(route, position) in calls_at(node.0) {
                    visit(route.index(), position.into());
                }
            }
            Meaning::WithBike(operator, node) if self.rules.limits.boards_with_bike() => {
                let first = (1 + operator.index()) * timetable.calls.len();
                for &(route, position) in calls_at(self.parts.cores.cycling_vertex(node).0) {
                    let usable = if self.confined[operator.index()] {
                        self.index.hull_routes.get(operator, route)
                    } else {
                        timetable.carries_bikes(route)
                    };
                    if usable {
                        visit(first + route.index(), position.into());
                    }
                }
            }
            _ => {}
        }
    }

    #[inline(always)]
    fn view(&self, copy: usize) -> RouteView<impl Fn(usize) -> Halt> {
        let timetable = &self.parts.timetable;
        let (layer, route) =
            (copy / timetable.calls.len(), RouteId::new(copy % timetable.calls.len()));
        let bike = layer.checked_sub(1).map_or(OperatorId::NONE, OperatorId::new);
        let calls = &timetable.calls[route];
        // Only as an argument can a closure have an attribute.
        let halt = std::convert::identity(
            #[inline(always)]
            move |index: usize| {
                let call = calls[index];
                let state = self.at_stop(call.stop, bike);
                Halt {
                    on: state,
                    off: state,
                    rival: state,
                    buffer: timetable.stops.buffers[call.stop],
                    position: index as u16,
                    board: call.board != 0,
                    alight: call.alight != 0,
                }
            },
        );
        RouteView {
            copy: RouteCopy { route, bike },
            runs: timetable.runs.range(route),
            len: calls.len(),
            halt,
        }
    }

    #[inline(always)]
    fn to_go(&self, state: StateId) -> Secs {
        match self.states.meaning(state) {
            Meaning::WithBike(operator, node)
                if self.confined[operator.index()]
                    && !self.index.hull_nodes.get(operator, node) =>
            {
                NEVER
            }
            _ => self.least_to_go(state),
        }
    }

    /// On board, one may pass through what is outside a hull.
    #[inline(always)]
    fn least_to_go(&self, state: StateId) -> Secs {
        match (self.states.meaning(state), &self.outlook) {
            (Meaning::OnFoot(node), Some((bounds, potential))) => {
                potential.of(bounds.walking_cells[node])
            }
            (Meaning::WithBike(_, node), Some((bounds, potential))) => {
                potential.of(bounds.cycling_cells[node])
            }
            _ => 0,
        }
    }
}

//! The operator-expanded model, in which bikes need no handling: its states are the nodes of the
//! expanded graph's core. Labels and prunings are those of [`crate::route::rounds`].

use rustc_hash::FxHashMap;

use crate::model::{Direction, Expansion, Id, NodeId, Secs, Timetable};
use crate::route::Accesses;
use crate::route::fast::{copy_as_route, halts_at_top};
use crate::route::general::Climbs;
use crate::route::rounds::{Gate, Gates, Halt, RouteView, Space, StateId};

pub struct ExpandedCore<'a> {
    pub timetable: &'a Timetable,
    pub expansion: &'a Expansion,
    pub way: Direction,
}

impl ExpandedCore<'_> {
    /// Climbs the walking hierarchy, and then the expansion's `core`.
    pub fn gates(&self, accesses: &Accesses, walking: &mut Climbs, core: &mut Climbs) -> Gates {
        let direct = walking.run_between(&accesses.from, &accesses.to).min(accesses.direct);
        let [from, to] = walking
            .entries()
            .map(|entries| entries.iter().map(|&(node, secs)| (node.index(), secs)));
        let rides = accesses.rides_to.iter().filter_map(|ride| {
            Some((self.expansion.with_bike(ride.operator, ride.vertex)?, ride.secs))
        });
        let direct = core.run(from, to.chain(rides)).min(direct);
        let gate =
            |&(node, secs): &(NodeId, Secs)| Gate { state: StateId(node.0), secs, riding: false };
        let [from, to] = core.entries().map(|entries| entries.iter().map(gate).collect());
        Gates { from, to, direct, ..Gates::default() }
    }

    /// Leaves out the gates at the start of a search to which an edge is a quicker way from another.
    pub fn drop_detours(&self, gates: &mut Gates) {
        let gates = if self.way == Direction::Forward { &mut gates.from } else { &mut gates.to };
        let secs: FxHashMap<_, _> = gates.iter().map(|gate| (gate.state.0, gate.secs)).collect();
        gates.retain(|gate| {
            let mut links =
                self.expansion.core.links(self.way.reversed())[NodeId(gate.state.0)].iter();
            !links
                .any(|link| secs.get(&link.node.0).is_some_and(|secs| secs + link.secs < gate.secs))
        });
    }
}

impl Space for ExpandedCore<'_> {
    fn way(&self) -> Direction {
        self.way
    }

    fn state_count(&self) -> usize {
        self.expansion.core.core_len as usize
    }

    fn route_count(&self) -> usize {
        self.expansion.copies.len()
    }

    #[inline(always)]
    fn moves(&self, from: StateId, mut visit: impl FnMut(StateId, Secs, bool)) {
        for link in &self.expansion.core.links(self.way)[NodeId(from.0)] {
            visit(StateId(link.node.0), link.secs, false);
        }
    }

    #[inline(always)]
    fn halts_at(&self, state: StateId, visit: impl FnMut(usize, usize)) {
        halts_at_top(self.expansion, self.expansion.top.node_of[state.index()], visit);
    }

    #[inline(always)]
    fn view(&self, copy: usize) -> RouteView<impl Fn(usize) -> Halt> {
        let states = |stop| [StateId(self.expansion.top.input_of[stop]); 2];
        copy_as_route(self.timetable, self.expansion, copy, self.way, states)
    }
}

//! The operator-expanded model, in which bikes need no handling: its states are the nodes of the
//! expanded graph's core.

use super::Climbs;
use crate::model::{CopyCall, CopyId, Direction, Expansion, Id, NodeId, Secs, Timetable};
use crate::route::Request;
use crate::route::rounds::{Gate, Gates, Halt, Line, Space, StateId};

pub struct ExpandedCore<'a> {
    pub timetable: &'a Timetable,
    pub expansion: &'a Expansion,
    pub way: Direction,
}

impl ExpandedCore<'_> {
    /// Climbs the walking hierarchy, and then the expansion's `core`.
    pub fn gates(&self, request: &Request, walking: &mut Climbs, core: &mut Climbs) -> Gates {
        let direct = walking.run_between(&request.from, &request.to).min(request.direct);
        let [from, to] = walking
            .entries()
            .map(|entries| entries.iter().map(|&(node, secs)| (node.index(), secs)));
        let rides = request.rides_to.iter().filter_map(|ride| {
            Some((self.expansion.with_bike(ride.operator, ride.vertex)?, ride.secs))
        });
        let direct = core.run(from, to.chain(rides)).min(direct);
        let gate =
            |&(node, secs): &(NodeId, Secs)| Gate { state: StateId(node.0), secs, riding: false };
        let [from, to] = core.entries().map(|entries| entries.iter().map(gate).collect());
        Gates { from, to, direct }
    }
}

/// Visits each line at a node of `Expansion::top`, with the index of its halt.
#[inline(always)]
pub fn halts_at_top(expansion: &Expansion, node: NodeId, mut visit: impl FnMut(usize, usize)) {
    for &call in &expansion.calls_at[node] {
        let copy = expansion.copy_of[call];
        visit(copy.index(), call.index() - expansion.calls.range(copy).start);
    }
}

/// A route copy as a line, given the states for getting on and off at a node of `Expansion::top`.
#[inline(always)]
pub fn copy_as_line(
    timetable: &Timetable,
    expansion: &Expansion,
    line: usize,
    states: impl Fn(NodeId) -> [StateId; 2],
) -> Line<impl Fn(usize) -> Halt> {
    let (copy, calls) = (expansion.copies[CopyId::new(line)], &expansion.calls[CopyId::new(line)]);
    let halt = move |index: usize| {
        let CopyCall { stop, buffer, position, board, alight } = calls[index];
        let [on, off] = states(stop);
        Halt { on, off, buffer, position, board: board != 0, alight: alight != 0 }
    };
    Line { copy, runs: timetable.runs.range(copy.route), len: calls.len(), halt }
}

impl Space for ExpandedCore<'_> {
    fn way(&self) -> Direction {
        self.way
    }

    fn state_count(&self) -> usize {
        self.expansion.core.core_len as usize
    }

    fn line_count(&self) -> usize {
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
    fn line(&self, line: usize) -> Line<impl Fn(usize) -> Halt> {
        let states = |stop| [StateId(self.expansion.top.input_of[stop]); 2];
        copy_as_line(self.timetable, self.expansion, line, states)
    }
}

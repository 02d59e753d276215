//! The stop-to-stop shortcuts as a space for the round-based search, which answers on them what
//! the plain queries do not: arrivals, ranges and many targets.
//!
//! Shortcuts are not transitive, so getting off at a stop and being ready to get on there are two
//! states. A ride is then given up only for a transfer with fewer trips or a later departure,
//! never for one that merely ties. That keeps the search exact in both directions.

use std::cell::RefCell;

use super::Guide;
use super::copies::{copy_as_route, halts_at_top, leaps};
use super::deadlines::Deadlines;
use super::ends::Ends;
use super::long_transfers::{LongTransfers, Presence};
use super::trail::{Footprint, Trail};
use super::transfer_times::TransferTimes;
use crate::error::Result;
use crate::model::{
    CallId, CopyId, Direction, Expansion, Id, IdVec, Lists, NEVER, NodeId, Secs, StopShortcuts,
    Time,
};
use crate::route::rounds::{
    FarMove, FarStart, Gate, Gates, Halt, LabelId, Leap, Round, Rounds, RouteView, Space, StateId,
    horizon, oriented,
};
use crate::route::{Accesses, Effort, Found, Parts, Router, When};

pub struct StopGraph<'a> {
    parts: &'a Parts,
    expansion: &'a Expansion,
    shortcuts: &'a StopShortcuts,
    way: Direction,
    ends: Ends,
    times: TransferTimes,
    long: Option<RefCell<LongTransfers<'a>>>,
    deadlines: RefCell<Deadlines<'a>>,
    /// Whether the search under way asks them. Otherwise the bounds say as much.
    has_deadlines: bool,
    cells: IdVec<NodeId, u16>,
    /// By cell.
    to_go: Vec<Secs>,
    /// As in [`Deadlines::buffer`].
    buffer: Secs,
    trail: Trail,
    /// Forwards and backwards.
    leaps: [Lists<CallId, Leap>; 2],
    /// The street of each node, and the ports at which calls are left there. Empty without ports.
    streets: Vec<NodeId>,
    ports: Lists<NodeId, NodeId>,
}

impl<'a> StopGraph<'a> {
    pub fn new(
        router: &'a Router,
        expansion: &'a Expansion,
        shortcuts: &'a StopShortcuts,
        deadlines: Deadlines<'a>,
    ) -> Self {
        let parts = router.parts();
        let leaps = [Direction::Forward, Direction::Backward]
            .map(|way| leaps(expansion, router.changes(way), way));
        let mut ports: Vec<_> = expansion
            .landings
            .iter()
            .filter(|it| it.port != it.street)
            .map(|it| (it.street, it.port))
            .collect();
        ports.sort_unstable();
        ports.dedup();
        let mut streets =
            Vec::from_iter(NodeId::below(if ports.is_empty() { 0 } else { expansion.top.len() }));
        ports.iter().for_each(|&(street, port)| streets[port.index()] = street);
        let ports = Lists::grouped(streets.len(), ports.into_iter());
        let (cells, to_go) = (deadlines.cells.clone(), vec![0; deadlines.cell_count()]);
        let (ends, times) = (Ends::new(&parts.cores, expansion), TransferTimes::new(cells.len()));
        let way = Direction::Forward;
        let long = LongTransfers::new(expansion, shortcuts.longest).map(RefCell::new);
        Self {
            parts,
            expansion,
            shortcuts,
            way,
            ends,
            times,
            long,
            cells,
            to_go,
            buffer: deadlines.buffer(),
            deadlines: deadlines.into(),
            has_deadlines: false,
            trail: Trail::default(),
            leaps,
            streets,
            ports,
        }
    }

    /// The state of having got off at a stop.
    fn off(stop: NodeId) -> StateId {
        StateId(2 * stop.0)
    }

    fn on(stop: NodeId) -> StateId {
        StateId(2 * stop.0 + 1)
    }

    /// Where the last transfer of a journey starts, if a state is one of having got off.
    #[inline(always)]
    pub fn last_transfer_from(&self, state: StateId) -> Option<NodeId> {
        let stop = NodeId(state.0 / 2);
        let is_forward = self.way == Direction::Forward;
        (state == Self::off(stop)).then(|| if is_forward { self.street_of(stop) } else { stop })
    }

    fn street_of(&self, node: NodeId) -> NodeId {
        self.streets.get(node.index()).copied().unwrap_or(node)
    }

    /// The Pareto set, and the work that it took.
    pub fn answer(
        &mut self,
        rounds: &mut Rounds,
        accesses: &Accesses,
        when: When,
    ) -> Result<(Vec<Found>, Effort)> {
        let (timetable, deadlines) = (&self.parts.timetable, self.deadlines.get_mut());
        let direct = self.ends.climb(&self.parts.cores, self.expansion, accesses);
        let limit = direct.min(timetable.calendar.max_journey + 1);
        self.way = when.way();
        deadlines.aim(self.ends.in_order(self.way), limit);
        self.to_go.copy_from_slice(deadlines.to_go());
        self.has_deadlines = deadlines.counts_trips() && !matches!(when, When::Between(..));
        let When::Between(first, last) = when else {
            return self.pareto_set(rounds, when, direct);
        };
        // Bounds that know the timetable must allow for the last departure.
        deadlines.restart(first, if deadlines.counts_trips() { last + 1 } else { first } + limit);
        deadlines.want_all();
        let gates = self.gates(first, direct);
        Ok((rounds.answer(timetable, self, &gates, when, false, &[])?, rounds.effort()))
    }

    fn pareto_set(
        &mut self,
        rounds: &mut Rounds,
        when: When,
        direct: Secs,
    ) -> Result<(Vec<Found>, Effort)> {
        let (When::Depart(time) | When::Arrive(time) | When::Between(time, _)) = when;
        let (timetable, way, mut found) = (&self.parts.timetable, self.way, Vec::new());
        let (start, mut effort) = (oriented(way, time), Effort::default());
        self.trail.0.clear();
        self.deadlines
            .get_mut()
            .restart(start, (start + direct).min(horizon(timetable, way, time) + 1));
        while self.deadlines.get_mut().widen() {
            let gates = self.gates(start, direct);
            found.extend(rounds.answer(timetable, self, &gates, when, false, &found)?);
            found.sort_by_key(|journey| (journey.trips, journey.end(way)));
            found.dedup_by(|next, kept| next.end(way) >= kept.end(way));
            effort += rounds.effort();
            self.leave_trail(rounds);
        }
        Ok((found, effort))
    }

    /// The first and last transfers of the journeys that are wanted.
    fn gates(&mut self, start: Time, direct: Secs) -> Gates {
        let deadlines = self.deadlines.get_mut();
        deadlines.open(1);
        let cells = 0..deadlines.cell_count() as u16;
        let first = Vec::from_iter(cells.map(|cell| deadlines.of(cell) - start));
        let last = deadlines.last_transfers();
        let [from, to] = [Direction::Forward, Direction::Backward]
            .map(|side| self.stops(side, if side == self.way { &first } else { &last }));
        Gates { from, to, direct, ..Gates::default() }
    }

    /// Prepares a search to everywhere, and gives its gates from the transfers to all nodes.
    pub fn first_stops(&mut self, way: Direction, transfers: &[(NodeId, Secs)]) -> Vec<Gate> {
        (self.way, self.has_deadlines) = (way, false);
        self.to_go.fill(0);
        self.gates_at(way, transfers.iter().copied())
    }

    /// Keeps where the last pass got off.
    fn leave_trail(&mut self, rounds: &Rounds) {
        for label in rounds.labels().standing() {
            let stop = NodeId(label.state.0 / 2);
            if label.state == Self::off(stop) {
                let at_end = label.clock + rounds.secs_to_end(label.state);
                let (trips, street, clock) = (label.round, self.street_of(stop), label.clock);
                self.trail.0.push(Footprint { trips, street, clock, at_end });
            }
        }
    }

    /// Tells `guide` where the last search, which began at `clock`, got off on the way to what it `found`.
    pub fn inform(&mut self, guide: &mut Guide, clock: Time, found: &[Found]) {
        let from = self.ends.in_order(self.way)[0];
        self.trail.inform(guide, self.deadlines.get_mut(), (from, clock), found);
    }

    /// The first or last transfers that are shorter than the limit of each cell that they pass.
    fn stops(&mut self, side: Direction, limits: &[Secs]) -> Vec<Gate> {
        let Self { ends, expansion, cells, times, .. } = self;
        let (end, down) = match side {
            Direction::Forward => (&ends.source, &expansion.down_outgoing),
            Direction::Backward => (&ends.target, &expansion.down_incoming),
        };
        times.descend(end.top.reached(), down, |node| limits[usize::from(cells[node])]);
        self.gates_at(side, self.times.reached().iter().map(|&node| (node, self.times.secs(node))))
    }

    fn gates_at(
        &self,
        side: Direction,
        transfers: impl Iterator<Item = (NodeId, Secs)>,
    ) -> Vec<Gate> {
        let state = if side == self.way { Self::on } else { Self::off };
        let gate = |(stop, secs)| Gate { state: state(stop), secs, riding: false };
        let served = transfers.filter(|&(stop, _)| !self.expansion.calls_at[stop].is_empty());
        if side == Direction::Forward || self.streets.is_empty() {
            return served.map(gate).collect();
        }
        // The last transfer is no change, so it starts from the street.
        let mut gates = Vec::new();
        for (street, secs) in served.filter(|&(stop, _)| self.streets[stop.index()] == stop) {
            gates.extend(
                [&street].into_iter().chain(&self.ports[street]).map(|&at| gate((at, secs))),
            );
        }
        gates
    }
}

impl Space for StopGraph<'_> {
    const ONE_HOP: bool = true;

    fn way(&self) -> Direction {
        self.way
    }

    fn state_count(&self) -> usize {
        2 * self.cells.len()
    }

    fn route_count(&self) -> usize {
        self.expansion.copies.len()
    }

    #[inline(always)]
    fn moves(&self, from: StateId, mut visit: impl FnMut(StateId, Secs, bool)) {
        let stop = NodeId(from.0 / 2);
        if from == Self::off(stop) {
            let StopShortcuts { outgoing, incoming, .. } = self.shortcuts;
            let links = if self.way == Direction::Forward { outgoing } else { incoming };
            visit(Self::on(stop), 0, false);
            links[stop].iter().for_each(|link| visit(Self::on(link.node), link.secs, false));
        }
    }

    fn far_moves(
        &self,
        round: Round,
        starts: impl Iterator<Item = FarStart>,
        best: impl Fn(StateId) -> Time,
        found: &mut Vec<FarMove>,
    ) {
        let Some(mut long) = self.long.as_ref().map(RefCell::borrow_mut) else { return };
        if round.trips == 0 {
            long.restart();
        }
        let starts = starts.filter_map(|FarStart { label, state, clock }| {
            let stop = NodeId(state.0 / 2);
            (state == Self::off(stop)).then_some(Presence { clock, stop, origin: label.0 })
        });
        long.spread(self.way, starts, |node| {
            let state = Self::on(node);
            (round.limit - self.to_go(state)).min(self.deadline(state)).min(best(state) + 1)
        });
        found.extend(long.ends.iter().map(|end| FarMove {
            from: LabelId(end.origin),
            to: Self::on(end.stop),
            clock: end.clock,
        }));
    }

    #[inline(always)]
    fn halts_at(&self, state: StateId, mut visit: impl FnMut(usize, usize)) {
        let stop = NodeId(state.0 / 2);
        if state == Self::on(stop) {
            halts_at_top(
                self.expansion,
                stop,
                #[inline(always)]
                |copy, index| {
                    // With ports, a node also lists the calls that are only left there.
                    if self.expansion.ports.is_empty() || (self.view(copy).halt)(index).on == state
                    {
                        visit(copy, index);
                    }
                },
            );
        }
    }

    #[inline(always)]
    fn view(&self, copy: usize) -> RouteView<impl Fn(usize) -> Halt> {
        let states = |stop| [Self::on(stop), Self::off(stop)];
        copy_as_route(&self.parts.timetable, self.expansion, copy, self.way, states)
    }

    #[inline(always)]
    fn leaps(&self, copy: usize, index: usize) -> &[Leap] {
        match &self.leaps[self.way as usize] {
            none if none.len() == 0 => &[],
            leaps => {
                &leaps[CallId::new(self.expansion.calls.range(CopyId::new(copy)).start + index)]
            }
        }
    }

    #[inline(always)]
    fn to_go(&self, state: StateId) -> Secs {
        self.to_go[usize::from(self.cells[NodeId(state.0 / 2)])]
    }

    #[inline(always)]
    fn least_to_go(&self, state: StateId) -> Secs {
        self.to_go(state) - self.buffer
    }

    #[inline(always)]
    fn deadline(&self, state: StateId) -> Time {
        if self.has_deadlines { self.deadlines.borrow().at(NodeId(state.0 / 2)) } else { NEVER }
    }

    fn open_trip(&self, number: u32) {
        if self.has_deadlines {
            self.deadlines.borrow_mut().open(number as usize);
        }
    }

    fn note_finish(&self, trips: u32, clock: Time) {
        if self.has_deadlines {
            self.deadlines.borrow_mut().beat(trips as usize, clock);
        }
    }
}

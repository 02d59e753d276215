//! ULTRA with Trip-Based routing: a breadth-first search over stretches of runs, which follows
//! precomputed changes and leaves out whatever cannot reach the target in time.

use super::Guide;
use super::ends::Ends;
use super::stop_times::StopTimes;
use crate::model::{
    ApproachId, Bounds, CallId, Cores, EventShortcuts, Expansion, Id, IdVec, NEVER, NodeId, Secs,
    Time, Timetable, time_of_day_bit,
};
use crate::route::potential::{Potential, top_cells};
use crate::route::{Effort, Outline, Request, Search};

const NONE: u32 = u32::MAX;

/// The part of a run that no earlier run of its route has covered.
#[derive(Clone, Copy)]
struct Stretch {
    /// Its index in the route.
    run: u32,
    start: Time,
    profile: u32,
    board: CallId,
    /// One past the last call to alight at.
    end: u32,
    previous: Exit,
}

/// Where a stretch was left.
#[derive(Clone, Copy)]
struct Exit {
    stretch: u32,
    call: CallId,
}

const SOURCE: Exit = Exit { stretch: NONE, call: CallId::NONE };

#[derive(Clone, Copy)]
struct CallState {
    /// Boarding at this time or later is known to give nothing new.
    tried: Time,
    /// The earliest run boarded here or before.
    run: u32,
    cell: u32,
}

pub struct TripBased<'a> {
    timetable: &'a Timetable,
    cores: &'a Cores,
    expansion: &'a Expansion,
    bounds: &'a Bounds,
    shortcuts: &'a EventShortcuts,
    cells: IdVec<NodeId, u16>,
    ends: Ends,
    /// Towards the target, and from the source.
    ahead: Potential,
    behind: Potential,
    from_source: StopTimes,
    to_target: StopTimes,
    calls: IdVec<CallId, CallState>,
    tried: Vec<CallId>,
    stretches: Vec<Stretch>,
    /// Only an earlier arrival at the target is of use.
    bound: Time,
    effort: Effort,
}

impl<'a> TripBased<'a> {
    pub fn new(
        timetable: &'a Timetable,
        cores: &'a Cores,
        expansion: &'a Expansion,
        bounds: &'a Bounds,
        shortcuts: &'a EventShortcuts,
    ) -> Self {
        let nodes = expansion.top.len();
        let cells = top_cells(cores, expansion, bounds);
        let calls = expansion.calls.items().iter();
        Self {
            timetable,
            cores,
            expansion,
            bounds,
            shortcuts,
            ends: Ends::new(cores, expansion),
            ahead: Potential(vec![0; bounds.cell_count as usize]),
            behind: Potential(vec![0; bounds.cell_count as usize]),
            from_source: StopTimes::new(nodes),
            to_target: StopTimes::new(nodes),
            calls: calls
                .map(|call| CallState { tried: NEVER, run: NONE, cell: cells[call.stop].into() })
                .collect(),
            cells,
            tried: Vec::new(),
            stretches: Vec::new(),
            bound: NEVER,
            effort: Effort::default(),
        }
    }

    fn forget(&mut self) {
        for call in self.tried.drain(..) {
            self.calls[call].tried = NEVER;
        }
        for stretch in self.stretches.drain(..) {
            let calls = (*self.calls)[stretch.board.index()..stretch.end as usize].iter_mut();
            calls.for_each(|call| call.run = NONE);
        }
    }

    /// Finds the first and last transfers that can be part of a journey shorter than `limit`.
    fn find_transfers(&mut self, limit: Secs) {
        let Self { ends: Ends { source, target }, ahead, behind, cells, expansion, .. } = self;
        ahead.aim(target.gates(self.cores, self.bounds), &self.bounds.to);
        behind.aim(source.gates(self.cores, self.bounds), &self.bounds.from);
        let within = |rest: &Potential, node: NodeId| limit - rest.0[usize::from(cells[node])];
        self.from_source
            .descend(source.top.reached(), &expansion.down_outgoing, |node| within(ahead, node));
        self.to_target
            .descend(target.top.reached(), &expansion.down_incoming, |node| within(behind, node));
    }

    fn board_first_trips(&mut self, depart: Time) {
        let shortcuts = self.shortcuts;
        for at in 0..self.from_source.reached().len() {
            let stop = self.from_source.reached()[at];
            let here = self.from_source.secs(stop);
            for (id, approach) in shortcuts.approaches.range(stop).zip(&shortcuts.approaches[stop])
            {
                let before =
                    self.from_source.secs(approach.previous) + approach.previous_lead < here;
                let after = self.from_source.secs(approach.next) <= here + approach.next_lag;
                if !(before | after) {
                    for &call in &shortcuts.boardings[ApproachId::new(id)] {
                        self.board(call, depart + here + self.expansion.call(call).buffer, SOURCE);
                    }
                }
            }
        }
    }

    /// Queues the first run that departs from `call` at `ready` or later, if it is new.
    #[inline(always)]
    fn board(&mut self, call: CallId, ready: Time, previous: Exit) {
        let state = self.calls[call];
        let latest = self.bound - self.ahead.0[state.cell as usize];
        if ready < state.tried.min(latest) {
            self.find_run(call, ready..latest, previous);
        }
    }

    fn find_run(&mut self, call: CallId, useful: std::ops::Range<Time>, previous: Exit) {
        self.calls[call].tried = useful.start;
        self.tried.push(call);
        let (timetable, copy) = (self.timetable, self.expansion.copy_of[call]);
        let runs = &timetable.runs[self.expansion.copies[copy].route];
        let earlier = &runs[..runs.len().min(self.calls[call].run as usize)];
        let position = usize::from(self.expansion.call(call).position);
        let missed = |run: &_| timetable.departure(run, position) < useful.start;
        if earlier.last().is_none_or(missed) {
            return;
        }
        let index = earlier.partition_point(missed);
        let (run, index) = (&earlier[index], index as u32);
        if timetable.departure(run, position) >= useful.end {
            return;
        }
        let mut end = call.0;
        for state in &mut (*self.calls)[call.index()..self.expansion.calls.range(copy).end] {
            end += 1;
            if state.run <= index {
                break;
            }
            state.run = index;
        }
        self.stretches.push(Stretch {
            run: index,
            start: run.start,
            profile: run.profile,
            board: call,
            end,
            previous,
        });
    }

    /// Calls `visit` with each call of a stretch and its arrival, while the target is in reach.
    #[inline(always)]
    fn exits(&mut self, at: usize, mut visit: impl FnMut(&mut Self, Exit, NodeId, Time)) {
        let stretch = self.stretches[at];
        let stamps = &self.timetable.stamps[stretch.profile as usize..];
        for id in (stretch.board.0 + 1..stretch.end).map(CallId) {
            let call = self.expansion.call(id);
            let arrival = stretch.start + stamps[usize::from(call.position)].arrival;
            if arrival + self.ahead.0[self.calls[id].cell as usize] >= self.bound {
                break;
            }
            if call.alight != 0 {
                visit(self, Exit { stretch: at as u32, call: id }, call.stop, arrival);
            }
        }
    }

    /// Returns the exit from which the target is reached soonest, if that beats fewer trips.
    fn reach_target(&mut self, round: std::ops::Range<usize>) -> Option<Exit> {
        let mut best = None;
        for at in round {
            self.exits(at, |search, exit, stop, arrival| {
                let arrival = arrival + search.to_target.secs(stop);
                if arrival < search.bound {
                    (search.bound, best) = (arrival, Some(exit));
                }
            });
        }
        best
    }

    fn change(&mut self, round: std::ops::Range<usize>, depart: Time) {
        let changes = &self.shortcuts.changes;
        for at in round {
            let bit = time_of_day_bit(self.stretches[at].start);
            self.exits(at, |search, exit, stop, arrival| {
                // Whoever gets here as soon without a trip makes every change with one trip fewer.
                if arrival < depart + search.from_source.secs(stop) {
                    for change in changes[exit.call].iter().filter(|change| change.when & bit != 0)
                    {
                        search.board(change.to, arrival + change.secs, exit);
                    }
                }
            });
        }
    }

    /// Tells `guide` where the last search got off. With `n` trips, that matters only when the
    /// target is still in reach by `latest[n]`.
    pub fn inform(&self, guide: &mut Guide, depart: Time, latest: &[Time]) {
        guide.restart(&self.ends.source, depart, latest);
        let mut trips_of = Vec::with_capacity(self.stretches.len());
        for stretch in &self.stretches {
            let trips = 1 + trips_of.get(stretch.previous.stretch as usize).unwrap_or(&0);
            let Some(&latest) = latest.get(trips) else { break };
            trips_of.push(trips);
            let stamps = &self.timetable.stamps[stretch.profile as usize..];
            for id in (stretch.board.0 + 1..stretch.end).map(CallId) {
                let call = self.expansion.call(id);
                let arrival = stretch.start + stamps[usize::from(call.position)].arrival;
                if arrival + self.ahead.0[self.calls[id].cell as usize] > latest {
                    break;
                }
                if call.alight != 0 {
                    guide.got_off(call.stop, trips, arrival);
                }
            }
        }
        guide.climb();
    }

    fn outline(&self, mut exit: Exit) -> Outline {
        let mut rides = Vec::new();
        while let Some(stretch) = self.stretches.get(exit.stretch as usize) {
            rides.push(super::ride(
                self.timetable,
                self.expansion,
                stretch.run,
                stretch.board,
                exit.call,
            ));
            exit = stretch.previous;
        }
        rides.reverse();
        Outline { arrival: self.bound, rides }
    }
}

impl Search for TripBased<'_> {
    fn search(&mut self, request: &Request) -> Vec<Outline> {
        self.forget();
        let max_journey = self.timetable.calendar.max_journey;
        let limit = self.ends.climb(self.cores, self.expansion, request).min(max_journey + 1);
        self.bound = request.depart + limit;
        let mut outlines = Vec::from_iter((limit <= max_journey).then(|| self.outline(SOURCE)));
        self.find_transfers(limit);
        self.board_first_trips(request.depart);

        let (mut round, mut rounds) = (0..self.stretches.len(), 0);
        while !round.is_empty() {
            if let Some(exit) = self.reach_target(round.clone()) {
                outlines.push(self.outline(exit));
            }
            self.change(round.clone(), request.depart);
            (round, rounds) = (round.end..self.stretches.len(), rounds + 1);
        }
        let vertices = self.ends.vertices()
            + self.from_source.reached().len()
            + self.to_target.reached().len();
        self.effort =
            Effort { rounds, vertices: vertices as u64, routes: self.stretches.len() as u64 };
        outlines
    }

    fn effort(&self) -> Effort {
        self.effort
    }
}

//! ULTRA-RAPTOR, as in the paper: Bucket-CH for the ends, and stop-to-stop shortcuts between trips.
//!
//! A label is the earliest arrival at a stop with at most the round's trips. One that is no earlier
//! than that, or than the best arrival at the target, can start nothing better.

use std::ops::Range;

use crate::graph::NodeSet;
use crate::model::{
    Buckets, CallId, Cores, Direction, Expansion, Id, IdVec, NEVER, NodeId, Run, Secs,
    StopShortcuts, Time, Timetable,
};
use crate::route::fast::{Ends, Guide, LongTransfers, Presence, TransferTimes, ride};
use crate::route::{Accesses, Effort, Outline, PlainSearch};

const NO_RIDE: u32 = u32::MAX;

/// A ride that improved the arrival at its last stop.
#[derive(Clone, Copy)]
struct Hop {
    arrival: Time,
    run: u32,
    board: CallId,
    alight: CallId,
    previous: u32,
}

#[derive(Clone, Copy)]
struct StopLabel {
    /// By the last finished round, and the hop that led there.
    time: Time,
    hop: u32,
    /// By the current round too.
    best: Time,
}

const UNREACHED: StopLabel = StopLabel { time: NEVER, hop: NO_RIDE, best: NEVER };

pub struct UltraRaptor<'a> {
    timetable: &'a Timetable,
    cores: &'a Cores,
    expansion: &'a Expansion,
    buckets: Option<&'a Buckets>,
    shortcuts: &'a StopShortcuts,
    ends: Ends,
    long: Option<LongTransfers<'a>>,
    from_source: TransferTimes,
    to_target: TransferTimes,
    labels: IdVec<NodeId, StopLabel>,
    touched: Vec<NodeId>,
    improved: NodeSet,
    /// The calls at the stops that the last round improved.
    marked: NodeSet,
    hops: Vec<Hop>,
    /// Only an earlier arrival at the target is of use.
    bound: Time,
    effort: Effort,
}

impl<'a> UltraRaptor<'a> {
    pub fn new(
        timetable: &'a Timetable,
        cores: &'a Cores,
        expansion: &'a Expansion,
        buckets: Option<&'a Buckets>,
        shortcuts: &'a StopShortcuts,
    ) -> Self {
        let nodes = expansion.top.len();
        Self {
            timetable,
            cores,
            expansion,
            buckets,
            shortcuts,
            ends: Ends::new(cores, expansion),
            long: LongTransfers::new(expansion, shortcuts.longest),
            from_source: TransferTimes::new(nodes),
            to_target: TransferTimes::new(nodes),
            labels: IdVec::filled(UNREACHED, nodes),
            touched: Vec::new(),
            improved: NodeSet::new(nodes),
            marked: NodeSet::new(expansion.copy_of.len()),
            hops: Vec::new(),
            bound: NEVER,
            effort: Effort::default(),
        }
    }

    fn find_first_and_last_transfers(&mut self, limit: Secs) {
        let (source, target) = (self.ends.source.top.reached(), self.ends.target.top.reached());
        if let Some(Buckets { to_stops, from_stops }) = self.buckets {
            self.from_source.scan_buckets(source, to_stops, limit);
            self.to_target.scan_buckets(target, from_stops, limit);
        } else {
            self.from_source.descend(source, &self.expansion.down_outgoing, |_| limit);
            self.to_target.descend(target, &self.expansion.down_incoming, |_| limit);
        }
    }

    fn reach(&mut self, stop: NodeId, time: Time, hop: u32) {
        let label = &mut self.labels[stop];
        if time < label.time && time <= label.best && time < self.bound {
            *label = StopLabel { time, hop, best: time };
            self.improved.insert(stop.0);
        }
    }

    /// The calls at the stops that the last round improved, in order.
    fn marked_calls(&mut self) -> Vec<CallId> {
        let (mut marker, mut calls) = (self.marked.marker(), Vec::new());
        self.improved.drain(|stop| {
            self.touched.push(NodeId(stop));
            self.effort.vertices += 1;
            self.expansion.calls_at[NodeId(stop)].iter().for_each(|call| marker.insert(call.0));
        });
        self.marked.drain(|call| calls.push(CallId(call)));
        calls
    }

    /// Scans the route of the first of the `marked` calls, and returns those of further routes.
    fn scan_route<'m>(&mut self, marked: &'m [CallId]) -> &'m [CallId] {
        let (timetable, expansion) = (self.timetable, self.expansion);
        let copy = expansion.copy_of[marked[0]];
        let (runs, end) =
            (&timetable.runs[expansion.copies[copy].route], expansion.calls.range(copy).end);
        let (own, rest) =
            marked.split_at(marked.iter().take_while(|call| call.index() < end).count());
        let (run, alight) = (runs.len() as u32, CallId::NONE);
        let mut hop = Hop { arrival: NEVER, run, board: own[0], alight, previous: NO_RIDE };
        for (at, &id) in own.iter().enumerate() {
            let (call, earlier) = (expansion.call(id), &runs[..hop.run as usize]);
            let label = self.labels[call.stop];
            if call.board != 0
                && let Some(run) =
                    timetable.first_caught(earlier, call.position.into(), label.time + call.buffer)
            {
                hop = Hop { run: run as u32, board: id, previous: label.hop, ..hop };
            }
            if let Some(run) = runs.get(hop.run as usize) {
                let until = own.get(at + 1).map_or(end, |next| next.index() + 1);
                self.ride(run, id.index() + 1..until, hop);
            }
        }
        self.effort.routes += 1;
        rest
    }

    /// Gets off a run at those of the `calls` that it reaches soonest.
    #[inline(always)]
    fn ride(&mut self, run: &Run, calls: Range<usize>, hop: Hop) {
        let stamps = &self.timetable.stamps[run.profile as usize..];
        for (call, id) in self.expansion.calls.items()[calls.clone()].iter().zip(calls) {
            let arrival = run.start + stamps[usize::from(call.position)].arrival;
            if arrival >= self.bound {
                return;
            }
            let label = &mut self.labels[call.stop];
            if arrival < label.best && call.alight != 0 {
                label.best = arrival;
                self.hops.push(Hop { arrival, alight: CallId::new(id), ..hop });
            }
        }
    }

    /// Transfers from the hops of this round. Returns the one that reaches the target soonest.
    fn transfer(&mut self, first_hop: usize) -> Option<u32> {
        let mut best = None;
        for at in first_hop..self.hops.len() {
            let Hop { arrival, alight, .. } = self.hops[at];
            let stop = self.expansion.call(alight).stop;
            self.touched.push(stop);
            if arrival > self.labels[stop].best {
                continue;
            }
            if arrival + self.to_target.secs(stop) < self.bound {
                (self.bound, best) = (arrival + self.to_target.secs(stop), Some(at as u32));
            }
            self.reach(stop, arrival, at as u32);
            for link in &self.shortcuts.outgoing[stop] {
                if arrival + link.secs >= self.bound {
                    break;
                }
                self.reach(link.node, arrival + link.secs, at as u32);
            }
        }
        best
    }

    fn transfer_far(&mut self, first_hop: usize) {
        let Some(mut long) = self.long.take() else { return };
        let starts = self.hops.iter().zip(0..).skip(first_hop).map(|(hop, origin)| Presence {
            clock: hop.arrival,
            stop: self.expansion.call(hop.alight).stop,
            origin,
        });
        long.spread(Direction::Forward, starts, |node| self.bound.min(self.labels[node].best + 1));
        long.ends.iter().for_each(|end| self.reach(end.stop, end.clock, end.origin));
        self.effort.vertices += std::mem::take(&mut long.visited);
        self.long = Some(long);
    }

    /// Tells `guide` where the last search got off. With `n` trips, that matters until `latest[n]`.
    pub fn inform(&self, guide: &mut Guide, depart: Time, latest: &[Time]) {
        guide.restart(&self.ends.source, depart, latest.first().copied().unwrap_or(depart));
        let mut trips_of = Vec::with_capacity(self.hops.len());
        for hop in &self.hops {
            let trips = 1 + trips_of.get(hop.previous as usize).unwrap_or(&0);
            trips_of.push(trips);
            if latest.get(trips).is_some_and(|&latest| hop.arrival <= latest) {
                guide.got_off(self.expansion.call(hop.alight).stop, trips, hop.arrival);
            }
        }
        guide.climb();
    }

    fn outline(&self, last: u32) -> Outline {
        let hop = |at: u32| self.hops.get(at as usize);
        let hops = std::iter::successors(hop(last), |s| hop(s.previous));
        let mut rides: Vec<_> =
            hops.map(|s| ride(self.timetable, self.expansion, s.run, s.board, s.alight)).collect();
        rides.reverse();
        Outline { arrival: self.bound, rides }
    }
}

impl PlainSearch for UltraRaptor<'_> {
    fn search(&mut self, accesses: &Accesses) -> Vec<Outline> {
        for stop in self.touched.drain(..) {
            self.labels[stop] = UNREACHED;
        }
        self.hops.clear();
        self.long.iter_mut().for_each(LongTransfers::restart);
        let max_journey = self.timetable.calendar.max_journey;
        let limit = self.ends.climb(self.cores, self.expansion, accesses).min(max_journey + 1);
        self.bound = accesses.depart + limit;
        self.effort = Effort { vertices: self.ends.vertices() as u64, ..Effort::default() };
        let mut outlines = Vec::from_iter((limit <= max_journey).then(|| self.outline(NO_RIDE)));

        self.find_first_and_last_transfers(limit);
        for at in 0..self.from_source.reached().len() {
            let stop = self.from_source.reached()[at];
            self.reach(stop, accesses.depart + self.from_source.secs(stop), NO_RIDE);
        }
        loop {
            let (first_hop, marked) = (self.hops.len(), self.marked_calls());
            let mut rest = marked.as_slice();
            while !rest.is_empty() {
                rest = self.scan_route(rest);
            }
            self.effort.rounds += 1;
            if self.hops.len() == first_hop {
                return outlines;
            }
            if let Some(last) = self.transfer(first_hop) {
                outlines.push(self.outline(last));
            }
            self.transfer_far(first_hop);
        }
    }

    fn effort(&self) -> Effort {
        self.effort
    }
}

//! By when a traveller must be where, to be part of a journey that is still wanted.
//!
//! A journey with `k` trips is of use while it ends before the *record* for `k`. One who has taken
//! `j` trips is in time if, for some `k`, the least time with `k - j` more ends before it. Early
//! records are poor, so in a large network a search runs in passes that each want only the journeys
//! close to the lower bounds. "Countries" in docs/algorithms.md says why that is exact.
//!
//! Times are clocks: negated in a backward search.

use super::ends::End;
use super::least::EndBounds;
use super::trunks::Trunks;
use crate::graph::Dijkstra;
use crate::model::{Bounds, Direction, Expansion, IdVec, NEVER, NodeId, Secs, Time, TripBounds};
use crate::route::potential::top_cells;
use crate::route::{Found, Parts};

const ANY: usize = TripBounds::ANY;

/// How far above the lower bounds the first pass looks, as a share of the longest journey, and by
/// what factor each further pass looks further.
const FIRST_SLACK_ONE_IN: Secs = 14;
const WIDENING: Secs = 3;

/// The trunks are scanned again when a record has fallen by more.
const STALE: Secs = 600;

pub struct Deadlines<'a> {
    parts: &'a Parts,
    expansion: &'a Expansion,
    table: Option<(&'a TripBounds, &'a Trunks)>,
    /// Without any bounds, all nodes share one.
    pub cells: IdVec<NodeId, u16>,
    search: Dijkstra,
    /// From where the search starts, and to where it ends.
    behind: EndBounds,
    ahead: EndBounds,
    way: Direction,
    start: Time,
    /// By cell, the earliest clock after a trip that the trunks allow.
    earliest: Vec<Time>,
    /// For some records, the negated latest clock in each cell that the trunks allow.
    scanned: Vec<(Time, Vec<Time>)>,
    /// By trips, never rising. The last holds for more trips too.
    records: Vec<Time>,
    /// Likewise, the end before which this pass wants journeys. `None` where nothing is in doubt.
    wanted: [Option<Time>; ANY + 1],
    slack: Secs,
    /// The number of the trip that is being boarded and ridden, and its deadlines by cell.
    trips: usize,
    latest: Vec<Time>,
    /// The record for it when they were set.
    opened_with: Time,
}

impl<'a> Deadlines<'a> {
    pub fn new(
        parts: &'a Parts,
        expansion: &'a Expansion,
        table: Option<(&'a TripBounds, &'a Trunks)>,
    ) -> Self {
        let (cells, count) = match (table, &parts.bounds) {
            (Some((table, _)), _) => (table.cells.clone(), table.cell_count),
            (None, Some(bounds)) => (top_cells(&parts.cores, expansion, bounds), bounds.cell_count),
            (None, None) => (IdVec::filled(0, expansion.top.len()), 1),
        };
        let (count, levels) = (count as usize, table.map_or(1, |_| TripBounds::LEVELS));
        Self {
            parts,
            expansion,
            table,
            search: Dijkstra::new(table.map_or(0, |_| cells.len())),
            cells,
            behind: EndBounds::new(count, levels),
            ahead: EndBounds::new(count, levels),
            way: Direction::Forward,
            start: 0,
            earliest: vec![-NEVER; count],
            scanned: Vec::new(),
            records: Vec::new(),
            wanted: [None; ANY + 1],
            slack: 0,
            trips: 0,
            opened_with: 0,
            latest: vec![0; count],
        }
    }

    pub fn cell_count(&self) -> usize {
        self.latest.len()
    }

    /// Whether a deadline says more than [`Self::to_go`] and the record do.
    pub fn counts_trips(&self) -> bool {
        self.table.is_some()
    }

    /// Measures the least times from where the search starts and to where it ends, up to `limit`.
    pub fn aim(&mut self, [start, end]: [&End; 2], limit: Secs) {
        self.way = start.direction;
        for (bounds, end) in [(&mut self.behind, start), (&mut self.ahead, end)] {
            if let Some((table, _)) = self.table {
                bounds.read(table, self.expansion, end, limit, &mut self.search);
            } else if let Some(estimator) = self.parts.estimator() {
                let gates = end.gates(&self.parts.cores, estimator.bounds);
                bounds.levels[0].aim(gates, estimator, end.direction.reversed(), limit);
            }
        }
    }

    /// The search starts at `start`, and its journeys must end before `limit`.
    pub fn restart(&mut self, start: Time, limit: Time) {
        self.reset_records(limit);
        self.scanned.clear();
        (self.start, self.wanted) = (start, [Some(-NEVER); ANY + 1]);
        self.slack = self.parts.timetable.calendar.max_journey / FIRST_SLACK_ONE_IN + 1;
        if let Some((table, trunks)) = self.table {
            self.earliest = without_trunks(table, &self.behind, start);
            trunks.scan(self.way, table, &mut self.earliest, (limit, self.ahead.with(ANY)));
        }
    }

    /// Forgets all journeys.
    pub fn reset_records(&mut self, limit: Time) {
        self.records.clear();
        self.records.resize(ANY + 1, limit);
    }

    /// Lowers all records to `limit`. The deadlines follow once it is worth their cost.
    pub fn cap(&mut self, limit: Time) {
        self.records.iter_mut().for_each(|record| *record = limit.min(*record));
        if self.record(self.trips) < self.opened_with - STALE / 4 {
            self.open(self.trips);
        }
    }

    /// Only an earlier end is of use with this many trips.
    #[inline(always)]
    pub fn record(&self, trips: usize) -> Time {
        self.records[trips.min(self.records.len() - 1)]
    }

    /// Notes a journey. Its equals are still of use, for the choice between them.
    pub fn beat(&mut self, trips: usize, clock: Time) {
        let last = self.record(usize::MAX);
        self.records.resize(self.records.len().max(trips + 2), last);
        for (more, record) in self.records[trips..].iter_mut().enumerate() {
            *record = (clock + Time::from(more == 0)).min(*record);
        }
    }

    /// Chooses what the next pass wants. False once the passes so far have left no doubt.
    pub fn widen(&mut self) -> bool {
        let least = |trips| {
            let ends = self.ahead.gates.iter();
            ends.map(|&(cell, secs)| self.behind.with(trips)[usize::from(cell)] + secs)
                .fold(NEVER, Secs::min)
        };
        let ends =
            self.ahead.gates.iter().map(|&(cell, secs)| self.earliest[usize::from(cell)] + secs);
        // With the waits for the trunks, which last all night at worst.
        let soonest = ends.fold(NEVER, Time::min).max(self.start);
        for trips in 1..=ANY {
            let record = self.records[trips];
            let guess =
                (soonest + (least(trips) - least(ANY)).min(NEVER / 2)).saturating_add(self.slack);
            let is_near = self.table.is_none() || record < self.records[trips - 1];
            let doubt = self.wanted[trips].filter(|&wanted| wanted < record);
            self.wanted[trips] = doubt.map(|_| if is_near { record } else { guess.min(record) });
        }
        self.slack = self.slack.saturating_mul(WIDENING);
        self.wanted[1..].iter().any(Option::is_some)
    }

    /// Wants all that is of use.
    pub fn want_all(&mut self) {
        self.wanted = [Some(NEVER); ANY + 1];
    }

    /// Wants only the equals of these members of the Pareto set.
    pub fn want_equals(&mut self, found: &[Found]) {
        self.wanted = [None; ANY + 1];
        for journey in found {
            self.beat(journey.trips as usize, journey.end(self.way));
            self.wanted[(journey.trips as usize).min(ANY)] = Some(NEVER);
        }
    }

    /// The numbers of trips from `fewest` on for which a later end is wanted than for any more,
    /// each with that end.
    fn steps(&self, fewest: usize) -> Vec<(usize, Time)> {
        let (mut steps, last) = (Vec::<(usize, Time)>::new(), fewest.max(self.records.len() - 1));
        for trips in (fewest..=last).rev() {
            let limit = self.wanted[trips.min(ANY)].map(|wanted| wanted.min(self.record(trips)));
            if let Some(limit) =
                limit.filter(|&limit| steps.last().is_none_or(|step| step.1 < limit))
            {
                steps.push((if trips == last { usize::MAX } else { trips }, limit));
            }
        }
        steps
    }

    /// Where in `scanned` the latest clocks for a record are.
    fn scan_for(&mut self, record: Time) -> Option<usize> {
        let (table, trunks) = self.table?;
        let known =
            self.scanned.iter().position(|known| (record..record + STALE).contains(&known.0));
        known.or_else(|| {
            let mut clocks = without_trunks(table, &self.ahead, 1 - record);
            let left = Vec::from_iter(self.earliest.iter().map(|clock| clock - self.start));
            trunks.scan(self.way.reversed(), table, &mut clocks, (1 - self.start, &left));
            self.scanned.push((record, clocks));
            Some(self.scanned.len() - 1)
        })
    }

    /// Sets the deadlines for the trip of that number, from 1 on.
    pub fn open(&mut self, trips: usize) {
        let buffer = self.buffer();
        (self.trips, self.opened_with) = (trips, self.record(trips));
        self.latest.fill(-NEVER);
        for (all, record) in self.steps(trips) {
            let scanned = self.scan_for(record);
            let cells = self.latest.iter_mut().zip(self.ahead.with(all - (trips - 1)));
            match scanned {
                Some(at) => cells.zip(&self.scanned[at].1).for_each(|((latest, secs), negated)| {
                    *latest = (record + buffer - secs).min(1 + buffer - negated).max(*latest);
                }),
                None => cells.for_each(|(latest, secs)| *latest = (record - secs).max(*latest)),
            }
        }
    }

    /// What the bounds count for a trip that one who is on board has behind them.
    #[inline(always)]
    pub fn buffer(&self) -> Secs {
        self.table.map_or(0, |(table, _)| table.buffer)
    }

    pub fn trips(&self) -> usize {
        self.trips
    }

    /// Who makes for the open trip, boards it or rides it must be in a cell before this.
    #[inline(always)]
    pub fn of(&self, cell: u16) -> Time {
        self.latest[usize::from(cell)]
    }

    #[inline(always)]
    pub fn at(&self, node: NodeId) -> Time {
        self.of(self.cells[node])
    }

    /// For each node, the clock before which a transfer of more than `secs` must leave it to be in
    /// time for the open trip.
    pub fn last_starts(&self, secs: Secs) -> impl FnMut(NodeId) -> Time {
        let (record, mut known) = (self.record(self.trips), vec![None; self.latest.len()]);
        move |node| match self.table.filter(|_| secs > 0) {
            None => record - secs,
            Some((table, _)) => {
                let cell = self.cells[node];
                *known[usize::from(cell)].get_or_insert_with(|| {
                    let row = table.row(self.way, cell, 0).iter().zip(&self.latest);
                    let least = |units: u16| secs.max(Secs::from(units) * Bounds::UNIT);
                    row.map(|(&units, latest)| latest - least(units)).fold(-NEVER, Time::max)
                })
            }
        }
    }

    /// By cell, how long the rest of a wanted journey's last transfer is at most, and one more.
    pub fn last_transfers(&self) -> Vec<Secs> {
        let mut longest = vec![0; self.latest.len()];
        for (trips, record) in self.steps(1) {
            let clocks = self.behind.with(trips).iter().zip(&self.earliest);
            for (longest, (secs, &earliest)) in longest.iter_mut().zip(clocks) {
                *longest = (record - earliest.max(self.start + secs)).max(*longest);
            }
        }
        longest
    }

    /// Whether the first or the last transfer of a wanted journey can pass a cell. The first trip is open.
    pub fn corridor(&self) -> impl Fn(usize) -> bool {
        let (last, before, after) =
            (self.last_transfers(), self.behind.with(0), self.ahead.with(0));
        move |cell| self.start + before[cell] < self.latest[cell] || after[cell] < last[cell]
    }

    /// By cell, the least time to the end.
    pub fn to_go(&self) -> &[Secs] {
        self.ahead.with(ANY)
    }
}

/// The earliest clock in each cell for one who sets out from an end at `clock`.
fn without_trunks(table: &TripBounds, end: &EndBounds, clock: Time) -> Vec<Time> {
    let least = end.levels[TripBounds::LOCAL].0.iter();
    least.map(|secs| clock + (secs - table.buffer).max(0)).collect()
}

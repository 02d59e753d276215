//! Bounds that know the timetable of the long-distance routes, and so the waits for them.
//!
//! The network is cut down to its cells. A hop of a trunk leads from cell to cell at its real times,
//! and all else takes the least time that the table has for it without trunks. Every real journey
//! can be followed in that network, as early or earlier.

use crate::graph::prefetch;
use crate::model::{
    Bounds, CopyId, Direction, Expansion, NEVER, Secs, Time, Timetable, TripBounds,
};

/// A run between two cells. Backwards it is mirrored, and its times are negated.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct TrunkHop {
    start: Time,
    end: Time,
    from: u16,
    to: u16,
}

/// The cells whose times fill a cache line. Their numbers follow the map.
const DISTRICT: usize = 32;

/// Forwards and backwards.
pub struct Trunks {
    /// Sorted.
    hops: [Vec<TrunkHop>; 2],
    /// For each cell, the least time without a trunk to each district.
    nearest: [Vec<u16>; 2],
}

impl Trunks {
    pub fn new(timetable: &Timetable, expansion: &Expansion, table: &TripBounds) -> Self {
        let mut forward = Vec::new();
        // One trunk too many does no harm, so the rounding of this machine cannot matter.
        let is_trunk =
            |&copy: &CopyId| table.is_trunk(timetable, expansion.copies[copy].route, 0.999);
        for copy in expansion.copies.ids().filter(is_trunk) {
            let runs = &timetable.runs[expansion.copies[copy].route];
            for calls in expansion.calls[copy].windows(2) {
                let [from, to] = [0, 1].map(|at| table.cells[calls[at].stop]);
                forward.extend(runs.iter().map(|run| TrunkHop {
                    start: timetable.departure(run, calls[0].position.into()),
                    end: timetable.arrival(run, calls[1].position.into()),
                    from,
                    to,
                }));
            }
        }
        let mirrored = |hop: &TrunkHop| TrunkHop {
            start: -hop.end,
            end: -hop.start,
            from: hop.to,
            to: hop.from,
        };
        let backward = forward.iter().map(mirrored).collect();
        let hops = [forward, backward].map(|mut hops: Vec<_>| {
            hops.sort_unstable();
            hops.dedup();
            hops
        });
        let nearest = [Direction::Forward, Direction::Backward].map(|way| {
            let rows =
                (0..table.cell_count as u16).map(|cell| table.row(way, cell, TripBounds::LOCAL));
            let districts = rows.flat_map(|row| row.chunks(DISTRICT));
            districts.map(|times| times.iter().copied().fold(u16::MAX, u16::min)).collect()
        });
        Self { hops, nearest }
    }

    /// Lowers `clocks`, the earliest for each cell without a trunk, to the earliest with them. Only
    /// those matter that are before `limit`, less the time that is `left` from there.
    pub fn scan(
        &self,
        way: Direction,
        table: &TripBounds,
        clocks: &mut [Time],
        (limit, left): (Time, &[Secs]),
    ) {
        let (hops, nearest) = (&self.hops[way as usize], &self.nearest[way as usize]);
        let first = clocks.iter().copied().fold(NEVER, Time::min);
        // Units since the first clock, rounded down, so that a vector holds eight cells.
        let units = |clock: Time| ((clock - first) / Bounds::UNIT).clamp(0, u16::MAX.into()) as u16;
        // Who stays seated into a local route spends no buffer on it.
        let buffer = units(first + table.buffer + Bounds::UNIT - 1);
        let too_late = Vec::from_iter(left.iter().map(|left| limit - left + table.buffer));
        // A bound that is too late already need be no higher. Then few districts are worth a look.
        let capped = |(&clock, &cap): (&Time, &Time)| units(clock.min(cap + Bounds::UNIT));
        let mut earliest = Vec::from_iter(clocks.iter().zip(&too_late).map(capped));
        let latest_in = |district: &[u16]| district.iter().copied().fold(0, u16::max);
        let mut latest = Vec::from_iter(earliest.chunks(DISTRICT).map(latest_in));
        let (mut arrivals, mut gaining) = (too_late.clone(), Vec::new());
        let mut at = hops.partition_point(|hop| hop.start < first);
        while let Some(&hop) = hops.get(at).filter(|hop| hop.start < limit) {
            at += 1;
            let (from, to) = (usize::from(hop.from), usize::from(hop.to));
            let leaves = first + Secs::from(earliest[from]) * Bounds::UNIT;
            if (hop.end < arrivals[to]) & (leaves <= hop.start) & (hop.start < too_late[from]) {
                arrivals[to] = hop.end;
                let end = units(hop.end);
                let after = |least: &u16| least.saturating_sub(buffer).saturating_add(end);
                let row = table.row(way, hop.to, TripBounds::LOCAL);
                let districts = latest.iter().zip(&nearest[to * latest.len()..]).enumerate();
                gaining.extend(districts.filter(|(_, it)| after(it.1) < *it.0).map(|it| it.0));
                gaining.iter().for_each(|district| prefetch(&row[district * DISTRICT..], 2));
                for district in gaining.drain(..) {
                    let cells = district * DISTRICT..row.len().min((district + 1) * DISTRICT);
                    let own = &mut earliest[cells.clone()];
                    own.iter_mut()
                        .zip(&row[cells])
                        .for_each(|(own, least)| *own = after(least).min(*own));
                    latest[district] = latest_in(own);
                }
                // Hops that take no time can follow each other in any order.
                while at > 0 && hops[at - 1].start >= hop.end {
                    at -= 1;
                }
            }
        }
        for (clock, units) in clocks.iter_mut().zip(earliest) {
            *clock = first + Secs::from(units) * Bounds::UNIT;
        }
    }
}

//! Matches live state with a region's docks and streets.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Snapshot;
use crate::model::{Closure, Coord, DockId, NEVER, Network, OperatorId, Plane, Time};
use crate::query::Region;
use crate::query::updates::Availability;
use crate::query::warnings::Warnings;
use crate::route::FreeBike;

#[derive(Default)]
struct Matched {
    no_pickup: Vec<DockId>,
    no_dropoff: Vec<DockId>,
    bikes: Vec<FreeBike>,
}

impl Availability {
    pub fn new(region: &Region, snapshots: &[&Snapshot]) -> Self {
        let (mut matched, mut warnings) = (Matched::default(), Warnings::default());
        for snapshot in snapshots {
            let (id, docks) = (&snapshot.id, docks_of(region.network(), &snapshot.id));
            matched.add_bikes(region, snapshot, &docks);
            let missing = matched.add_docks(region.network(), snapshot, &docks);
            if missing > 0 {
                let count = docks.len();
                let warning = format!(
                    "the live state of {id} lacks {missing} of its {count} docks, which count as closed"
                );
                warnings.add(warning);
            }
            let updated = region.clock().unix_instant(snapshot.updated);
            let stale = format!("the live state of {id} is stale: it dates from {updated}");
            warnings.add_after(snapshot.fresh_until(), stale);
        }
        let Matched { no_pickup, no_dropoff, bikes } = matched;
        let live = || Arc::new(region.router().live(&no_pickup, &no_dropoff, bikes));
        let cores = Arc::downgrade(&region.router().parts().cores);
        Self { state: (!snapshots.is_empty()).then(live), cores, warnings }
    }

    /// Free bikes are tied to the cores, which real time can widen.
    pub fn fits(&self, region: &Region) -> bool {
        self.cores.as_ptr() == Arc::as_ptr(&region.router().parts().cores)
    }
}

impl Snapshot {
    /// How many of its stations are docks of the region.
    pub fn known_stations(&self, region: &Region) -> usize {
        let ids: FxHashSet<_> =
            docks_of(region.network(), &self.id).into_iter().map(|it| it.1).collect();
        self.state.stations.iter().filter(|station| ids.contains(&*station.id)).count()
    }
}

/// A system's docks, with their ids in its feed.
fn docks_of<'a>(network: &'a Network, system: &str) -> Vec<(DockId, &'a str)> {
    let own =
        |(dock, id): (DockId, &'a str)| Some((dock, id.strip_prefix(system)?.strip_prefix(':')?));
    network.bikes.dock_live_ids.entries().filter_map(own).collect()
}

impl Matched {
    /// Counts the docks that the feed no longer lists.
    fn add_docks(
        &mut self,
        network: &Network,
        snapshot: &Snapshot,
        docks: &[(DockId, &str)],
    ) -> usize {
        let stations = snapshot.state.stations.iter();
        let states: FxHashMap<_, _> = stations.map(|state| (state.id.as_str(), state)).collect();
        for &(dock, id) in docks {
            let (state, bikes) = (states.get(id), &network.bikes);
            let is_own =
                |types: &[String]| bikes.has_type(bikes.docks[dock].operator, &snapshot.id, types);
            let gives = state.is_some_and(|state| state.can_pick_up(is_own));
            let takes =
                state.is_some_and(|state| state.can_drop_off(is_own, bikes.terms(dock).room));
            self.no_pickup.extend((!gives).then_some(dock));
            self.no_dropoff.extend((!takes).then_some(dock));
        }
        docks.iter().filter(|(_, id)| !states.contains_key(id)).count()
    }

    fn add_bikes(&mut self, region: &Region, snapshot: &Snapshot, docks: &[(DockId, &str)]) {
        let (network, epoch) = (region.network(), region.timetable().calendar.epoch);
        let fed = network.bikes.live_operators(&snapshot.id);
        self.bikes.extend(snapshot.state.bikes.iter().filter_map(|bike| {
            let (at, mut operators) = (network.snap(bike.at)?, fed.clone());
            operators.retain(|&it| network.bikes.has_type(it, &snapshot.id, &bike.types));
            let operator = match operators[..] {
                [only] => only,
                _ => local_system(network, &operators, docks, bike.at)?,
            };
            let too_late =
                bike.offered_until.map_or(i64::MAX, |unix| unix.saturating_sub(epoch - 1));
            let closure = Closure::since(too_late.clamp((-NEVER).into(), NEVER.into()) as Time);
            Some(FreeBike { id: bike.id.clone(), operator, at, closure })
        }));
    }
}

/// Which of a feed's operators a bike belongs to: the one in whose area it stands, or else the one
/// with the nearest dock or area.
fn local_system(
    network: &Network,
    operators: &[OperatorId],
    docks: &[(DockId, &str)],
    at: Coord,
) -> Option<OperatorId> {
    let (bikes, plane) = (&network.bikes, Plane::at(at));
    operators.iter().copied().find(|&operator| bikes.may_leave_at(operator, at)).or_else(|| {
        let docks = docks
            .iter()
            .map(|&(dock, _)| bikes.docks[dock])
            .filter(|dock| operators.contains(&dock.operator));
        let docks = docks.map(|dock| (dock.operator, network.coords[dock.vertex]));
        let areas = operators.iter().map(|&operator| (operator, bikes.areas.bounds(operator)));
        let areas =
            areas.filter(|(_, area)| !area.is_empty()).map(|(of, area)| (of, area.clamp(at)));
        let squared =
            |place: Coord| plane.project(place).map(|metres| metres * metres).iter().sum::<f64>();
        let nearest = docks.chain(areas).min_by_key(|&(_, place)| squared(place) as u64);
        nearest.map(|(operator, _)| operator)
    })
}

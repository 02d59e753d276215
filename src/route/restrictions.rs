//! What hours and zones forbid on the built dates: the one statement of it that all searches read.
//!
//! Each restriction is a closure of the instant at which a move begins. A traveller can wait for it to
//! end, so being earlier is never worse. The preprocessing knows none of them, and they only take
//! journeys away or slow them down.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Point;
use crate::model::{
    Calendar, Closure, Closures, Coord, HoursId, Id, Matter, NEVER, Network, OperatorId, Secs,
    SegmentId, Snap, StreetMode, Time, VertexId, secs_at_most,
};

/// What can be forbidden at a vertex.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Deed {
    /// Going on from it without a bike, and with one.
    Walk,
    Ride,
    PickUp,
    DropOff(OperatorId),
}

/// How long a move takes, unless it begins during the closure.
type Pace = (Secs, Closure);

/// The default restricts nothing.
#[derive(Debug, Clone, Default)]
pub struct Restrictions {
    /// Those of the bikes.
    hours: Closures,
    closures: FxHashMap<(VertexId, Deed), Closure>,
    /// All the ways for an operator's bikes from one vertex to the next, where a zone slows one.
    slowed: FxHashMap<(OperatorId, [VertexId; 2]), Vec<Pace>>,
    /// The operators whose dated zones bear on leaving a bike.
    dated: Vec<OperatorId>,
    /// By vertex, whether a step from it can be hindered. Empty if none can.
    hindering: Vec<bool>,
    /// Whenever anything is restricted.
    any: Closure,
    /// Whenever anything opens or shuts, sorted.
    changes: Vec<Time>,
}

impl Restrictions {
    pub fn new(network: &Network, calendar: &Calendar) -> Self {
        let (bikes, barriers) = (&network.bikes, network.barriers.hours.closures(calendar));
        let mut own = Self { hours: bikes.hours.closures(calendar), ..Self::default() };
        let (mut closures, mut shut) = (Vec::new(), FxHashSet::default());
        for barrier in &network.barriers.places {
            let both = [(Deed::Walk, barrier.walk), (Deed::Ride, barrier.bike)];
            closures
                .extend(both.map(|(deed, hours)| (barrier.vertex, deed, barriers[hours].clone())));
        }
        for (dock, terms) in bikes.docks.iter().zip(&bikes.dock_terms) {
            let both =
                [(Deed::PickUp, terms.pickup), (Deed::DropOff(dock.operator), terms.dropoff)];
            closures
                .extend(both.map(|(deed, hours)| (dock.vertex, deed, own.hours[hours].clone())));
        }
        own = own.with(closures);
        let mut closures = Vec::new();
        for operator in OperatorId::below(network.operator_count()) {
            closures.extend(own.add_dated_zones(network, operator, &mut shut));
            bikes
                .areas
                .slowed_streets(operator)
                .iter()
                .for_each(|&it| own.add_slowed(network, operator, it, &mut shut));
        }
        own.changes.extend(own.hours.0.iter().flat_map(Closure::changes));
        own.any = shut.iter().fold(own.any, |any, closure| any.with(closure));
        own.with(closures)
    }

    /// With further closures. The searches look for none on the streets but at barriers.
    pub fn with(mut self, closures: Vec<(VertexId, Deed, Closure)>) -> Self {
        for closure in FxHashSet::from_iter(closures.iter().map(|it| &it.2)) {
            self.any = self.any.with(closure);
            self.changes.extend(closure.changes());
        }
        self.changes.sort_unstable();
        self.changes.dedup();
        for (vertex, deed, closure) in closures.into_iter().filter(|it| !it.2.is_none()) {
            if matches!(deed, Deed::Walk | Deed::Ride) {
                self.hinder(vertex);
            }
            let known = self.closures.entry((vertex, deed)).or_default();
            *known = known.with(&closure);
        }
        self
    }

    /// Gives the closures of its area's vertices. `shut` learns when the zones restrict anything.
    fn add_dated_zones(
        &mut self,
        network: &Network,
        operator: OperatorId,
        shut: &mut FxHashSet<Closure>,
    ) -> Vec<(VertexId, Deed, Closure)> {
        let mut boxes = Vec::new();
        for zone in network.bikes.areas.rulings(operator) {
            let closure = &self.hours[zone.hours];
            if zone.hours != HoursId::NONE && Matter::LEAVING.contains(&zone.matter) {
                let binds = if zone.grant == 0 { closure.opposite() } else { closure.clone() };
                boxes.extend((!binds.is_none()).then_some(zone.bounds));
                shut.insert(binds);
            }
        }
        if boxes.is_empty() {
            return Vec::new();
        }
        self.dated.push(operator);
        let area =
            network.bikes.dropoff_vertices(operator).iter().map(|&it| (it, network.coords[it]));
        let near = area.filter(|&(_, at)| boxes.iter().any(|bounds| bounds.contains(at)));
        near.map(|(vertex, at)| {
            (vertex, Deed::DropOff(operator), self.leaving(network, operator, at))
        })
        .collect()
    }

    fn add_slowed(
        &mut self,
        network: &Network,
        operator: OperatorId,
        street: SegmentId,
        shut: &mut FxHashSet<Closure>,
    ) {
        let (ends, mode) = (network.segments[street].ends, network.riding_mode(operator));
        let mut all = [Vec::new(), Vec::new()];
        for street in network.segments_between(ends) {
            let (limits, metres) =
                (self.limits(network, operator, street), network.course(street).metres());
            shut.insert(
                limits
                    .iter()
                    .find(|it| it.0 == u32::MAX)
                    .map_or_else(Closure::always, |it| it.1.clone()),
            );
            for (way, secs) in
                network.secs(street, mode).into_iter().enumerate().filter(|it| it.1 < NEVER)
            {
                let barrier = self.at(ends[way], Deed::Ride);
                all[way].extend(limits.iter().map(|(kmh, closure)| {
                    (secs.max(secs_at_most(*kmh, metres)), closure.with(barrier))
                }));
            }
        }
        self.slowed.extend([(operator, ends), (operator, [ends[1], ends[0]])].into_iter().zip(all));
        ends.into_iter().for_each(|end| self.hinder(end));
    }

    fn hinder(&mut self, vertex: VertexId) {
        self.hindering.resize(self.hindering.len().max(vertex.index() + 1), false);
        self.hindering[vertex.index()] = true;
    }

    /// Whether all is as the preprocessing assumes, but for bikes that stand at no dock.
    pub fn is_empty(&self) -> bool {
        self.any.is_none()
    }

    /// Whether [`Self::steps`] only ever gives back what it is given.
    #[inline(always)]
    pub fn spares_streets(&self) -> bool {
        self.hindering.is_empty()
    }

    /// The same for the steps from one vertex to another.
    #[inline(always)]
    pub fn spares_steps_from(&self, vertex: VertexId) -> bool {
        self.hindering.get(vertex.index()) != Some(&true)
    }

    /// The first instant from `time` on at which anything is restricted.
    pub fn next_shut(&self, time: Time) -> Time {
        self.any.next_shut(time)
    }

    /// Whether nothing opens or shuts between two instants.
    pub fn is_steady(&self, [first, last]: [Time; 2]) -> bool {
        self.changes
            .get(self.changes.partition_point(|&it| it <= first))
            .is_none_or(|&next| last < next)
    }

    #[inline(always)]
    pub fn at(&self, vertex: VertexId, deed: Deed) -> &Closure {
        self.closures.get(&(vertex, deed)).unwrap_or(Closure::NONE)
    }

    /// For going on from a vertex for `secs`. One who is at their target already goes nowhere.
    pub fn passing(&self, vertex: VertexId, mode: StreetMode, secs: Secs) -> &Closure {
        let deed = if mode == StreetMode::Walk { Deed::Walk } else { Deed::Ride };
        if secs == 0 { Closure::NONE } else { self.at(vertex, deed) }
    }

    /// For leaving a bike at a place where that is allowed at some time.
    pub fn leaving(&self, network: &Network, operator: OperatorId, at: Coord) -> Closure {
        let matters = Matter::LEAVING.into_iter().filter(|_| self.dated.contains(&operator));
        matters
            .fold(Closure::default(), |all, it| all.with(&self.banned(network, operator, it, at)))
    }

    /// For taking a bike that stands at no dock.
    pub fn unlocking(&self, network: &Network, operator: OperatorId, at: Coord) -> Closure {
        let lending = network.bikes.lending.get(operator.index()).unwrap_or(&HoursId::NONE);
        self.banned(network, operator, Matter::Starting, at).with(&self.hours[*lending])
    }

    /// Visits each way of making a step that would take `secs`, with how long it takes and when it
    /// cannot begin. `lender` is absent on foot, and `NONE` with a bike of one's own.
    pub fn steps(
        &self,
        network: &Network,
        lender: Option<OperatorId>,
        points: [Point; 2],
        secs: Secs,
        visit: &mut dyn FnMut(Secs, &Closure),
    ) {
        let barrier = |secs| match (points[0], lender) {
            (Point::Vertex(vertex), None) => self.passing(vertex, StreetMode::Walk, secs),
            (Point::Vertex(vertex), Some(_)) => self.passing(vertex, StreetMode::Bike, secs),
            (Point::Street(_), _) => Closure::NONE,
        };
        let operator = lender.filter(|_| !self.spares_streets()).unwrap_or(OperatorId::NONE);
        match points {
            [Point::Vertex(from), Point::Vertex(to)] => {
                match self.slowed.get(&(operator, [from, to])) {
                    Some(paces) => paces.iter().for_each(|(secs, closure)| visit(*secs, closure)),
                    None => visit(secs, barrier(secs)),
                }
            }
            [Point::Street(snap), other] | [other, Point::Street(snap)]
                if operator != OperatorId::NONE =>
            {
                let metres = metres_between(network, &snap, other);
                for (kmh, closure) in self.limits(network, operator, snap.segment) {
                    let secs = secs.max(secs_at_most(kmh, metres));
                    visit(secs, &closure.with(barrier(secs)));
                }
            }
            _ => visit(secs, barrier(secs)),
        }
    }

    /// The same for the last ride to a place and the drop-off there, which `secs` takes in.
    pub fn last_rides(
        &self,
        network: &Network,
        operator: OperatorId,
        (from, to): (Point, &Snap),
        secs: Secs,
        visit: &mut dyn FnMut(Secs, &Closure),
    ) {
        let (dropoff, leaving) =
            (network.bikes.free_dropoff_secs(operator), self.leaving(network, operator, to.place));
        self.steps(
            network,
            Some(operator),
            [from, Point::Street(*to)],
            secs - dropoff,
            &mut |secs, closure| {
                visit(secs + dropoff, &closure.with(&leaving.earlier_by(secs)));
            },
        );
    }

    /// Each speed in km/h at which a street may be ridden at some time, and when not.
    fn limits(
        &self,
        network: &Network,
        operator: OperatorId,
        street: SegmentId,
    ) -> Vec<(u32, Closure)> {
        if network.bikes.areas.slowed_streets(operator).binary_search(&street).is_err() {
            return vec![(u32::MAX, Closure::default())];
        }
        let at = network.heart_of(street);
        let (banned, spells) = (
            self.banned(network, operator, Matter::Riding, at),
            self.spells(network, operator, Matter::Speed, at),
        );
        let limits = spells.into_iter().map(|(kmh, spell)| (kmh, spell.opposite().with(&banned)));
        limits.filter(|limit| !limit.1.is_always()).collect()
    }

    fn banned(
        &self,
        network: &Network,
        operator: OperatorId,
        matter: Matter,
        at: Coord,
    ) -> Closure {
        let bans = self.spells(network, operator, matter, at).into_iter().filter(|it| it.0 == 0);
        bans.fold(Closure::default(), |all, ban| all.with(&ban.1))
    }

    /// Each grant that holds at a place at some time, and when.
    fn spells(
        &self,
        network: &Network,
        operator: OperatorId,
        matter: Matter,
        at: Coord,
    ) -> Vec<(u32, Closure)> {
        let (mut spells, mut undecided) = (Vec::new(), Closure::always());
        for zone in network.bikes.areas.holding(operator, matter, at) {
            let spell = undecided.without(&self.hours[zone.hours]);
            undecided = undecided.without(&spell);
            spells.push((zone.grant, spell));
            if undecided.is_none() {
                break;
            }
        }
        spells
    }
}

/// Along a place's street, to another place on it or to one of its ends.
fn metres_between(network: &Network, snap: &Snap, other: Point) -> f64 {
    let course = network.course(snap.segment);
    let there = match other {
        Point::Street(other) => course.metres_until(other.spot()),
        Point::Vertex(end) if end == network.segments[snap.segment].ends[0] => 0.0,
        Point::Vertex(_) => course.metres(),
    };
    (there - course.metres_until(snap.spot())).abs()
}

//! The network as plain lists of edges.

use crate::model::{
    ChangeRule, Id, Lists, Network, Secs, Segment, StopId, StreetMode, Timetable, VertexId,
};
use crate::route::Restrictions;

pub type Edges = Lists<VertexId, (VertexId, Secs)>;

pub struct BruteForce<'a> {
    pub(super) timetable: &'a Timetable,
    pub(super) network: &'a Network,
    pub(super) restrictions: Restrictions,
    pub(super) walks: Edges,
    pub(super) rides: Edges,
    /// Absent where they are the same.
    pub(super) electric_rides: Option<Edges>,
    pub(super) rules_from: Lists<StopId, ChangeRule>,
    /// The edges into each vertex by any means, each at its fastest.
    pub(super) fastest_in: Edges,
    /// A bike cannot get from one vertex to another with a different entry.
    pub(super) islands: Vec<VertexId>,
    /// Under a limit on the streets or a price, a vertex has many visits, and a country can take
    /// hours. A question is given up after so many of those.
    pub patience: usize,
}

impl<'a> BruteForce<'a> {
    pub fn new(timetable: &'a Timetable, network: &'a Network) -> Self {
        let count = network.vertex_count();
        let outgoing = |mode| {
            Lists::grouped(count, network.edges(mode).map(|(from, to, secs)| (from, (to, secs))))
        };
        let hops = [fastest_hops(timetable), leaps(timetable)].concat();
        let rules = timetable.changes.rules.iter().map(|&rule| (rule.from.stop, rule));
        let fastest =
            network.segments.entries().flat_map(|(id, &Segment { ends: [a, b], walk, bike })| {
                let electric = network.secs(id, StreetMode::ElectricBike);
                let least = |way: usize| walk[way].min(bike[way]).min(electric[way]);
                [(a, b, least(0)), (b, a, least(1))]
            });
        let all = fastest.chain(hops.iter().copied());
        Self {
            timetable,
            network,
            restrictions: Restrictions::new(network, &timetable.calendar),
            walks: outgoing(StreetMode::Walk),
            rides: outgoing(StreetMode::Bike),
            electric_rides: (!network.electric_secs.is_empty())
                .then(|| outgoing(StreetMode::ElectricBike)),
            rules_from: Lists::grouped(timetable.stop_count(), rules),
            patience: usize::MAX,
            islands: islands(timetable, network),
            fastest_in: Lists::grouped(count, all.map(|(from, to, secs)| (to, (from, secs)))),
        }
    }
}

/// The shortest time that any run takes between each two consecutive calls.
fn fastest_hops(timetable: &Timetable) -> Vec<(VertexId, VertexId, Secs)> {
    let mut hops = Vec::new();
    for (route, calls) in timetable.calls.entries() {
        for (at, pair) in calls.windows(2).enumerate() {
            let secs = |run| timetable.arrival(run, at + 1) - timetable.departure(run, at);
            let fastest = timetable.runs[route].iter().map(secs).min();
            hops.extend(fastest.map(|secs| (pair[0].stop.vertex(), pair[1].stop.vertex(), secs)));
        }
    }
    hops
}

/// Where a rule or a seat leads from one stop to another, and in what time at the least.
fn leaps(timetable: &Timetable) -> Vec<(VertexId, VertexId, Secs)> {
    let rules =
        timetable.changes.rules.iter().map(|rule| (rule.from.stop, rule.to.stop, rule.secs.max(0)));
    let seats = timetable.changes.seats.iter().map(|seat| {
        let [from, to] = [seat.from, seat.to].map(|run| &timetable.calls[timetable.route_of(run)]);
        (from[from.len() - 1].stop, to[0].stop, 0)
    });
    rules.chain(seats).map(|(from, to, secs)| (from.vertex(), to.vertex(), secs)).collect()
}

/// For each vertex, the lowest one that it is joined to by cycling, changing and routes that carry bikes.
fn islands(timetable: &Timetable, network: &Network) -> Vec<VertexId> {
    let routes = timetable.calls.entries().filter(|&(route, _)| timetable.carries_bikes(route));
    let hops = routes.flat_map(|(_, calls)| calls.windows(2));
    let hops = hops.map(|pair| [pair[0].stop.vertex(), pair[1].stop.vertex()]);
    let hops = hops.chain(leaps(timetable).into_iter().map(|(from, to, _)| [from, to]));
    let mut lower: Vec<_> = VertexId::below(network.vertex_count()).collect();
    for ends in network.edges(StreetMode::Bike).map(|(from, to, _)| [from, to]).chain(hops) {
        let [a, b] = ends.map(|mut at| {
            while lower[at.index()] != at {
                lower[at.index()] = lower[lower[at.index()].index()];
                at = lower[at.index()];
            }
            at
        });
        lower[a.max(b).index()] = a.min(b);
    }
    for at in 0..lower.len() {
        lower[at] = lower[lower[at].index()];
    }
    lower
}

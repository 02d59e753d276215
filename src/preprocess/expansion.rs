//! The `expand` stage: the operator-expanded network, contracted.

use rustc_hash::FxHashMap;

use super::ch::{self, Until};
use super::needed::needed_links;
use crate::model::{
    CallId, CopyCall, CopyId, Cores, Expansion, HullCall, Hulls, Id, Layered, Lists, Network,
    NodeId, OperatorId, RouteCopy, Secs, Timetable, VertexId,
};
use crate::progress::Progress;

/// Without `hulls`, each operator's layer is the whole cycling network.
pub fn expand(
    timetable: &Timetable,
    network: &Network,
    cores: &Cores,
    hulls: Option<&Hulls>,
    progress: &dyn Progress,
) -> Expansion {
    let mut layers = Layers::walking(timetable, cores);
    let whole_core: Vec<_> = NodeId::below(cores.cycling.core_len as usize).collect();
    let bike_calls = if hulls.is_none() { all_calls(timetable, true) } else { Vec::new() };
    // Bikes that stand at no dock come with a query, so no precomputed transfer can use them.
    let has_dock = |id: &OperatorId| network.bikes.docks.iter().any(|dock| dock.operator == *id);
    for operator in OperatorId::below(network.operator_count()).filter(has_dock) {
        let (nodes, calls) = match hulls {
            Some(hulls) => (&hulls.nodes[operator], &hulls.calls[operator]),
            None => (&whole_core[..], &bike_calls[..]),
        };
        layers.add_operator(network, cores, operator, nodes, calls);
    }
    let Layers { vertices, edges, copies, calls, .. } = layers;

    let mut protected = vec![false; vertices.len()];
    calls.items().iter().for_each(|call| protected[call.stop.index()] = true);
    let until = Until::Core(&protected);
    let core =
        ch::contract(vertices.len(), edges.iter().copied(), until, "expanded Core-CH", progress);
    drop(edges);

    let place = |&vertex: &u32| network.coords[vertices[vertex as usize].vertex].z_order();
    let keys: Vec<_> = core.input_of.iter().take(core.core_len as usize).map(place).collect();
    let edges = core.core_edges().map(|(from, to, secs)| (from.0, to.0, secs));
    let top = ch::contract(keys.len(), edges, Until::Top(&keys), "expanded CH", progress);

    let at_top = |call: &CopyCall| CopyCall {
        stop: top.node_of[core.node_of[call.stop.index()].index()],
        ..*call
    };
    let calls: Lists<CopyId, CopyCall> =
        calls.entries().map(|(_, calls)| calls.iter().map(at_top)).collect();
    let by_stop = calls.items().iter().enumerate().map(|(at, call)| (call.stop, CallId::new(at)));
    let calls_at = Lists::grouped(top.len(), by_stop);
    let [down_incoming, down_outgoing] =
        needed_links(&top, &calls_at).map(|links| links.reversed());
    Expansion {
        vertices,
        copies: copies.into(),
        copy_of: calls
            .entries()
            .flat_map(|(copy, calls)| calls.iter().map(move |_| copy))
            .collect(),
        calls_at,
        down_outgoing,
        down_incoming,
        calls,
        core,
        top,
    }
}

/// The expanded network before contraction: the stops of `calls` are still indexes of `vertices`.
struct Layers<'a> {
    timetable: &'a Timetable,
    vertices: Vec<Layered>,
    edges: Vec<(u32, u32, Secs)>,
    copies: Vec<RouteCopy>,
    calls: Lists<CopyId, CopyCall>,
}

impl<'a> Layers<'a> {
    fn walking(timetable: &'a Timetable, cores: &Cores) -> Self {
        let core = cores.walking.input_of.iter().take(cores.walking.core_len as usize);
        let mut layers = Self {
            timetable,
            vertices: core
                .map(|&v| Layered { vertex: VertexId(v), bike: OperatorId::NONE })
                .collect(),
            edges: cores
                .walking
                .core_edges()
                .map(|(from, to, secs)| (from.0, to.0, secs))
                .collect(),
            copies: Vec::new(),
            calls: Lists::default(),
        };
        layers.add_routes(OperatorId::NONE, &all_calls(timetable, false), |stop| stop.0);
        layers
    }

    fn add_operator(
        &mut self,
        network: &Network,
        cores: &Cores,
        bike: OperatorId,
        nodes: &[NodeId],
        calls: &[HullCall],
    ) {
        let cycling = &cores.cycling;
        let first = self.vertices.len() as u32;
        let copy_of: FxHashMap<NodeId, u32> = nodes.iter().copied().zip(first..).collect();
        for (&node, from) in nodes.iter().zip(first..) {
            self.vertices.push(Layered { vertex: VertexId(cycling.input_of[node]), bike });
            let links = cycling.outgoing.lists[node].iter();
            self.edges.extend(
                links.filter_map(|link| Some((from, *copy_of.get(&link.node)?, link.secs))),
            );
        }
        let with_bike = |vertex: VertexId| copy_of[&cycling.node_of[vertex.index()]];
        for dock in network.bikes.docks.iter().filter(|dock| dock.operator == bike) {
            let (on_foot, with_bike) =
                (cores.walking.node_of[dock.vertex.index()].0, with_bike(dock.vertex));
            self.edges
                .extend([(on_foot, with_bike, dock.pickup), (with_bike, on_foot, dock.dropoff)]);
        }
        for vertex in network.bikes.dropoff_vertices(bike) {
            if let Some(&with_bike) = copy_of.get(&cycling.node_of[vertex.index()]) {
                let on_foot = cores.walking.node_of[vertex.index()].0;
                self.edges.push((with_bike, on_foot, network.bikes.free_dropoff_secs(bike)));
            }
        }
        self.add_routes(bike, calls, with_bike);
    }

    fn add_routes(
        &mut self,
        bike: OperatorId,
        calls: &[HullCall],
        in_layer: impl Fn(VertexId) -> u32,
    ) {
        for calls in calls.chunk_by(|a, b| a.route == b.route) {
            self.copies.push(RouteCopy { route: calls[0].route, bike });
            self.calls.push(calls.iter().map(|&HullCall { route, position, board, alight }| {
                let stop = self.timetable.calls[route][usize::from(position)].stop;
                let buffer = self.timetable.stops.buffers[stop];
                CopyCall { stop: NodeId(in_layer(stop.vertex())), buffer, position, board, alight }
            }));
        }
    }
}

/// Every call of every route, or of those that carry bikes. Nobody boards at a last call or
/// alights at a first one.
fn all_calls(timetable: &Timetable, with_bike: bool) -> Vec<HullCall> {
    let routes = timetable
        .calls
        .entries()
        .filter(|&(route, _)| !with_bike || timetable.carries_bikes(route));
    (routes.flat_map(|(route, calls)| {
        calls.iter().enumerate().map(move |(at, call)| HullCall {
            route,
            position: at as u16,
            board: u8::from(call.board != 0 && at + 1 < calls.len()),
            alight: u8::from(call.alight != 0 && at > 0),
        })
    }))
    .collect()
}

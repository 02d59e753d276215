//! What lies within a few transfers of each node of the expanded core.

use rustc_hash::FxHashSet;

use crate::graph::Dijkstra;
use crate::model::{DAY, Expansion, Id, IdVec, Link, Lists, NodeId, OperatorId, Secs};

/// From so many stops, [`secs_to_crowd`] takes the median.
const SAMPLE: usize = 31;

type Core = Lists<NodeId, Link>;

/// The other nodes, nearest first.
fn around<'a>(
    search: &'a mut Dijkstra,
    links: &'a Core,
    centre: NodeId,
) -> impl Iterator<Item = Link> + 'a {
    search.start([(centre, 0)]);
    let settle = move || {
        let (node, secs) = search.settle(DAY)?;
        search.relax(secs, &links[node]);
        Some(Link { node, secs })
    };
    std::iter::from_fn(settle).skip(1)
}

/// For each stop, up to `count` others from which it is reached soonest.
pub fn neighbours(expansion: &Expansion, core: &Core, count: usize) -> Lists<NodeId, Link> {
    let (incoming, mut search) = (core.reversed(), Dijkstra::new(core.len()));
    let is_stop = |node: NodeId| {
        expansion.calls_at[node].iter().any(|&call| expansion.landing(call).port == node)
    };
    let nearest = |node: NodeId| {
        let count = if is_stop(node) { count } else { 0 };
        let nodes = around(&mut search, &incoming, node).take(4 * count);
        Vec::from_iter(nodes.filter(|link| is_stop(link.node)).take(count))
    };
    core.ids().map(nearest).collect()
}

/// Whether transfers lead from a node to fewer than `few` others, as from a stop beyond the map.
pub fn remote(core: &Core, few: usize) -> IdVec<NodeId, bool> {
    let mut search = Dijkstra::new(core.len());
    core.ids().map(|node| around(&mut search, core, node).take(few).count() < few).collect()
}

/// How long a transfer from a typical stop takes to the bikes of more than `most` operators, or
/// `limit` if that is less. Shortcuts beyond would join each of their layers to each other one.
pub fn secs_to_crowd(expansion: &Expansion, most: usize, limit: Secs) -> Secs {
    let Expansion { core, top, calls_at, .. } = expansion;
    let stops = Vec::from_iter(calls_at.ids().filter(|&node| !calls_at[node].is_empty()));
    let mut search = Dijkstra::new(top.len());
    let from = |&stop: &NodeId| {
        let (centre, mut bikes) = (NodeId(top.input_of[stop]), FxHashSet::default());
        let is_one_too_many = |link: &Link| {
            let bike = expansion.layered(top.node_of[link.node.index()]).bike;
            bike != OperatorId::NONE && bikes.insert(bike) && bikes.len() > most
        };
        let nodes = around(&mut search, &core.outgoing.lists, centre);
        nodes.take_while(|link| link.secs < limit).find(is_one_too_many).map_or(limit, |it| it.secs)
    };
    let mut times =
        Vec::from_iter(stops.iter().step_by(stops.len().div_ceil(SAMPLE).max(1)).map(from));
    times.sort_unstable();
    times.get(times.len() / 2).copied().unwrap_or(limit)
}

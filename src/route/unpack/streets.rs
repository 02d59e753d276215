//! The streets behind the edges of the cores, and behind the climbs to them.

use crate::graph::Climb;
use crate::model::{
    Cores, Direction, Hierarchy, Id, NEVER, Network, NodeId, OperatorId, Secs, Snap, StreetMode,
};
use crate::route::general::Climbs;
use crate::route::rounds::Gates;
use crate::route::{Endpoint, Parts, Point, Question, Router, Rules};

pub struct StreetPaths<'a> {
    network: &'a Network,
    cores: &'a Cores,
    pub walking: Climbs<'a>,
    cycling: Climbs<'a>,
}

impl<'a> StreetPaths<'a> {
    pub fn new(parts: &'a Parts) -> Self {
        let [walking, cycling] = [&parts.cores.walking, &parts.cores.cycling].map(Climbs::new);
        Self { network: &parts.network, cores: &parts.cores, walking, cycling }
    }

    /// The points of an edge within a core.
    pub fn edge(&self, mode: StreetMode, from: NodeId, to: NodeId) -> Vec<Point> {
        let climbs = if mode == StreetMode::Walk { &self.walking } else { &self.cycling };
        points(climbs.hierarchy, &[from, to], self.cores)
    }

    pub fn climbs(&mut self, mode: StreetMode) -> &mut Climbs<'a> {
        if mode == StreetMode::Walk { &mut self.walking } else { &mut self.cycling }
    }

    /// How a question joins the operator-dependent model.
    pub fn gates(&mut self, router: &Router, question: &Question, rules: &Rules) -> Gates {
        self.climbs(rules.mode()).dependent_gates(router, question, rules)
    }

    /// The points of the shortest way that uses no edge of the core.
    pub fn between(&mut self, mode: StreetMode, from: &Endpoint, to: &Endpoint) -> Vec<Point> {
        let street = |end: &Endpoint| match end {
            Endpoint::Street(snap) => Some(Point::Street(*snap)),
            Endpoint::Vertices(_) => None,
        };
        let (mut first, last) =
            (from.ways_from(self.network, mode), to.ways_to(self.network, mode));
        if street(from).is_some() {
            // A way past a barrier has a state there, and so is not one move.
            let is_end = |vertex| *to == Endpoint::Vertices(vec![vertex]);
            first.retain(|it| !self.network.barriers.is_at(it.vertex, mode) || is_end(it.vertex));
        }
        let (cores, direct) = (self.cores, from.way_to(self.network, mode, to));
        let ends = [first, last]
            .map(|all| Vec::from_iter(all.iter().map(|it| (it.vertex.index(), it.secs))));
        let mut walk = Vec::from_iter(street(from));
        walk.extend(meeting_path(self.climbs(mode), ends, direct, cores));
        walk.extend(street(to));
        walk
    }

    /// The vertices of the shortest ride from a place to a node of the core.
    pub fn ride_to_core(&mut self, from: &Snap, bike: OperatorId, to: NodeId) -> Vec<Point> {
        let (cores, ends) = (self.cores, self.network.rides_from(from, bike));
        let input = |node: NodeId| cores.cycling.input_of[node] as usize;
        let ends = ends.into_iter().map(|(end, secs)| (input(cores.cycling_node(end, bike)), secs));
        meeting_path(&mut self.cycling, [ends.collect(), vec![(input(to), 0)]], NEVER, cores)
    }
}

fn points(hierarchy: &Hierarchy, nodes: &[NodeId], cores: &Cores) -> Vec<Point> {
    let mut path = Vec::from_iter(nodes.first().map(|&node| hierarchy.input_of[node]));
    for pair in nodes.windows(2) {
        hierarchy.unpack(pair[0], pair[1], &mut path);
    }
    path.into_iter().map(|input| Point::Vertex(cores.vertex_of(input))).collect()
}

/// The shortest path on which the climbs from two sets of input vertices meet, if it is below `limit`.
fn meeting_path(
    Climbs { hierarchy, forward, backward }: &mut Climbs,
    [from, to]: [Vec<(usize, Secs)>; 2],
    limit: Secs,
    cores: &Cores,
) -> Vec<Point> {
    let reached = |climb: &mut Climb, way, inputs: Vec<(usize, Secs)>| {
        let nodes = Vec::from_iter(inputs.iter().map(|&(at, secs)| (hierarchy.node_of[at], secs)));
        // This leaves the climb with the end of the journey, which the next one has too.
        if matches!(nodes[..], [(node, _)] if hierarchy.in_core(node)) {
            return nodes;
        }
        climb.run(hierarchy, way, nodes);
        climb.reached().to_vec()
    };
    let (up, down) =
        (reached(forward, Direction::Forward, from), reached(backward, Direction::Backward, to));
    let meetings = up.iter().enumerate().filter_map(|(at, &(node, secs))| {
        let other = down.binary_search_by(|entry| node.cmp(&entry.0)).ok()?;
        Some((secs + down[other].1, at, other))
    });
    let Some((_, at, other)) = meetings.min().filter(|it| it.0 < limit) else { return Vec::new() };
    let mut nodes = descent(hierarchy, Direction::Forward, &up[..=at]);
    nodes.reverse();
    nodes.extend(&descent(hierarchy, Direction::Backward, &down[..=other])[1..]);
    points(hierarchy, &nodes, cores)
}

/// Follows a climb back from the last node of `reached` to where it began.
fn descent(hierarchy: &Hierarchy, way: Direction, reached: &[(NodeId, Secs)]) -> Vec<NodeId> {
    let mut path = vec![reached[reached.len() - 1]];
    for &(node, secs) in reached.iter().rev().filter(|entry| !hierarchy.in_core(entry.0)) {
        let above = path[path.len() - 1];
        if hierarchy.links(way)[node].iter().any(|link| (link.node, secs + link.secs) == above) {
            path.push((node, secs));
        }
    }
    path.into_iter().map(|entry| entry.0).collect()
}

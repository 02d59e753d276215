//! The far ends of a matrix, prepared once for all searches to them.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::passes::{ManySearch, open_ended};
use super::sampling::Sampling;
use crate::model::{Closure, Id, Lists, NodeId, Secs, SegmentId, SquareId};
use crate::route::rounds::StateId;
use crate::route::{Algorithm, Endpoint, Rules, Searcher};

/// With all that the searches to them have in common.
pub struct Targets {
    pub(super) places: Vec<Endpoint>,
    pub(super) sampling: Sampling,
    pub(super) rules: Rules,
    pub(super) algorithm: Algorithm,
    by_segment: FxHashMap<SegmentId, Vec<usize>>,
    by_square: FxHashMap<SquareId, Vec<usize>>,
    /// For the plan and for its revision: on the two cores, and on an expansion.
    last_ways: [[OnceLock<LastWays>; 2]; 2],
}

/// The way from somewhere to a target.
#[derive(Clone, Copy, Default)]
pub struct LastWay {
    pub target: u32,
    pub secs: Secs,
}

/// The climbs of all targets, by where they lead.
#[derive(Default)]
pub struct LastWays {
    open: Lists<StateId, LastWay>,
    /// Those that cannot always be taken.
    pub timed: FxHashMap<StateId, Vec<(LastWay, Closure)>>,
    /// For each hierarchy from the streets up, the nodes below its core.
    pub below: [FxHashMap<NodeId, Vec<LastWay>>; 2],
}

impl LastWays {
    /// Those that can always be taken.
    #[inline(always)]
    pub fn open(&self, at: StateId) -> &[LastWay] {
        if at.index() < self.open.len() { &self.open[at] } else { &[] }
    }
}

impl Targets {
    /// With an arrival time, they are the origins. [`crate::route::Router::choose_for_many`] gives
    /// the algorithm.
    pub fn new(
        places: Vec<Endpoint>,
        sampling: &Sampling,
        rules: &Rules,
        algorithm: Algorithm,
    ) -> Self {
        let mut by_segment = FxHashMap::<_, Vec<_>>::default();
        let mut by_square = FxHashMap::<_, Vec<_>>::default();
        for (index, place) in places.iter().enumerate() {
            if let Endpoint::Street(snap) = place {
                by_segment.entry(snap.segment).or_default().push(index);
                if snap.square != SquareId::NONE {
                    by_square.entry(snap.square).or_default().push(index);
                }
            }
        }
        let (sampling, rules) = (sampling.clone(), rules.clone());
        Self {
            places,
            sampling,
            rules,
            algorithm,
            by_segment,
            by_square,
            last_ways: Default::default(),
        }
    }

    /// Those to which a way from a place may touch no vertex.
    pub(super) fn beside(&self, place: &Endpoint) -> impl Iterator<Item = usize> {
        let near = match place {
            Endpoint::Street(at) => {
                [self.by_segment.get(&at.segment), self.by_square.get(&at.square)]
            }
            Endpoint::Vertices(_) => [None; 2],
        };
        near.into_iter().flatten().flatten().copied()
    }

    pub(super) fn last_ways(&self, searcher: &mut Searcher, search: ManySearch) -> &LastWays {
        let is_revised = searcher.router.unrevised.is_some();
        let slot =
            &self.last_ways[usize::from(is_revised)][usize::from(search.on_expansion.is_some())];
        slot.get_or_init(|| {
            let (mut last_ways, back) = (LastWays::default(), self.sampling.when.way().reversed());
            let mut open = Vec::new();
            for (place, target) in self.places.iter().zip(0..) {
                let mut gates = searcher.gates_of(&open_ended(place, back), search);
                if let Some(algorithm) = search.on_expansion {
                    searcher.expanded_core(algorithm, back).drop_detours(&mut gates);
                }
                for (at, gate) in gates.in_order(back)[0].iter().enumerate() {
                    let last_way = LastWay { target, secs: gate.secs };
                    match gates.closures.get(at).filter(|closure| !closure.is_none()) {
                        Some(shut) => last_ways
                            .timed
                            .entry(gate.state)
                            .or_default()
                            .push((last_way, shut.clone())),
                        None => open.push((gate.state, last_way)),
                    }
                }
                for (below, climb) in
                    last_ways.below.iter_mut().zip(searcher.climbs_of(back, search))
                {
                    for (node, secs) in climb {
                        below.entry(node).or_default().push(LastWay { target, secs });
                    }
                }
            }
            let states = open.iter().map(|it| it.0.index() + 1).max().unwrap_or(0);
            LastWays { open: Lists::grouped(states, open.iter().copied()), ..last_ways }
        })
    }
}

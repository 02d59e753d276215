//! When each vertex is reached by one kind of traveller.

use rustc_hash::FxHashMap;

use super::setting::Fleet;
use crate::model::{Id, NEVER, Secs, Side, StopId, Time, VertexId};

/// What sets two travellers apart for good.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Traveller {
    pub bike: Fleet,
    pub rentals_left: Option<u32>,
    pub owes_a_ride: bool,
}

/// The seconds walked and ridden, where a limit asks, and the penalty.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Spent(pub [Secs; 3]);

impl Spent {
    pub fn is_within(self, other: Self) -> bool {
        self.0.iter().zip(other.0).all(|(&own, other)| own <= other)
    }
}

/// Where and when a traveller last got off, while a rule may still bind them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct GotOff {
    pub side: Side,
    pub time: Time,
    pub free_from: Time,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Visit {
    pub time: Time,
    pub spent: Spent,
    pub got_off: Option<GotOff>,
}

impl Visit {
    pub fn is_as_good_as(&self, other: &Self) -> bool {
        let as_free = match (self.got_off, other.got_off) {
            (None, _) => true,
            (Some(own), Some(other)) if own.side == other.side && own.time <= other.time => true,
            (Some(own), _) => own.free_from <= other.time,
        };
        self.time <= other.time && self.spent.is_within(other.spent) && as_free
    }

    fn is_bare(&self) -> bool {
        self.got_off.is_none() && self.spent == Spent::default()
    }
}

/// A traveller who is ready to board.
#[derive(Clone, Copy)]
pub struct Waiting {
    pub stop: StopId,
    pub visit: Visit,
    /// Whether they have not come by the streets, and so need a rule's word.
    pub by_rule: bool,
}

pub struct Layer {
    pub traveller: Traveller,
    /// How long before `NEVER` those arrive who have spent nothing and are bound by nothing. Zeros
    /// take no memory until they are written, and most bikes stay in one town.
    pub leads: Vec<Secs>,
    others: FxHashMap<VertexId, Vec<Visit>>,
    /// The arrivals by runs that rules bind.
    pub ruled: FxHashMap<Side, Vec<Visit>>,
    /// Since runs were last tried.
    pub waiting: Vec<Waiting>,
    /// From then on the bike comes too late for every place that takes it back.
    pub deadline: Time,
}

/// Adds a visit to a list unless one there is as good.
pub fn keep_if_better(known: &mut Vec<Visit>, visit: Visit) -> bool {
    let is_better = !known.iter().any(|other| other.is_as_good_as(&visit));
    if is_better {
        known.retain(|other| !visit.is_as_good_as(other));
        known.push(visit);
    }
    is_better
}

impl Layer {
    pub fn new(traveller: Traveller, vertices: usize) -> Self {
        let (others, ruled, waiting) = Default::default();
        Self { traveller, leads: vec![0; vertices], others, ruled, waiting, deadline: NEVER }
    }

    /// The earliest of one who has spent nothing and is bound by nothing.
    #[inline(always)]
    pub fn arrival(&self, vertex: VertexId) -> Time {
        NEVER - self.leads[vertex.index()]
    }

    /// Tells whether the visit is news.
    #[inline(always)]
    pub fn note(&mut self, vertex: VertexId, visit: Visit) -> bool {
        if visit.time >= self.arrival(vertex) {
            return false;
        }
        if visit.is_bare() {
            self.leads[vertex.index()] = NEVER - visit.time;
            return true;
        }
        keep_if_better(self.others.entry(vertex).or_default(), visit)
    }

    /// Whether nothing better has been noted since.
    pub fn stands(&self, vertex: VertexId, visit: &Visit) -> bool {
        visit.time <= self.arrival(vertex)
            && (visit.is_bare() || self.others[&vertex].contains(visit))
    }
}

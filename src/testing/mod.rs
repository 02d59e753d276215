//! Towns in memory, for tests: drawn by hand, or at random.

mod draft;
mod prepared;
mod random;
mod town;

pub use random::random_town;
pub use town::{Bikes, Town, clock};

use std::ops::Range;

use fastrand::Rng;

use crate::model::{DAY, Id, Network, Time, Timetable, VertexId};
use crate::route::{Endpoint, Question, Request, When};

/// The input of the preprocessing.
#[derive(Debug, Clone)]
pub struct World {
    pub timetable: Timetable,
    pub network: Network,
    /// The letter of each vertex of a drawn town.
    letters: Vec<char>,
    /// The time of day at which runs start.
    busy: Range<Time>,
}

impl World {
    pub fn vertex(&self, letter: &str) -> VertexId {
        let found = self.letters.iter().position(|known| letter.starts_with(*known));
        VertexId::new(found.expect("a letter of the town"))
    }

    pub fn question(&self, from: &str, to: &str, when: When) -> Question {
        let [from, to] = [from, to].map(|letter| Endpoint::Vertices(vec![self.vertex(letter)]));
        Question { from, to, when }
    }

    pub fn request(&self, from: &str, to: &str, depart: &str) -> Request {
        self.question(from, to, When::Depart(0)).request(&self.network, clock(depart))
    }

    /// A time on a built date at which runs can mostly be caught.
    pub fn random_time(&self, rng: &mut Rng) -> Time {
        let calendar = &self.timetable.calendar;
        let time = self.busy.start + (rng.f64() * self.busy.len() as f64 * 0.5) as Time;
        let time = if rng.bool() { time / 10 * 10 } else { time };
        (time + DAY * rng.i32(0..calendar.days as i32)).clamp(0, calendar.end - 1)
    }

    /// A stop, several of them, any vertex, or a place beside a street.
    pub fn random_endpoint(&self, rng: &mut Rng) -> Endpoint {
        let (stops, vertices) = (self.timetable.stop_count(), self.network.vertex_count());
        let mut pick = |count: usize| VertexId::new(rng.usize(..count));
        let (stop, other_stop, a, b) = (pick(stops), pick(stops), pick(vertices), pick(vertices));
        let between = self.network.coords[a].towards(self.network.coords[b], rng.f64() * 0.3);
        match (rng.u8(..8), self.network.snap(between)) {
            (0..3, Some(snap)) => Endpoint::Street(snap),
            (3, _) => Endpoint::Vertices(vec![stop, other_stop]),
            (4, _) => Endpoint::Vertices(vec![stop]),
            _ => Endpoint::Vertices(vec![a]),
        }
    }

    pub fn random_question(&self, rng: &mut Rng, when: When) -> Question {
        Question { from: self.random_endpoint(rng), to: self.random_endpoint(rng), when }
    }

    pub fn random_request(&self, rng: &mut Rng) -> Request {
        let depart = self.random_time(rng);
        self.random_question(rng, When::Depart(depart)).request(&self.network, depart)
    }
}

//! A journey as a traveller follows it.

use super::{Penalties, Point, Ride, Rules};
use crate::model::{DockId, Network, OperatorId, Secs, StreetMode, StreetPath, Time};

#[derive(Debug, Clone, PartialEq)]
pub struct RoutedJourney {
    /// When to be at the origin. At a stop that is the boarding buffer before the first leg.
    pub departure: Time,
    pub arrival: Time,
    pub trips: u32,
    /// None when the origin is the target.
    pub legs: Vec<RoutedLeg>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct RoutedLeg {
    pub action: Action,
    /// Whose bike the traveller has, or `NONE`.
    pub bike: OperatorId,
    pub departure: Time,
    pub arrival: Time,
    /// Every vertex passed or stop called at, both ends included. A pickup or drop-off has one.
    pub points: Vec<Point>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Walk,
    Pickup(Stand),
    Bike,
    Transit(Ride),
    /// From one stop to another, in a time that the feed vouches for. So many seconds of it count as
    /// walking, or with a bike as riding.
    Change(Secs),
    Dropoff(Stand),
}

/// Where a bike changes hands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stand {
    Dock(DockId),
    /// An index into the bikes of the live state.
    FreeBike(usize),
    /// Anywhere in the operator's service area.
    Area,
}

impl RoutedJourney {
    pub fn rentals(&self) -> u32 {
        self.legs.iter().filter(|leg| matches!(leg.action, Action::Pickup(_))).count() as u32
    }

    pub fn has_ride(&self) -> bool {
        self.legs.iter().any(|leg| matches!(leg.action, Action::Transit(_)))
    }

    /// The seconds walked, and those ridden.
    pub fn street_secs(&self) -> [Secs; 2] {
        let mut totals = [0; 2];
        for leg in &self.legs {
            totals[usize::from(leg.bike != OperatorId::NONE)] += match leg.action {
                Action::Walk | Action::Bike => leg.arrival - leg.departure,
                Action::Change(secs) => secs,
                _ => 0,
            };
        }
        totals
    }

    pub fn penalty(&self, penalties: Penalties) -> Secs {
        let (streets, rentals) = (self.street_secs().iter().sum::<Secs>(), self.rentals() as Secs);
        let boardings = self
            .legs
            .iter()
            .filter(|leg| matches!(leg.action, Action::Transit(ride) if !ride.seated));
        let carries = |leg: &RoutedLeg| Secs::from(rentals > 0 && leg.bike != OperatorId::NONE);
        let trips: Secs =
            boardings.map(|leg| penalties.trip + penalties.carry * carries(leg)).sum();
        penalties.street * streets + penalties.rental * rentals + trips
    }
}

impl RoutedLeg {
    /// Along the streets, or straight from stop to stop.
    pub fn path(&self, network: &Network, rules: &Rules) -> StreetPath {
        let mode = match self.action {
            Action::Walk => StreetMode::Walk,
            Action::Bike => network.riding_mode(rules.lender(self.bike)),
            _ => {
                return StreetPath::level(self.points.iter().map(|it| it.coord(network)).collect());
            }
        };
        let (mut path, mut rest) = (StreetPath::level(Vec::new()), &self.points[..]);
        while let [from, to, ..] = rest {
            let vertices = Vec::from_iter(rest.iter().map_while(|point| match point {
                Point::Vertex(vertex) => Some(*vertex),
                Point::Street(_) => None,
            }));
            rest = &rest[vertices.len().max(2) - 1..];
            path = path.then(match (from, to) {
                (Point::Vertex(_), Point::Vertex(_)) => network.path_through(&vertices, mode),
                (Point::Street(from), Point::Street(to)) => network.path_between(from, to, mode),
                (Point::Street(from), &Point::Vertex(to)) => network.path_to_vertex(from, to, mode),
                (&Point::Vertex(from), Point::Street(to)) => {
                    network.path_to_vertex(to, from, mode).reversed()
                }
            });
        }
        path
    }
}

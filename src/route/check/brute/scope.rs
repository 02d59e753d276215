//! What one flood is after.

use crate::model::{Secs, Time};
use crate::route::Penalties;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Riding {
    Allowed,
    Required,
    Forbidden,
}

/// Which journeys count.
#[derive(Debug, Clone, Copy)]
pub struct Scope {
    pub depart: Time,
    /// The latest arrival.
    pub horizon: Time,
    pub trips: u32,
    pub rentals: Option<u32>,
    pub riding: Riding,
    /// As [`crate::model::Closure::next_open`] takes it.
    pub blur: Secs,
    /// With a price, only the cheapest journey is wanted.
    pub price: Option<Price>,
}

impl Scope {
    pub fn between(depart: Time, horizon: Time) -> Self {
        Self {
            depart,
            horizon,
            trips: u32::MAX,
            rentals: None,
            riding: Riding::Allowed,
            blur: 0,
            price: None,
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Price {
    pub penalties: Penalties,
    /// Whether the arrival is a part of the cost.
    pub with_arrival: bool,
    /// Dearer journeys are of no interest.
    pub most: i32,
}

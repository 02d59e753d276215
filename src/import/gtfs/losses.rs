//! The gate that stops a build when a feed gives nothing, or loses too much.

use jiff::civil::Date;

use super::log::Log;
use super::runs::Dated;
use super::settings::LossLimit;
use super::trips::Trips;
use super::window::Window;
use crate::error::{Error, Result};

pub struct Losses {
    serves_built_dates: bool,
    /// Of the trips in the window.
    kept: usize,
    lost: usize,
    /// Of all trips: a fault can hide on which dates one runs.
    dated: usize,
    undated: usize,
}

impl Losses {
    /// `unknown_trips` have stop times, but no row in trips.txt.
    pub fn new(trips: &Trips, unknown_trips: usize, chunks: &[Dated]) -> Self {
        Self {
            serves_built_dates: chunks.iter().any(|chunk| chunk.serves_built_dates),
            kept: chunks.iter().map(|chunk| chunk.kept).sum(),
            lost: chunks.iter().map(|chunk| chunk.lost).sum(),
            dated: trips.all.iter().filter(|trip| trip.service.is_some()).count(),
            undated: trips.undated + unknown_trips,
        }
    }

    /// `range` is the first and the last date on which the feed has trips.
    pub fn check(
        &self,
        limit: &LossLimit,
        (window, range): (&Window, Option<(Date, Date)>),
        log: &mut Log,
    ) -> Result<()> {
        let lost = self.lost + self.undated;
        log.count("trips built", self.kept);
        log.count("trips lost", lost);
        let message = if !self.serves_built_dates {
            no_trips(window, range)
        } else if lost as u64 > limit.trips && self.share() > limit.share {
            format!(
                "faulty rows cost it {lost} trips ({:.0}%), more than loss_limit allows; mend the \
                 feed or raise that limit",
                100.0 * self.share()
            )
        } else {
            return Ok(());
        };
        Err(Error::failure(message + log.main_causes().as_str()))
    }

    /// Undated trips are taken to be spread over the dates as the others are.
    fn share(&self) -> f64 {
        let whole = (self.kept + self.lost) as f64 * (self.dated + self.undated) as f64;
        (whole - self.kept as f64 * self.dated as f64) / whole
    }
}

fn no_trips(window: &Window, range: Option<(Date, Date)>) -> String {
    let days = window.built_days();
    let (start, end) = (window.dates[days.start], window.dates[days.end - 1]);
    let covered = match range {
        None => "no date with a trip".into(),
        Some((first, last)) if last < start || first > end => {
            format!("trips from {first} to {last}: set start_date to one of those dates")
        }
        Some((first, last)) => format!("trips from {first} to {last}"),
    };
    format!(
        "it has no usable trip on the built dates, {start} to {end}; its calendars have {covered}"
    )
}

//! The gate that stops a build when a feed gives nothing, or loses too much.

use jiff::civil::Date;

use super::log::Log;
use super::settings::LossLimit;
use super::window::Window;
use crate::error::{Error, Result};

/// Numbers of trips.
#[derive(Default)]
pub struct Losses {
    /// Of the trips on the built dates.
    pub kept: usize,
    pub lost: usize,
    /// Of all trips: a fault can hide on which dates one runs.
    pub dated: usize,
    pub undated: usize,
}

impl Losses {
    /// `range` is the first and the last date on which the feed has trips.
    pub fn check(
        &self,
        limit: &LossLimit,
        (window, range): (&Window, Option<(Date, Date)>),
        log: &Log,
    ) -> Result<()> {
        // Undated trips are taken to be spread over the dates as the others are.
        let whole = (self.kept + self.lost) as f64 * (self.dated + self.undated) as f64;
        let share = (whole - self.kept as f64 * self.dated as f64) / whole.max(1.0);
        let lost = self.lost + self.undated;
        let message = if self.kept == 0 {
            let days = window.built_days();
            let (start, end) = (window.dates[days.start], window.dates[days.end - 1]);
            let hint =
                range.map_or("its calendars have no date with a trip".into(), |(first, last)| {
                    let is_outside = last < start || first > end;
                    let remedy =
                        if is_outside { ": set start_date to one of those dates" } else { "" };
                    format!("its calendars have trips from {first} to {last}{remedy}")
                });
            format!("it has no usable trip on the built dates, {start} to {end}; {hint}")
        } else if lost as u64 > limit.trips && share > limit.share {
            format!(
                "faulty rows cost it {lost} trips ({:.0}%), more than loss_limit allows; mend the \
                 feed or raise that limit",
                100.0 * share
            )
        } else {
            return Ok(());
        };
        Err(Error::failure(message + log.main_causes().as_str()))
    }
}

//! The times at which a matrix or an isochrone is measured, as people say them.

use super::Region;
use super::limits::seconds;
use super::moment::{Moment, Moments};
use crate::error::{Error, Result};
use crate::model::Time;
use crate::route::{Sampling, When};

const MINUTE: Time = 60;
const MEDIAN: u8 = 50;

#[derive(Debug, Clone, Default)]
pub struct ChosenSampling {
    pub times: Moments,
    pub percentiles: Option<Vec<u8>>,
    pub max_minutes: Option<f64>,
}

impl ChosenSampling {
    /// The times as in [`Moments::written`], and percentiles such as `25,50,75`.
    pub fn written(times: [Option<String>; 3], percentiles: Option<&str>) -> Result<Self> {
        let percentiles = percentiles.map(parse_percentiles).transpose()?;
        Ok(Self { times: Moments::written(times), percentiles, max_minutes: None })
    }

    pub fn of(&self, region: &Region) -> Result<Sampling> {
        let when = match &self.times {
            Moments { depart: Some(depart), depart_until: Some(until), arrive: None } => {
                whole_minutes(region, depart, until)?
            }
            single => single.when(region)?,
        };
        let percentiles = match (&self.percentiles, when) {
            (None, _) => vec![MEDIAN],
            (Some(chosen), When::Between(..)) => checked(chosen)?,
            (Some(_), _) => {
                return Err(Error::usage(
                    "percentiles: they are taken over several departures, so give depart and \
                     depart_until",
                ));
            }
        };
        let longest = region.timetable().calendar.max_journey;
        let within =
            seconds("max_minutes", self.max_minutes)?.map_or(longest, |it| it.min(longest));
        Ok(Sampling { when, within, percentiles })
    }
}

/// From `depart` up to, but not including, `until`.
fn whole_minutes(region: &Region, depart: &Moment, until: &Moment) -> Result<When> {
    let (clock, depart, until) = (region.clock(), depart.text(), until.text());
    let start = clock.departure(depart).map_err(|error| error.within("depart"))?;
    // As nobody leaves then, it can be the very end of the built dates.
    let very_end = clock.arrival(until).ok().filter(|&it| it == region.timetable().calendar.end);
    let end = very_end.map_or_else(|| clock.departure(until), Ok);
    let end = end.map_err(|error| error.within("depart_until"))?;
    let [first, last] = [start + MINUTE - 1, end - 1].map(|time| time - time.rem_euclid(MINUTE));
    if last < first {
        return Err(Error::usage(format!(
            "depart_until: there is no whole minute from {depart:?} up to, but not including, \
             {until:?}; write a later time"
        )));
    }
    Ok(When::Between(first, last))
}

fn parse_percentiles(text: &str) -> Result<Vec<u8>> {
    let numbers: Option<Vec<u8>> = text.split(',').map(|it| it.trim().parse().ok()).collect();
    checked(&numbers.unwrap_or_default())
}

fn checked(percentiles: &[u8]) -> Result<Vec<u8>> {
    let is_good =
        |(at, one): (usize, &u8)| (1..=100).contains(one) && !percentiles[..at].contains(one);
    match !percentiles.is_empty() && percentiles.iter().enumerate().all(is_good) {
        true => Ok(percentiles.into()),
        false => Err(Error::usage(
            "percentiles: write different whole numbers from 1 to 100, as in 25,50,75",
        )),
    }
}

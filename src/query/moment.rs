//! Times as a program gives them, whatever the region.

use std::fmt;
use std::time::SystemTime;

use jiff::{Timestamp, ZonedDateTime, civil};

use super::Region;
use super::plan::Instant;
use crate::error::{Error, Result};
use crate::route::When;

/// A time to leave or to arrive. A region checks it when it is asked.
///
/// | from | means |
/// | --- | --- |
/// | text | as on the command line: `[2026-05-12T]08:00[:00]`, RFC 3339 with an offset, or `now` |
/// | [`jiff::civil::DateTime`], [`jiff::civil::Time`] | that reading of the region's clock |
/// | [`jiff::Timestamp`], [`jiff::ZonedDateTime`], [`SystemTime`], [`Instant`] | that instant |
///
/// ```
/// use velohop::Moment;
///
/// let typed = Moment::from(jiff::civil::date(2026, 5, 12).at(8, 0, 0, 0));
/// assert_eq!(typed.to_string(), "2026-05-12T08:00:00");
/// ```
#[derive(Debug, Clone)]
pub struct Moment(String);

impl Moment {
    /// What the region's clock reads. Typed times are spelled out without loss, so that one set of
    /// rules and messages serves all.
    pub(crate) fn text(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Moment {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(&self.0)
    }
}

macro_rules! spelled_out {
    ($($source:ty),*) => {$(
        impl From<$source> for Moment {
            fn from(time: $source) -> Self {
                Self(time.to_string())
            }
        }
    )*};
}

spelled_out!(&str, String, &String, &Moment, civil::DateTime, civil::Time, Timestamp, Instant);

impl From<&ZonedDateTime> for Moment {
    fn from(time: &ZonedDateTime) -> Self {
        time.timestamp().into()
    }
}

impl From<ZonedDateTime> for Moment {
    fn from(time: ZonedDateTime) -> Self {
        Self::from(&time)
    }
}

impl From<SystemTime> for Moment {
    fn from(time: SystemTime) -> Self {
        let farthest = if time < SystemTime::UNIX_EPOCH { Timestamp::MIN } else { Timestamp::MAX };
        Timestamp::try_from(time).unwrap_or(farthest).into()
    }
}

/// The times of a request, of which only some go together.
#[derive(Debug, Clone, Default)]
pub struct Moments {
    pub depart: Option<Moment>,
    pub depart_until: Option<Moment>,
    pub arrive: Option<Moment>,
}

impl Moments {
    /// `depart`, `depart_until` and `arrive`.
    pub fn written(times: [Option<String>; 3]) -> Self {
        let [depart, depart_until, arrive] = times.map(|time| time.map(Moment));
        Self { depart, depart_until, arrive }
    }

    /// A range includes `depart_until`.
    pub fn when(&self, region: &Region) -> Result<When> {
        let clock = region.clock();
        let departure = |name, text| clock.departure(text).map_err(|e| e.within(name));
        match [&self.depart, &self.depart_until, &self.arrive]
            .map(|it| it.as_ref().map(Moment::text))
        {
            [Some(depart), None, None] => departure("depart", depart).map(When::Depart),
            [None, None, Some(by)] => {
                clock.arrival(by).map(When::Arrive).map_err(|e| e.within("arrive"))
            }
            [Some(depart), Some(until), None] => {
                let (first, last) =
                    (departure("depart", depart)?, departure("depart_until", until)?);
                if last < first {
                    return Err(Error::usage(format!(
                        "depart_until: {until:?} is before {depart:?}"
                    )));
                }
                Ok(When::Between(first, last))
            }
            [None, _, None] => Err(Error::usage("depart: a time is needed here, or as arrive")),
            [.., Some(_)] => Err(Error::usage("arrive: it cannot go with depart or depart_until")),
        }
    }
}

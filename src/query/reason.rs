//! Why an answer has no journey, in a sentence for the traveller.

use super::Region;
use super::place::Located;
use super::text::counted;
use crate::error::Result;
use crate::model::{Id, OperatorId, Secs, Time, Timetable, VertexId};
use crate::route::{self, Action, Endpoint, JourneyLimits, Question, RoutedJourney, Rules, When};

pub fn why_none(
    region: &Region,
    searcher: &mut route::Searcher,
    question: &Question,
    rules: &Rules,
    places: [&Located; 2],
) -> Result<String> {
    let (router, timetable) = (region.router(), region.timetable());
    let unlimited = Rules { limits: JourneyLimits::default(), ..rules.clone() };
    if !rules.limits.is_none() {
        let algorithm = router.choose(None, &question.when, &unlimited)?;
        let journeys = searcher.search(question, &unlimited, algorithm)?.journeys()?;
        if !journeys.is_empty() {
            return Ok(too_tight(timetable, &rules.limits, &journeys));
        }
    }
    let max_journey = timetable.calendar.max_journey;
    let span = question.when.window(max_journey);
    let hours = f64::from(max_journey / 36) / 100.0;
    if !runs_within(timetable, None, span) {
        return Ok(format!(
            "Nothing runs then, and the streets do not lead there within {hours} hours."
        ));
    }
    let is_off_map =
        |vertex: &VertexId| region.network().snap(region.network().coords[*vertex]).is_none();
    let off_map = places.into_iter().filter_map(|place| match &place.endpoint {
        Endpoint::Vertices(stops) if stops.iter().all(is_off_map) => {
            Some((runs_within(timetable, Some(stops), span), &place.location.name))
        }
        _ => None,
    });
    Ok(match (off_map.min(), question.when) {
        (Some((false, name)), _) => format!("{name} is off the map, and nothing runs there then."),
        (Some((true, name)), _) => format!(
            "{name} is off the map, and what runs there makes no connection within {hours} hours."
        ),
        (None, When::Between(..)) => {
            "No journey that leaves within this range is worth taking; a later one may be.".into()
        }
        (None, _) => {
            format!("Nothing that runs then, and no street, connects the two within {hours} hours.")
        }
    })
}

/// Whether any run calls within a span of time, at one of some stops or at any.
fn runs_within(
    timetable: &Timetable,
    stops: Option<&[VertexId]>,
    [first, last]: [Time; 2],
) -> bool {
    timetable.calls.entries().any(|(route, calls)| {
        let mut here = calls.iter().enumerate().filter(|(_, call)| {
            stops.is_none_or(|stops| stops.contains(&VertexId::new(call.stop.index())))
        });
        here.any(|(at, _)| {
            timetable.runs[route].iter().any(|run| {
                timetable.departure(run, at) >= first && timetable.arrival(run, at) <= last
            })
        })
    })
}

/// Names the limits that rule out the `journeys` that there would be without any.
fn too_tight(timetable: &Timetable, limits: &JourneyLimits, journeys: &[RoutedJourney]) -> String {
    let any = |breaks: &dyn Fn(&RoutedJourney) -> bool| journeys.iter().any(breaks);
    let rides = || {
        journeys.iter().flat_map(|journey| &journey.legs).filter_map(|leg| match leg.action {
            Action::Transit(ride) => Some(ride),
            _ => None,
        })
    };
    let minutes = |secs: Secs| f64::from(secs / 6) / 10.0;
    let carries = rides().any(|ride| ride.bike != OperatorId::NONE);
    let broken = [
        limits.walk.map(|most| {
            (
                any(&|it| it.street_secs()[0] > most),
                format!("at most {} min on foot", minutes(most)),
            )
        }),
        limits.bike.map(|most| {
            (
                any(&|it| it.street_secs()[1] > most),
                format!("at most {} min by bike", minutes(most)),
            )
        }),
        limits
            .trips
            .map(|most| (any(&|it| it.trips > most), format!("at most {}", counted(most, "trip")))),
        limits.rentals.map(|most| {
            (any(&|it| it.rentals() > most), format!("at most {}", counted(most, "rental")))
        }),
        limits.no_bike_on_board.then(|| (carries, "no bike on board".into())),
        limits.lines.as_ref().map(|_| {
            (
                rides().any(|ride| !limits.allows(timetable, ride.run)),
                "only the chosen kinds of vehicle".into(),
            )
        }),
        limits.own_bike.then(|| (true, "your own bike".into())),
    ];
    let named: Vec<_> =
        broken.into_iter().flatten().filter(|it| it.0 || limits.own_bike).map(|it| it.1).collect();
    format!(
        "There is a journey, but none with {}. Loosen {}.",
        named.join(" and "),
        if named.len() == 1 { "that limit" } else { "one of these limits" }
    )
}

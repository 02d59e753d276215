//! The least time that a route takes between its calls, whichever run is taken.

use crate::model::{RouteId, Secs, Stamp, Timetable};

/// The distinct profiles of a route.
pub fn profiles(timetable: &Timetable, route: RouteId) -> Vec<&[Stamp]> {
    let mut starts: Vec<_> = timetable.runs[route].iter().map(|run| run.profile as usize).collect();
    starts.sort_unstable();
    starts.dedup();
    let calls = timetable.calls[route].len();
    starts.into_iter().map(|start| &timetable.stamps[start..start + calls]).collect()
}

/// The profile of a run that made every hop and every halt as quickly as any real one.
pub fn fastest_profile(timetable: &Timetable, route: RouteId) -> Vec<Stamp> {
    let profiles = profiles(timetable, route);
    let least =
        |span: &dyn Fn(&[Stamp]) -> Secs| profiles.iter().map(|p| span(p)).min().unwrap_or(0);
    let mut fastest = vec![Stamp::default()];
    for at in 1..timetable.calls[route].len() {
        let arrival = fastest[at - 1].departure + least(&|p| p[at].arrival - p[at - 1].departure);
        let departure = arrival + least(&|p| p[at].departure - p[at].arrival);
        fastest.push(Stamp { arrival, departure });
    }
    fastest
}

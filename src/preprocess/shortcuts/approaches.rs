//! Groups the calls at each stop so that a query can rule out most first boardings in one step.

use crate::model::{
    Approach, ApproachId, CallId, Expansion, Id, Lists, NodeId, Secs, Stamp, Timetable,
};
use crate::preprocess::fastest::profiles;

pub fn approaches(
    timetable: &Timetable,
    expansion: &Expansion,
) -> (Lists<NodeId, Approach>, Lists<ApproachId, CallId>) {
    let mut boardings = Vec::new();
    for (copy, calls) in expansion.calls.entries() {
        let profiles = profiles(timetable, expansion.copies[copy].route);
        let all = |span: &dyn Fn(&[Stamp]) -> Secs| {
            Vec::from_iter(profiles.iter().map(|profile| span(profile)))
        };
        let stamp = |profile: &[Stamp], at: usize| profile[usize::from(calls[at].position)];
        let deadline =
            |profile: &[Stamp], at: usize| stamp(profile, at).departure - calls[at].buffer;
        for (at, call) in calls.iter().enumerate().filter(|(_, call)| call.board != 0) {
            let mut approach =
                Approach { previous: call.stop, previous_lead: 0, next: call.stop, next_lag: -1 };
            if at > 0 && calls[at - 1].board != 0 {
                approach.previous = calls[at - 1].stop;
                let leads = all(&|p| deadline(p, at) - deadline(p, at - 1));
                approach.previous_lead = leads.into_iter().fold(Secs::MIN, Secs::max);
            }
            if calls.get(at + 1).is_some_and(|next| next.board != 0) {
                approach.next = calls[at + 1].stop;
                // Being there by the arrival as well makes the ride to it pointless.
                let lags =
                    all(&|p| deadline(p, at + 1).min(stamp(p, at + 1).arrival) - deadline(p, at));
                approach.next_lag = lags.into_iter().fold(Secs::MAX, Secs::min);
            }
            boardings.push((
                call.stop,
                approach,
                CallId::new(expansion.calls.range(copy).start + at),
            ));
        }
    }
    boardings.sort_unstable();
    let groups = boardings.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1));
    let approaches =
        Lists::grouped(expansion.top.len(), groups.clone().map(|group| (group[0].0, group[0].1)));
    (approaches, groups.map(|group| group.iter().map(|boarding| boarding.2)).collect())
}

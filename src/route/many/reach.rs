//! From one origin to every vertex within some time.

use super::descent::{CoreArrival, Descent, DescentLevel};
use super::passes::{Listener, open_ended};
use super::sampling::Sampling;
use crate::error::Result;
use crate::model::{Direction, Id, NEVER, NodeId, Secs, Time, VertexId};
use crate::route::general::{Meaning, States, Tally};
use crate::route::rounds::StateId;
use crate::route::{Algorithm, Endpoint, OWN_BIKE, Rules, Searcher, interrupt};

/// Keeps where the passes get to in the core from which the streets are descended.
struct Arrivals {
    /// The states that are nodes of that core, in order.
    states: std::ops::Range<u32>,
    own_bike: bool,
    always: Vec<(NodeId, Secs)>,
    passes: Vec<(Time, Vec<CoreArrival>)>,
    current: Vec<CoreArrival>,
}

impl Listener for Arrivals {
    fn always(&mut self, at: StateId, secs: Secs) {
        self.always.push((NodeId(at.0), secs));
    }

    fn arrive(&mut self, at: StateId, tally: &Tally) {
        if self.states.contains(&at.0) {
            let used = if self.own_bike { tally.ridden } else { tally.walked };
            self.current.push(CoreArrival {
                node: NodeId(at.0 - self.states.start),
                clock: tally.clock,
                used,
            });
        }
    }

    fn end_pass(&mut self, start: Time) {
        self.passes.push((start, std::mem::take(&mut self.current)));
    }
}

impl Searcher<'_> {
    /// For each percentile, every vertex at which a journey can end in time, with its duration.
    /// The sampling has departures.
    pub fn reach(
        &mut self,
        from: &Endpoint,
        sampling: &Sampling,
        rules: &Rules,
        algorithm: Algorithm,
    ) -> Result<Vec<Vec<(VertexId, Secs)>>> {
        let (parts, own_bike) = (self.router.parts(), rules.limits.own_bike);
        let sampling = &sampling.capped(&parts.timetable);
        if let Some(plan) = self.untouched(sampling.when.window(sampling.within), rules) {
            return plan.reach(from, sampling, rules, algorithm);
        }
        if let Some(open) = self.open_spell(sampling, rules, algorithm, sampling.within) {
            return self.reach(from, sampling, &open, algorithm);
        }
        let search = self.many_search(sampling, rules, algorithm);
        let streets = if own_bike { &parts.cores.cycling } else { &parts.cores.walking };
        let above = search.on_expansion.map(|it| &self.engines.expanded(it).expansion.core);
        let first = match own_bike {
            true => States::new(parts).id(Meaning::WithBike(OWN_BIKE, NodeId(0))).0,
            false => 0,
        };
        let states = first..first + above.unwrap_or(streets).core_len;
        let (always, passes, current) = Default::default();
        let mut arrivals = Arrivals { states, own_bike, always, passes, current };

        let question = open_ended(from, Direction::Forward);
        let gates = self.gates_of(&question, search);
        let climbs = self.climbs_of(Direction::Forward, search);
        self.run_passes(&gates, search, &mut arrivals)?;

        let hierarchies = [streets].into_iter().chain(above);
        let level = |(hierarchy, always)| DescentLevel { hierarchy, always };
        let mut levels = Vec::from_iter(hierarchies.zip(climbs).map(level));
        levels.reverse();
        levels[0].always.append(&mut arrivals.always);
        let (within, limit) = (sampling.within, rules.limits.of_own_mode());
        let mut descent = Descent::new(&levels, &arrivals.passes, within, limit)?;
        let vertex = |node| parts.cores.vertex_of(streets.input_of[node]);
        let vertices = Vec::from_iter(descent.streets().iter().copied().map(vertex));

        let count = arrivals.passes.len();
        let mut durations = vec![NEVER; vertices.len() * count];
        for (pass, (start, entries)) in arrivals.passes.iter().enumerate() {
            interrupt::check()?;
            let own = durations.iter_mut().skip(pass).step_by(count);
            own.zip(descent.pass(*start, entries)).for_each(|(own, secs)| *own = secs);
        }
        let mut reached = vec![Vec::new(); sampling.percentiles.len()];
        for (&vertex, durations) in vertices.iter().zip(durations.chunks_mut(count)) {
            for (all, secs) in reached.iter_mut().zip(sampling.summarise(durations)) {
                all.extend(secs.map(|secs| (vertex, secs)));
            }
        }
        reached.iter_mut().for_each(|all| all.sort_unstable_by_key(|it| it.0.index()));
        Ok(reached)
    }
}

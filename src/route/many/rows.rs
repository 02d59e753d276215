//! One row of a travel-time matrix.

use super::passes::{Listener, ManySearch, open_ended};
use super::sampling::{Reached, Sampling};
use super::targets::{LastWay, LastWays, Targets};
use super::top_sweep::Score;
use crate::error::Result;
use crate::model::{Closure, Direction, NEVER, Secs, Time};
use crate::route::general::{Dependent, Goal, Pursuit, Tally};
use crate::route::rounds::StateId;
use crate::route::{Endpoint, Penalties, Rules, Searcher};

struct RowSoFar<'a> {
    last_ways: &'a LastWays,
    /// Where a limit can rule out a way to a target.
    limited: Option<(Dependent<'a>, Pursuit)>,
    /// For each target, the fastest way that takes as long in every pass.
    direct: Vec<Secs>,
    best: Vec<Score>,
    /// Those of one pass side by side.
    durations: Vec<Secs>,
}

impl Searcher<'_> {
    /// For each target, a cell for each percentile. With an arrival time, `end` is the destination.
    pub fn row(&mut self, end: &Endpoint, targets: &Targets) -> Result<Vec<Option<Reached>>> {
        self.row_under(&targets.rules, end, targets)
    }

    fn row_under(
        &mut self,
        rules: &Rules,
        end: &Endpoint,
        targets: &Targets,
    ) -> Result<Vec<Option<Reached>>> {
        let (sampling, algorithm) =
            (&targets.sampling.capped(&self.router.parts().timetable), targets.algorithm);
        if let Some(plan) = self.untouched(sampling.when.window(sampling.within), rules) {
            return plan.row_under(rules, end, targets);
        }
        if let Some(open) = self.open_spell(sampling, rules, algorithm, 0) {
            let row = self.row_under(&open, end, targets)?;
            let longest = row.iter().flatten().map(|reached| reached.secs).max().unwrap_or(0);
            if self.open_spell(sampling, rules, algorithm, longest).is_some() {
                return Ok(row);
            }
        }
        let (search, way) = (self.many_search(sampling, rules, algorithm), sampling.when.way());
        let (last_ways, question) = (targets.last_ways(self, search), open_ended(end, way));
        let gates = self.gates_of(&question, search);
        let limited = rules.limits.on_streets().then(|| {
            let pursuit = Pursuit::new(Goal::Soonest, rules, Penalties::default());
            (Dependent::new(self.router, rules, way), pursuit)
        });
        let direct = self.ways_below_the_core(end, targets, last_ways, search);
        let best = vec![Score::UNREACHED; direct.len()];
        let mut row = RowSoFar { last_ways, limited, direct, best, durations: Vec::new() };
        self.run_passes(&gates, search, &mut row)?;
        Ok(row.cells(sampling))
    }

    /// Reads the climbs of the last gates, which were those of `end`.
    fn ways_below_the_core(
        &mut self,
        end: &Endpoint,
        targets: &Targets,
        last_ways: &LastWays,
        search: ManySearch,
    ) -> Vec<Secs> {
        let (network, way) = (&self.router.parts().network, search.sampling.when.way());
        let mut direct = vec![NEVER; targets.places.len()];
        for target in targets.beside(end) {
            let far = &targets.places[target];
            let [from, to] = if way == Direction::Forward { [end, far] } else { [far, end] };
            direct[target] = from.way_to(network, search.rules.mode(), to);
        }
        for (below, climb) in last_ways.below.iter().zip(self.climbs_of(way, search)) {
            for (node, secs) in climb {
                shorten(&mut direct, below.get(&node).map_or(&[], Vec::as_slice), secs);
            }
        }
        if let Some(most) = search.rules.limits.of_own_mode() {
            direct.iter_mut().filter(|secs| **secs > most).for_each(|secs| *secs = NEVER);
        }
        direct
    }
}

#[inline(always)]
fn shorten(direct: &mut [Secs], last_ways: &[LastWay], secs: Secs) {
    for last_way in last_ways {
        let known = &mut direct[last_way.target as usize];
        *known = (secs + last_way.secs).min(*known);
    }
}

impl RowSoFar<'_> {
    fn cells(&self, sampling: &Sampling) -> Vec<Option<Reached>> {
        let (count, mut own) = (self.direct.len(), Vec::new());
        let mut cells = Vec::with_capacity(count * sampling.percentiles.len());
        for target in 0..count {
            own.clear();
            own.extend(self.durations[target..].iter().step_by(count));
            let is_ridden = own.len() == 1 && own[0] < self.direct[target];
            let trips = if is_ridden { self.best[target].trips() } else { 0 };
            cells.extend(sampling.summarise(&mut own).map(|it| Some(Reached { secs: it?, trips })));
        }
        cells
    }

    #[inline(never)]
    fn arrive_under_rules(&mut self, at: StateId, tally: &Tally) {
        let open = self.last_ways.open(at).iter().map(|last_way| (last_way, Closure::NONE));
        // Only a search forwards has any.
        let timed = self.last_ways.timed.get(&at).into_iter().flatten().map(|it| (&it.0, &it.1));
        for (last_way, closure) in open.chain(timed) {
            let affords = self.limited.as_ref().is_none_or(|(space, pursuit)| {
                let (mut tally, secs) = (*tally, space.moving_secs(at, last_way.secs));
                pursuit.exert(&mut tally, secs, space.states.has_bike(at));
                tally.spends_no_more(&pursuit.most)
            });
            if affords {
                let score = Score::new(closure.next_open(tally.clock, 0), tally.trips as u32);
                improve(&mut self.best, &[*last_way], score);
            }
        }
    }
}

#[inline(always)]
fn improve(best: &mut [Score], last_ways: &[LastWay], from: Score) {
    for last_way in last_ways {
        let known = &mut best[last_way.target as usize];
        *known = from.after(last_way.secs).min(*known);
    }
}

impl Listener for RowSoFar<'_> {
    fn always(&mut self, at: StateId, secs: Secs) {
        shorten(&mut self.direct, self.last_ways.open(at), secs);
    }

    #[inline(always)]
    fn arrive(&mut self, at: StateId, tally: &Tally) {
        if self.limited.is_none() && self.last_ways.timed.is_empty() {
            improve(
                &mut self.best,
                self.last_ways.open(at),
                Score::new(tally.clock, tally.trips as u32),
            );
        } else {
            self.arrive_under_rules(at, tally);
        }
    }

    fn end_pass(&mut self, start: Time) {
        let both = self.best.iter().zip(&self.direct);
        self.durations.extend(both.map(|(best, &direct)| direct.min(best.clock() - start)));
    }
}

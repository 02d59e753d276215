//! One row of a travel-time matrix.

use super::passes::{Listener, Survey, open_ended};
use super::sampling::{Reached, Sampling};
use super::targets::{Exit, Exits, Targets};
use super::top_sweep::Score;
use crate::error::Result;
use crate::model::{Closure, Direction, NEVER, Secs, Time};
use crate::route::general::{Dependent, Goal, Pursuit, Tally};
use crate::route::rounds::StateId;
use crate::route::{Endpoint, Penalties, Rules, Searcher};

struct Row<'a> {
    exits: &'a Exits,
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
        let (survey, way) = (self.survey(sampling, rules, algorithm), sampling.when.way());
        let (exits, question) = (targets.exits(self, survey), open_ended(end, way));
        let gates = self.gates_of(&question, survey);
        let limited = rules.limits.on_streets().then(|| {
            let pursuit = Pursuit::new(Goal::Soonest, rules, Penalties::default());
            (Dependent::new(self.router, rules, way), pursuit)
        });
        let direct = self.ways_below_the_core(end, targets, exits, survey);
        let best = vec![Score::UNREACHED; direct.len()];
        let mut row = Row { exits, limited, direct, best, durations: Vec::new() };
        self.run_passes(&gates, survey, &mut row)?;
        Ok(row.cells(sampling))
    }

    /// Reads the climbs of the last gates, which were those of `end`.
    fn ways_below_the_core(
        &mut self,
        end: &Endpoint,
        targets: &Targets,
        exits: &Exits,
        survey: Survey,
    ) -> Vec<Secs> {
        let (network, way) = (&self.router.parts().network, survey.sampling.when.way());
        let mut direct = vec![NEVER; targets.places.len()];
        for target in targets.beside(end) {
            let far = &targets.places[target];
            let [from, to] = if way == Direction::Forward { [end, far] } else { [far, end] };
            direct[target] = from.way_to(network, survey.rules.mode(), to);
        }
        for (below, climb) in exits.below.iter().zip(self.climbs_of(way, survey)) {
            for (node, secs) in climb {
                shorten(&mut direct, below.get(&node).map_or(&[], Vec::as_slice), secs);
            }
        }
        if let Some(most) = survey.rules.limits.of_own_mode() {
            direct.iter_mut().filter(|secs| **secs > most).for_each(|secs| *secs = NEVER);
        }
        direct
    }
}

#[inline(always)]
fn shorten(direct: &mut [Secs], exits: &[Exit], secs: Secs) {
    for exit in exits {
        let known = &mut direct[exit.target as usize];
        *known = (secs + exit.secs).min(*known);
    }
}

impl Row<'_> {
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
        let open = self.exits.open(at).iter().map(|exit| (exit, Closure::NONE));
        // Only a search forwards has any.
        let timed = self.exits.timed.get(&at).into_iter().flatten().map(|it| (&it.0, &it.1));
        for (exit, closure) in open.chain(timed) {
            let affords = self.limited.as_ref().is_none_or(|(space, pursuit)| {
                let (mut tally, secs) = (*tally, space.moving_secs(at, exit.secs));
                pursuit.exert(&mut tally, secs, space.states.has_bike(at));
                tally.spends_no_more(&pursuit.most)
            });
            if affords {
                let score = Score::new(closure.next_open(tally.clock, 0), tally.trips as u32);
                improve(&mut self.best, &[*exit], score);
            }
        }
    }
}

#[inline(always)]
fn improve(best: &mut [Score], exits: &[Exit], from: Score) {
    for exit in exits {
        let known = &mut best[exit.target as usize];
        *known = from.after(exit.secs).min(*known);
    }
}

impl Listener for Row<'_> {
    fn always(&mut self, at: StateId, secs: Secs) {
        shorten(&mut self.direct, self.exits.open(at), secs);
    }

    #[inline(always)]
    fn arrive(&mut self, at: StateId, tally: &Tally) {
        if self.limited.is_none() && self.exits.timed.is_empty() {
            improve(
                &mut self.best,
                self.exits.open(at),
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

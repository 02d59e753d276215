//! Scanning routes.

use super::boardings::Boardings;
use super::sweep::Sweep;
use super::{Halt, Label, LabelId, Ranked, RouteView, Space};
use crate::model::{Direction, Id, RunId};
use crate::route::Ride;

impl<S: Space> Sweep<'_, S> {
    /// Notes the routes that halt at the labels from `first` on.
    pub(super) fn collect_routes(&mut self, first: usize) {
        for id in first..self.scratch.labels.len() {
            let label = *self.scratch.labels.get(LabelId::new(id));
            if !self.still_counts(&label) {
                continue;
            }
            let Boardings { waiting, states, waited_at, routes, .. } = &mut self.scratch.boardings;
            let mut is_stop = false;
            self.space.halts_at(label.state, |copy, index| {
                let [low, high] = waited_at[copy];
                if low == 0 {
                    routes.push(copy as u32);
                }
                waited_at[copy] = [low.max(u16::MAX - index as u16), high.max(index as u16)];
                is_stop = true;
            });
            if is_stop {
                waiting[label.state.index()] = id as u32 + 1;
                states.push(label.state);
            }
        }
    }

    pub(super) fn scan_routes(&mut self) {
        let mut routes = std::mem::take(&mut self.scratch.boardings.routes);
        self.scratch.effort.routes += routes.len() as u64;
        self.scratch.boardings.leaps.begin_round();
        for copy in routes.drain(..).map(|copy| copy as usize) {
            let [low, high] = std::mem::take(&mut self.scratch.boardings.waited_at[copy]);
            self.scan_from(copy, [u16::MAX - low, high].map(usize::from), None);
        }
        while let Some((leap, parent)) = self.scratch.boardings.leaps.pop() {
            self.scan_from(
                leap.copy as usize,
                [leap.index as usize; 2],
                Some((leap.to_run, parent)),
            );
        }
        let boardings = &mut self.scratch.boardings;
        boardings.routes = routes;
        boardings.states.drain(..).for_each(|state| boardings.waiting[state.index()] = 0);
    }

    /// The search gets on only at the halts from `low` to `high`.
    #[inline(always)]
    fn scan_from(
        &mut self,
        copy: usize,
        [low, high]: [usize; 2],
        joined: Option<(RunId, LabelId)>,
    ) {
        let view = self.space.view(copy);
        match self.space.way() {
            Direction::Forward => self.scan::<true>(copy, &view, low..view.len, high, joined),
            Direction::Backward => {
                self.scan::<false>(copy, &view, (0..high + 1).rev(), low, joined)
            }
        }
    }

    /// Rides the best run that can be caught at each halt, or only the one that a leap has `joined`.
    fn scan<const FORWARD: bool>(
        &mut self,
        copy: usize,
        view: &RouteView<impl Fn(usize) -> Halt>,
        mut indexes: impl Iterator<Item = usize>,
        last_wait: usize,
        joined: Option<(RunId, LabelId)>,
    ) {
        let (timetable, space) = (self.timetable, self.space);
        let runs = Ranked::<FORWARD>::new(timetable, view.runs.clone());
        let (mut rank, mut parent, mut got_on) = (runs.len(), LabelId::NONE, 0);
        if let Some((run, from)) = joined {
            (rank, parent) = (runs.rank(run), from);
            got_on = indexes.next().map_or(0, |index| (view.halt)(index).position);
        }
        let mut on_streets = 0;
        for (index, halt) in indexes.map(|index| (index, (view.halt)(index))) {
            if parent != LabelId::NONE && !self.is_worth_riding(halt.off, runs.reaches(rank, &halt))
            {
                parent = LabelId::NONE;
            }
            if parent == LabelId::NONE
                && if FORWARD { index > last_wait } else { index < last_wait }
            {
                break;
            }
            if let leaps @ [_, ..] = space.leaps(copy, index)
                && parent != LabelId::NONE
            {
                // Who got on by a transfer could have waited for any worse run too.
                let ranks = rank..if joined.is_some() { rank + 1 } else { runs.len() };
                for leap in runs.leaps(leaps, &halt, ranks, self.limit - space.to_go(halt.off)) {
                    self.scratch.boardings.leaps.offer(leap, self.round, parent);
                }
            }
            let [may_get_on, may_get_off] = runs.doors(&halt);
            if may_get_off && parent != LabelId::NONE {
                let clock = runs.clock(rank, &halt, false);
                let beats_transfer =
                    !S::ONE_HOP || clock < self.scratch.labels.best(self.round, halt.rival);
                if beats_transfer && self.is_news(halt.off, clock) {
                    let [board, alight] =
                        if FORWARD { [got_on, halt.position] } else { [halt.position, got_on] };
                    let run = runs.run(rank);
                    let ride = Ride {
                        route: view.copy.route,
                        run,
                        board,
                        alight,
                        bike: view.copy.bike,
                        seated: false,
                    };
                    let (state, round) = (halt.off, self.round);
                    let ride = self.scratch.labels.add_ride(ride);
                    self.add(Label { state, clock, round, parent, ride, on_streets }, true);
                }
            }
            let waiting = self.scratch.boardings.waiting[halt.on.index()];
            if may_get_on && waiting != 0 && joined.is_none() {
                let label = self.scratch.labels.get(LabelId(waiting - 1));
                // The run already taken is worth catching again with less walking.
                let end =
                    rank + usize::from(parent != LabelId::NONE && label.on_streets < on_streets);
                let caught = runs.catch(&halt, label.clock, end);
                if caught < end {
                    (rank, parent, got_on) = (caught, LabelId(waiting - 1), halt.position);
                    on_streets = label.on_streets;
                }
            }
        }
    }
}

//! The main loop of a search on bags, and its moves along the streets.

use std::cmp::Reverse;

use super::bags::{Bond, Mark, MarkId, Standing, TakenId};
use super::pursuit::Tally;
use super::quest::{Arrived, Quest};
use crate::error::{Error, Result};
use crate::model::{Secs, Time};
use crate::route::interrupt;
use crate::route::rounds::{Space, StateId};

impl Quest<'_> {
    /// Finds the optima that end by `horizon` and beat those of earlier passes.
    pub fn pass(&mut self, horizon: Time) -> Result<Vec<Arrived>> {
        self.beat(0, horizon + 1);
        let room = self.scratch.most_marks(self.space).min(self.pursuit.room);
        while let Some(Reverse(entry)) = self.scratch.queue.pop() {
            interrupt::check()?;
            if self.is_beyond((entry >> 32) as i32) {
                self.scratch.queue.clear();
            } else if entry & 1 == 0 {
                self.leave(MarkId(entry as u32 / 2));
            } else {
                self.try_later(self.scratch.later[entry as u32 as usize / 2]);
            }
            if self.scratch.bags.marks.len() + self.scratch.riders.len() > room {
                return Err(Error::usage(
                    "this search would need too much memory to be exact; set fewer or tighter \
                     limits, or ask for a shorter range or distance",
                ));
            }
        }
        let mut optima = self.take_optima();
        optima.retain(|journey| journey.tally.clock <= horizon);
        Ok(optima)
    }

    fn leave(&mut self, id: MarkId) {
        let (mark, space) = (self.scratch.bags.marks[id], self.space);
        if mark.is_beaten || self.key_at(mark.state, &mark.tally, 0).is_none() {
            return;
        }
        let effort = &mut self.scratch.effort;
        (effort.vertices, effort.rounds) =
            (effort.vertices + 1, effort.rounds.max(mark.tally.trips as u32));
        if self.pursuit.rides {
            space.halts_at(mark.state, |copy, position| self.try_route(id, &mark, copy, position));
        }
        if mark.standing == Standing::Out {
            let with_bike = space.states.has_bike(mark.state);
            space.timed_moves(
                mark.state,
                #[inline(always)]
                |state, secs, rents, closure| {
                    let clock = space.after(mark.tally.clock, secs, closure, self.pursuit.blur);
                    let mut tally = Tally { clock, ..mark.tally };
                    if !self.is_in_time(&tally, 0) {
                        return;
                    }
                    if rents {
                        self.pursuit.rent(&mut tally);
                    } else if with_bike == space.states.has_bike(state) {
                        self.pursuit.exert(&mut tally, secs, with_bike);
                    }
                    if tally.spends_no_more(&self.pursuit.most)
                        && !self.scratch.bags.clearly_beat(state, &self.pursuit.compared(tally))
                    {
                        self.follow(id, &mark, state, tally, secs);
                    }
                },
            );
        }
    }

    #[inline(never)]
    fn follow(&mut self, parent: MarkId, from: &Mark, state: StateId, tally: Tally, secs: Secs) {
        let bond = if tally.clock < from.bond.until { from.bond } else { Bond::NONE };
        let on_streets = from.on_streets + secs;
        self.offer(
            Mark { state, tally, bond, parent, taken: TakenId::NONE, on_streets, ..*from },
            0,
        );
    }
}

//! The routes that a round has reached.

use rustc_hash::FxHashMap;

use super::labels::{LabelId, StateId};
use super::space::{Leap, Space};
use crate::model::RunId;

/// Where the next round gets on.
#[derive(Default)]
pub struct Boardings {
    /// For each state, one more than the label that waits there, or zero.
    pub waiting: Vec<u32>,
    pub states: Vec<StateId>,
    /// For each route, the halts where labels wait: `u16::MAX` minus the lowest index, and the highest.
    pub waited_at: Vec<[u16; 2]>,
    pub routes: Vec<u32>,
    pub leaps: Leaps,
}

/// The leaps that are yet to be followed.
#[derive(Default)]
pub struct Leaps {
    /// In this round and in the next, each with the label that got on before it.
    due: [Vec<(Leap, LabelId)>; 2],
    /// The first round in which a leap has joined each run, at a halt of a route.
    joined: FxHashMap<(RunId, u32, u32), u32>,
}

impl Leaps {
    pub fn clear(&mut self) {
        self.joined.clear();
        self.due.iter_mut().for_each(Vec::clear);
    }

    /// A seat is followed in the same round, and a change in the next.
    pub fn offer(&mut self, leap: &Leap, round: u32, parent: LabelId) {
        let round = round + u32::from(!leap.seated);
        let known = self.joined.entry((leap.to_run, leap.copy, leap.index)).or_insert(u32::MAX);
        if round < *known {
            *known = round;
            self.due[usize::from(!leap.seated)].push((*leap, parent));
        }
    }

    pub fn begin_round(&mut self) {
        self.due.swap(0, 1);
    }

    pub fn pop(&mut self) -> Option<(Leap, LabelId)> {
        self.due[0].pop()
    }

    pub fn await_next_round(&self) -> bool {
        !self.due[1].is_empty()
    }
}

impl Boardings {
    pub fn fit(&mut self, space: &impl Space) {
        grow_zeroed(&mut self.waiting, space.state_count());
        grow_zeroed(&mut self.waited_at, space.route_count());
        self.leaps.clear();
    }

    pub fn is_empty(&self) -> bool {
        self.routes.is_empty() && !self.leaps.await_next_round()
    }
}

/// A fresh allocation, unlike `resize`, leaves its pages untouched.
pub fn grow_zeroed<T: Copy + Default>(zeros: &mut Vec<T>, len: usize) {
    if zeros.len() < len {
        *zeros = vec![T::default(); len];
    }
}

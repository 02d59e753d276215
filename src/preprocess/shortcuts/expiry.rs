//! When a candidate's transfer grows too long for a shortcut, and it becomes a witness.

use super::batch::{LOSES_TIES, is_candidate};
use super::lanes::{Lanes, MAX_LANES, Mask, TAG_BITS};
use crate::model::{NEVER, Secs};

/// Times count from each lane's departure.
pub struct Expiry {
    /// For each position at which a trip is left, the last time of its candidates.
    by_exit: Vec<[Secs; MAX_LANES]>,
    earliest: [Secs; MAX_LANES],
}

impl Default for Expiry {
    fn default() -> Self {
        Self { by_exit: vec![[NEVER; MAX_LANES]; 1 << TAG_BITS], earliest: [NEVER; MAX_LANES] }
    }
}

impl Expiry {
    pub fn clear(&mut self) {
        self.earliest = [NEVER; MAX_LANES];
    }

    #[inline(always)]
    pub fn set(&mut self, lane: usize, exit: usize, last: Secs) {
        self.by_exit[exit][lane] = last;
        self.earliest[lane] = self.earliest[lane].min(last);
    }

    #[inline(always)]
    pub fn apply<V: Lanes>(&self, label: V) -> V {
        let doubtful = is_candidate(label).and(V::load(&self.earliest).less(label.time()));
        if !doubtful.any() {
            return label;
        }
        let tags = label.and(V::splat(LOSES_TIES)).store();
        let last = std::array::from_fn(|lane| self.by_exit[tags[lane] as usize][lane]);
        let expired = doubtful.and(V::load(&last).less(label.time()));
        V::select(expired, label.time().packed().add(V::splat(LOSES_TIES)), label)
    }
}

//! A coarse priority queue. Whoever is reached sooner after being taken out is simply put in again,
//! so the order decides only how long a search takes.

use std::collections::VecDeque;

use crate::model::Time;

/// Keys that differ by less may come out in any order.
const GRAIN: Time = 32;

/// So may those that lie further than this many grains from the least.
const SPAN: Time = 1 << 15;

pub struct Agenda<T> {
    batches: VecDeque<Vec<T>>,
    /// The grain of the first batch.
    first: Time,
}

impl<T> Agenda<T> {
    pub fn new() -> Self {
        Self { batches: VecDeque::new(), first: 0 }
    }

    #[inline(always)]
    pub fn push(&mut self, key: Time, item: T) {
        match self.batches.get_mut((key / GRAIN - self.first) as usize) {
            Some(batch) => batch.push(item),
            None => self.make_room(key / GRAIN).push(item),
        }
    }

    #[cold]
    fn make_room(&mut self, grain: Time) -> &mut Vec<T> {
        if self.batches.is_empty() {
            self.first = grain;
        }
        for _ in 0..(self.first - grain).min(SPAN - self.batches.len() as Time) {
            self.batches.push_front(Vec::new());
            self.first -= 1;
        }
        let at = (grain - self.first).clamp(0, SPAN - 1) as usize;
        self.batches.resize_with(self.batches.len().max(at + 1), Vec::new);
        &mut self.batches[at]
    }

    /// All the items with about the least key.
    pub fn next_batch(&mut self) -> Option<Vec<T>> {
        while self.batches.front()?.is_empty() {
            self.batches.pop_front();
            self.first += 1;
        }
        self.batches.front_mut().map(std::mem::take)
    }
}

#[cfg(test)]
#[test]
fn every_item_comes_out_and_near_ones_in_order() {
    let drained = |keys: &[Time]| {
        let mut agenda = Agenda::new();
        keys.iter().for_each(|&key| agenda.push(key, key));
        Vec::from_iter(std::iter::from_fn(|| agenda.next_batch()).flatten())
    };
    assert_eq!(drained(&[500, 90_000, 0, 100, 1 << 30]), [0, 100, 500, 90_000, 1 << 30]);
    let mut far_apart = drained(&[1 << 29, 0, 1 << 30, 64]);
    far_apart.sort_unstable();
    assert_eq!(far_apart, [0, 64, 1 << 29, 1 << 30]);
}

//! A set of small numbers that gives them back in order, in time proportional to how many it holds.

/// A bit for each number, and a summary bit for each word of those.
pub struct NodeSet {
    words: Vec<u64>,
    summary: Vec<u64>,
}

impl NodeSet {
    pub fn new(len: usize) -> Self {
        let words = len.div_ceil(64).max(1);
        Self { words: vec![0; words], summary: vec![0; words.div_ceil(64)] }
    }

    #[inline(always)]
    pub fn insert(&mut self, number: u32) {
        let word = number as usize / 64;
        let before = self.words[word];
        self.words[word] = before | 1 << (number % 64);
        if before == 0 {
            self.summary[word / 64] |= 1 << (word % 64);
        }
    }

    /// Removes the smallest number. None may be smaller than `floor`.
    #[inline(always)]
    pub fn pop_first(&mut self, floor: u32) -> Option<u32> {
        let mut word = floor as usize / 64;
        if self.words[word] == 0 {
            let group = (word / 64..self.summary.len()).find(|&at| self.summary[at] != 0)?;
            word = group * 64 + self.summary[group].trailing_zeros() as usize;
        }
        Some(self.remove(word, self.words[word].trailing_zeros()))
    }

    /// Removes the largest number. None may be larger than `ceiling`.
    #[inline(always)]
    pub fn pop_last(&mut self, ceiling: u32) -> Option<u32> {
        let mut word = (ceiling as usize / 64).min(self.words.len() - 1);
        if self.words[word] == 0 {
            let group = (0..=word / 64).rfind(|&at| self.summary[at] != 0)?;
            word = group * 64 + self.summary[group].ilog2() as usize;
        }
        Some(self.remove(word, self.words[word].ilog2()))
    }

    pub fn clear(&mut self) {
        for (group, bits) in self.summary.iter_mut().enumerate() {
            while *bits != 0 {
                self.words[group * 64 + bits.trailing_zeros() as usize] = 0;
                *bits &= *bits - 1;
            }
        }
    }

    #[inline(always)]
    fn remove(&mut self, word: usize, bit: u32) -> u32 {
        self.words[word] &= !(1 << bit);
        if self.words[word] == 0 {
            self.summary[word / 64] &= !(1 << (word % 64));
        }
        word as u32 * 64 + bit
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gives_numbers_back_in_order_from_either_end() {
        let numbers = [0, 63, 64, 4095, 4096, 70_000, 99_999];
        let mut set = NodeSet::new(100_000);
        numbers.iter().rev().for_each(|&n| set.insert(n));
        let rising: Vec<_> =
            std::iter::successors(set.pop_first(0), |&n| set.pop_first(n)).collect();
        assert_eq!(rising, numbers);

        numbers.iter().for_each(|&n| set.insert(n));
        let falling = std::iter::successors(set.pop_last(u32::MAX), |&n| set.pop_last(n));
        assert!(falling.eq(numbers.into_iter().rev()));

        numbers.iter().for_each(|&n| set.insert(n));
        set.clear();
        assert_eq!(set.pop_first(0), None);
    }
}

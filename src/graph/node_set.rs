//! A set of small numbers that gives them back in order, in time proportional to how many it holds.

/// A byte for each number, and one for each block of 64. Inserting only stores, so a loop of
/// insertions never waits for the one before, as it would with bits.
pub struct NodeSet {
    marks: Vec<u8>,
    blocks: Vec<u8>,
}

const BLOCK: usize = 64;

/// The set, borrowed so that a loop can keep its addresses in registers.
pub struct Marker<'a> {
    marks: &'a mut [u8],
    blocks: &'a mut [u8],
}

impl Marker<'_> {
    #[inline(always)]
    pub fn insert(&mut self, number: u32) {
        self.marks[number as usize] = 1;
        self.blocks[number as usize / BLOCK] = 1;
    }

    /// Without a branch, for a condition that is hard to predict.
    #[inline(always)]
    pub fn insert_if(&mut self, number: u32, condition: bool) {
        self.marks[number as usize] |= u8::from(condition);
        self.blocks[number as usize / BLOCK] = 1;
    }
}

impl Default for NodeSet {
    fn default() -> Self {
        Self::new(0)
    }
}

impl NodeSet {
    pub fn new(len: usize) -> Self {
        let blocks = len.div_ceil(BLOCK).max(1).next_multiple_of(8);
        Self { marks: vec![0; blocks * BLOCK], blocks: vec![0; blocks] }
    }

    #[inline(always)]
    pub fn marker(&mut self) -> Marker<'_> {
        Marker { marks: &mut self.marks, blocks: &mut self.blocks }
    }

    #[inline(always)]
    pub fn insert(&mut self, number: u32) {
        self.marker().insert(number);
    }

    /// Removes the smallest number. None may be smaller than `floor`.
    #[inline(always)]
    pub fn pop_first(&mut self, floor: u32) -> Option<u32> {
        let mut from = floor as usize;
        loop {
            let block = from / BLOCK;
            if let Some(number) = first_set(&self.marks[..(block + 1) * BLOCK], from) {
                self.marks[number] = 0;
                return Some(number as u32);
            }
            self.blocks[block] = 0;
            from = first_set(&self.blocks, block)? * BLOCK;
        }
    }

    /// Removes the largest number. None may be larger than `ceiling`.
    #[inline(always)]
    pub fn pop_last(&mut self, ceiling: u32) -> Option<u32> {
        let mut to = (ceiling as usize).min(self.marks.len() - 1);
        loop {
            let block = to / BLOCK;
            if let Some(offset) = last_set(&self.marks[block * BLOCK..], to % BLOCK) {
                self.marks[block * BLOCK + offset] = 0;
                return Some((block * BLOCK + offset) as u32);
            }
            self.blocks[block] = 0;
            to = last_set(&self.blocks, block)? * BLOCK + BLOCK - 1;
        }
    }

    /// Removes and visits all numbers, the smallest first.
    #[inline(always)]
    pub fn drain(&mut self, mut visit: impl FnMut(u32)) {
        let mut block = 0;
        while let Some(next) = first_set(&self.blocks, block) {
            (block, self.blocks[next]) = (next, 0);
            let mut bits = take_bits(&mut self.marks[block * BLOCK..][..BLOCK]);
            while bits != 0 {
                visit((block * BLOCK) as u32 + bits.trailing_zeros());
                bits &= bits - 1;
            }
        }
    }

    /// The same from either end, while `visit` inserts numbers that are yet to come. Where most
    /// blocks hold several, it is quicker than popping.
    #[inline(always)]
    pub fn sweep<const RISING: bool>(&mut self, mut visit: impl FnMut(u32, &mut Marker)) {
        let mut set = self.marker();
        let mut block = if RISING { 0 } else { set.blocks.len() - 1 };
        while let Some(next) =
            if RISING { first_set(set.blocks, block) } else { last_set(set.blocks, block) }
        {
            block = next;
            for step in 0..BLOCK {
                let number = block * BLOCK + if RISING { step } else { BLOCK - 1 - step };
                if std::mem::take(&mut set.marks[number]) != 0 {
                    visit(number as u32, &mut set);
                }
            }
            set.blocks[block] = 0;
        }
    }

    /// Empties it, and makes room for the numbers below `len`.
    pub fn reset(&mut self, len: usize) {
        if self.marks.len() < len { *self = Self::new(len) } else { self.clear() }
    }

    pub fn clear(&mut self) {
        let mut block = 0;
        while let Some(next) = first_set(&self.blocks, block) {
            block = next;
            self.blocks[block] = 0;
            self.marks[block * BLOCK..][..BLOCK].fill(0);
        }
    }
}

/// A bit for each byte of a block, which it zeroes.
#[inline(always)]
fn take_bits(block: &mut [u8]) -> u64 {
    // The product has the lowest bits of eight bytes side by side in its highest one.
    let gather = |word: &mut [u8; 8]| {
        u64::from_le_bytes(std::mem::take(word)).wrapping_mul(0x0102_0408_1020_4080) >> 56
    };
    block.as_chunks_mut().0.iter_mut().rfold(0, |bits, word| bits << 8 | gather(word))
}

/// Reads whole words, from the one that holds byte `from` on.
#[inline(always)]
fn first_set(bytes: &[u8], from: usize) -> Option<usize> {
    let words = bytes.as_chunks().0[from / 8..].iter().map(|&word| u64::from_le_bytes(word));
    let (at, word) = words.enumerate().find(|&(_, word)| word != 0)?;
    Some((from / 8 + at) * 8 + word.trailing_zeros() as usize / 8)
}

/// Reads whole words, from the one that holds byte `to` back.
#[inline(always)]
fn last_set(bytes: &[u8], to: usize) -> Option<usize> {
    let words = bytes.as_chunks().0[..=to / 8].iter().map(|&word| u64::from_le_bytes(word));
    let (at, word) = words.enumerate().rfind(|&(_, word)| word != 0)?;
    Some(at * 8 + word.ilog2() as usize / 8)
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

        let mut seen = Vec::new();
        numbers.iter().for_each(|&n| set.insert(n));
        set.drain(|number| seen.push(number));
        assert_eq!(seen, numbers);

        set.insert(99_999);
        set.sweep::<false>(|number, set| {
            assert_eq!(seen.pop(), Some(number));
            seen.last().into_iter().for_each(|&next| set.insert(next));
        });
        assert_eq!(seen, [0; 0]);

        numbers.iter().for_each(|&n| set.insert(n));
        set.clear();
        assert_eq!(set.pop_first(0), None);
    }
}

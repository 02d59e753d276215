//! Numbers for distinct lists, in the order of their first appearance.

use std::hash::Hasher;
use std::ops::Index;

use bytemuck::Pod;
use rustc_hash::FxHasher;

use crate::model::Lists;

ids! {
    Number,
}

/// Keeps all lists in one allocation, which a map with boxed keys would not.
pub struct Interner<T> {
    lists: Lists<Number, T>,
    /// Hashes and numbers, at most half full, probed linearly.
    slots: Vec<(u32, Number)>,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Self { lists: Lists::default(), slots: vec![(0, Number::NONE); 16] }
    }
}

impl<T: Pod> Interner<T> {
    pub fn len(&self) -> usize {
        self.lists.len()
    }

    pub fn lists(&self) -> impl Iterator<Item = &[T]> {
        self.lists.entries().map(|(_, list)| list)
    }

    #[inline]
    pub fn find(&self, list: &[T]) -> Option<usize> {
        let (_, number) = self.slots[self.probe(list).1];
        (number != Number::NONE).then_some(number.0 as usize)
    }

    pub fn intern(&mut self, list: &[T]) -> u32 {
        if 2 * self.len() >= self.slots.len() {
            self.grow();
        }
        let (hash, at) = self.probe(list);
        if self.slots[at].1 == Number::NONE {
            self.slots[at] = (hash, self.lists.push(list.iter().copied()));
        }
        self.slots[at].1.0
    }

    /// The hash of a list, and the slot that has it or would get it.
    #[inline]
    fn probe(&self, list: &[T]) -> (u32, usize) {
        let bytes: &[u8] = bytemuck::cast_slice(list);
        let mut hasher = FxHasher::default();
        hasher.write(bytes);
        let (hash, mask) = (hasher.finish() as u32, self.slots.len() - 1);
        let mut at = hash as usize & mask;
        loop {
            let (other, number) = self.slots[at];
            if number == Number::NONE
                || other == hash && bytemuck::cast_slice::<T, u8>(&self.lists[number]) == bytes
            {
                return (hash, at);
            }
            at = (at + 1) & mask;
        }
    }

    fn grow(&mut self) {
        let mut slots = vec![(0, Number::NONE); 2 * self.slots.len()];
        let mask = slots.len() - 1;
        for &slot in self.slots.iter().filter(|slot| slot.1 != Number::NONE) {
            let mut at = slot.0 as usize & mask;
            while slots[at].1 != Number::NONE {
                at = (at + 1) & mask;
            }
            slots[at] = slot;
        }
        self.slots = slots;
    }
}

impl<T> Index<u32> for Interner<T> {
    type Output = [T];

    #[inline]
    fn index(&self, number: u32) -> &[T] {
        &self.lists[Number(number)]
    }
}

/// Distinct texts: the ids of a table's rows, or names.
#[derive(Default)]
pub struct Names(Interner<u8>);

impl Names {
    #[inline]
    pub fn find(&self, name: &str) -> Option<usize> {
        self.0.find(name.as_bytes())
    }

    pub fn intern(&mut self, name: &str) -> usize {
        self.0.intern(name.as_bytes()) as usize
    }

    /// Adds a name, unless it is empty or known.
    pub fn add(&mut self, name: &str) -> bool {
        let known = self.len();
        !name.is_empty() && self.intern(name) == known
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn get(&self, number: usize) -> &str {
        str::from_utf8(&self.0[number as u32]).expect("only text is interned")
    }
}

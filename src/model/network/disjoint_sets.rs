//! Sets of indices that can be united: the connected parts of a graph.

pub struct DisjointSets {
    /// Never greater than its own index.
    parents: Vec<u32>,
}

impl DisjointSets {
    pub fn new(count: usize) -> Self {
        Self { parents: (0..count as u32).collect() }
    }

    /// The lowest index in the set of `item`.
    pub fn first_of(&mut self, mut item: usize) -> usize {
        while self.parents[item] as usize != item {
            self.parents[item] = self.parents[self.parents[item] as usize];
            item = self.parents[item] as usize;
        }
        item
    }

    pub fn unite(&mut self, one: usize, other: usize) {
        let (one, other) = (self.first_of(one), self.first_of(other));
        self.parents[one.max(other)] = one.min(other) as u32;
    }

    /// The number of each index's set, in the order of their lowest indices, and how many there are.
    pub fn into_numbers(self) -> (Vec<u32>, usize) {
        let (mut numbers, mut count) = (self.parents, 0);
        for item in 0..numbers.len() {
            let parent = numbers[item] as usize;
            numbers[item] = if parent == item { count as u32 } else { numbers[parent] };
            count += usize::from(parent == item);
        }
        (numbers, count)
    }
}

//! Choices that trade the time of the search against needless shortcuts. None costs exactness.

use super::lanes::Kernel;
use crate::model::{NEVER, Secs};

#[derive(Debug, Clone, Copy)]
pub struct Tuning {
    pub kernel: Kernel,
    /// At how many nodes around the source the first round's witnesses board, at the least.
    pub nearest: usize,
    /// From how many stops around a candidate's last stop the second round's witnesses come.
    pub neighbours: usize,
    /// A stop is remote when transfers lead from it to fewer nodes than this.
    pub remote: usize,
    /// In a network of more nodes than this, only transfers up to `longest` get a shortcut.
    pub large: usize,
    pub longest: Secs,
}

impl Default for Tuning {
    fn default() -> Self {
        let kernel = Kernel::fastest();
        // Tests run on towns that the real surroundings would swallow whole.
        if cfg!(test) {
            return Self { kernel, nearest: 2, neighbours: 1, remote: 2, large: 20, longest: 240 };
        }
        Self { kernel, nearest: 64, neighbours: 24, remote: 16, large: 16_384, longest: 3600 }
    }
}

impl Tuning {
    pub(super) fn longest_in(&self, nodes: usize) -> Secs {
        if nodes > self.large { self.longest } else { NEVER }
    }

    /// All that results depend on. Kernels with the same number of lanes give the same ones.
    pub(super) fn fingerprint(&self) -> Vec<u64> {
        let Self { kernel, nearest, neighbours, remote, large, longest } = *self;
        let single = usize::from(kernel == Kernel::Single);
        [nearest, neighbours, remote, large, longest as usize, single]
            .map(|setting| setting as u64)
            .into()
    }
}

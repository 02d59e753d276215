//! Choices that trade the time of the search against needless shortcuts. None costs exactness.

use super::lanes::Kernel;

#[derive(Debug, Clone, Copy)]
pub struct Tuning {
    pub kernel: Kernel,
    /// At how many nodes around the source the first round's witnesses board, at the least.
    pub nearest: usize,
    /// From how many stops around a candidate's last stop the second round's witnesses come.
    pub neighbours: usize,
    /// Once candidates cover more nodes than this, those witnesses come from any distance.
    pub wide: usize,
    /// A stop is remote when transfers lead from it to fewer nodes than this.
    pub remote: usize,
}

impl Default for Tuning {
    fn default() -> Self {
        let kernel = Kernel::fastest();
        // Tests run on towns that the real surroundings would swallow whole.
        if cfg!(test) {
            return Self { kernel, nearest: 2, neighbours: 1, wide: 12, remote: 2 };
        }
        Self { kernel, nearest: 64, neighbours: 24, wide: 1 << 30, remote: 16 }
    }
}

impl Tuning {
    /// All that results depend on. Kernels with the same number of lanes give the same ones.
    pub(super) fn fingerprint(&self) -> Vec<u64> {
        let Self { kernel, nearest, neighbours, wide, remote } = *self;
        let single = usize::from(kernel == Kernel::Single);
        [nearest, neighbours, wide, remote, single].map(|setting| setting as u64).into()
    }
}

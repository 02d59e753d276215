//! Choices that trade the time of a build against that of a query. None costs exactness.

use super::shortcuts::Kernel;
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
    /// Neighbouring calls share a search where that delays its witnesses by no more than this.
    pub lateness: Secs,
    /// In a network of more nodes than this, only transfers up to `longest` get a shortcut, and
    /// there are bounds by trips.
    pub large: usize,
    pub longest: Secs,
    /// Nor does a transfer that is long enough to get to the bikes of more operators than this.
    pub operators: usize,
    /// The most runs, in percent, that may differ between days that are searched as one: overall,
    /// and in any one area. Searches widen where witnesses are missing.
    pub unsure_overall: usize,
    pub unsure_locally: usize,
    /// Beyond this many docks, an operator's neighbouring docks share their hull searches. That
    /// keeps the cost linear in the network, and only widens the hull.
    pub dock_groups: usize,
    /// The fewest nodes in a cell of the lower bounds, and of those by trips.
    pub cell_nodes: [usize; 2],
    /// About the most cells of the bounds by trips. Their size grows with its square.
    pub trip_cells: usize,
    /// In a large network, a route is a trunk when its stops are this far apart on average.
    pub trunk_hop_m: f64,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            kernel: Kernel::fastest(),
            nearest: 64,
            neighbours: 24,
            remote: 16,
            lateness: 180,
            large: 16_384,
            longest: 3600,
            operators: 8,
            unsure_overall: 15,
            unsure_locally: 40,
            dock_groups: 64,
            cell_nodes: [12, 96],
            trip_cells: 1024,
            trunk_hop_m: 2000.0,
        }
    }
}

impl Tuning {
    pub(super) fn is_large(&self, nodes: usize) -> bool {
        nodes > self.large
    }

    pub(super) fn longest_in(&self, nodes: usize) -> Secs {
        if self.is_large(nodes) { self.longest } else { NEVER }
    }

    /// All that the shortcuts of one group of days depend on, beside their longest transfer. Kernels
    /// with the same number of lanes give the same ones.
    pub(super) fn fingerprint(&self) -> Vec<u64> {
        let Self { kernel, nearest, neighbours, remote, lateness, .. } = *self;
        let single = usize::from(kernel == Kernel::Single);
        [nearest, neighbours, remote, lateness as usize, single]
            .map(|setting| setting as u64)
            .into()
    }
}

//! The last transfer from all stops at once: up the top hierarchy, and down again.
//!
//! A transfer takes the same time at any hour, so only the best score of each node matters. The
//! scores stay from pass to pass, and only what has improved is swept.

use crate::graph::NodeSet;
use crate::model::{Id, Link, Lists, NEVER, NodeId, Secs, Time};

/// A clock above a number of trips: one comparison prefers the sooner, then the fewer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Score(i64);

impl Score {
    pub const UNREACHED: Self = Self::new(NEVER, 0);

    pub const fn new(clock: Time, trips: u32) -> Self {
        Self((clock as i64) << 32 | trips as i64)
    }

    #[inline(always)]
    pub fn after(self, secs: Secs) -> Self {
        Self(self.0 + Self::new(secs, 0).0)
    }

    pub fn clock(self) -> Time {
        (self.0 >> 32) as Time
    }

    pub fn trips(self) -> u32 {
        self.0 as u32
    }
}

#[derive(Default)]
pub struct TopSweep {
    scores: Vec<Score>,
    touched: NodeSet,
    rising: NodeSet,
    falling: NodeSet,
}

impl TopSweep {
    /// Forgets the last search, even one that was cut short.
    pub fn begin(&mut self, nodes: usize) {
        for set in [&mut self.touched, &mut self.rising, &mut self.falling] {
            set.drain(|node| self.scores[node as usize] = Score::UNREACHED);
            set.reset(nodes);
        }
        self.scores.resize(nodes.max(self.scores.len()), Score::UNREACHED);
    }

    #[inline(always)]
    pub fn offer(&mut self, node: NodeId, score: Score) {
        relax(&mut self.scores, score, &[Link { node, secs: 0 }], &mut self.rising);
    }

    /// Spreads the offers, and tells of each node that they reach better than before, by `horizon`.
    #[inline(never)]
    pub fn spread(
        &mut self,
        [up, down]: [&Lists<NodeId, Link>; 2],
        horizon: Time,
        mut tell: impl FnMut(NodeId, Score),
    ) {
        let mut last = u32::MAX;
        while let Some(number) = self.rising.pop_last(last) {
            last = number;
            let score = self.scores[number as usize];
            self.falling.insert(number);
            if score.clock() <= horizon {
                relax(&mut self.scores, score, &up[NodeId(number)], &mut self.rising);
            }
        }
        last = 0;
        while let Some(number) = self.falling.pop_first(last) {
            last = number;
            let (node, score) = (NodeId(number), self.scores[number as usize]);
            self.touched.insert(number);
            if score.clock() <= horizon {
                relax(&mut self.scores, score, &down[node], &mut self.falling);
                tell(node, score);
            }
        }
    }
}

#[inline(always)]
fn relax(scores: &mut [Score], from: Score, links: &[Link], improved: &mut NodeSet) {
    let mut improved = improved.marker();
    for link in links {
        let (score, known) = (from.after(link.secs), &mut scores[link.node.index()]);
        improved.insert_if(link.node.0, score < *known);
        *known = score.min(*known);
    }
}

//! The last transfer from all stops at once: up the top hierarchy, and down again.
//!
//! A transfer takes the same time at any hour, so only the best score of each node matters. The
//! scores stay from pass to pass, and only what has improved is swept.

use crate::graph::{Marker, NodeSet};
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
        for set in [&mut self.touched, &mut self.rising] {
            set.drain(|node| self.scores[node as usize] = Score::UNREACHED);
            set.reset(nodes);
        }
        self.falling.reset(nodes);
        self.scores.resize(nodes.max(self.scores.len()), Score::UNREACHED);
    }

    #[inline(always)]
    pub fn offer(&mut self, node: NodeId, score: Score) {
        relax(&mut self.scores, score, &[Link { node, secs: 0 }], &mut self.rising.marker());
    }

    /// Spreads the offers, and tells of each node that they reach better than before, by `horizon`.
    #[inline(never)]
    pub fn spread(
        &mut self,
        [up, down]: [&Lists<NodeId, Link>; 2],
        horizon: Time,
        mut tell: impl FnMut(NodeId, Score),
    ) {
        let Self { scores, touched, rising, falling } = self;
        let (scores, mut touched, mut climbed) =
            (scores.as_mut_slice(), touched.marker(), falling.marker());
        rising.sweep::<false>(|number, rising| {
            let score = scores[number as usize];
            climbed.insert(number);
            if score.clock() <= horizon {
                relax(scores, score, &up[NodeId(number)], rising);
            }
        });
        falling.sweep::<true>(|number, falling| {
            let score = scores[number as usize];
            touched.insert(number);
            if score.clock() <= horizon {
                relax(scores, score, &down[NodeId(number)], falling);
                tell(NodeId(number), score);
            }
        });
    }
}

#[inline(always)]
fn relax(scores: &mut [Score], from: Score, links: &[Link], improved: &mut Marker) {
    for link in links {
        let (score, known) = (from.after(link.secs), &mut scores[link.node.index()]);
        improved.insert_if(link.node.0, score < *known);
        *known = score.min(*known);
    }
}

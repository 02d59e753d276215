//! Bucket-CH: for each node at the top of the expanded network, the stops below it.

use rayon::prelude::*;

use super::job::Pool;
use crate::graph::Climb;
use crate::model::{Buckets, Direction, Expansion, Link, Lists, NodeId};

pub fn buckets(expansion: &Expansion) -> Buckets {
    Buckets {
        to_stops: fill(expansion, Direction::Backward),
        from_stops: fill(expansion, Direction::Forward),
    }
}

/// Each stop climbs in `direction` and leaves itself in the bucket of every node that it reaches.
fn fill(expansion: &Expansion, direction: Direction) -> Lists<NodeId, Link> {
    let top = &expansion.top;
    let stops: Vec<_> =
        expansion.calls_at.entries().filter(|at| !at.1.is_empty()).map(|at| at.0).collect();
    let climbs = Pool::default();
    let reached = |stops: &[NodeId], climb: &mut Climb| {
        let mut reached = Lists::<NodeId, (NodeId, _)>::default();
        for &stop in stops {
            climb.run(top, direction, [(stop, 0)]);
            reached.push(climb.reached().iter().copied());
        }
        reached
    };
    let chunks: Vec<_> = (stops.par_chunks(256))
        .map(|stops| (stops, climbs.with(|| Climb::new(top), |climb| reached(stops, climb))))
        .collect();
    let entries = chunks.iter().flat_map(|(stops, reached)| {
        reached.entries().zip(*stops).flat_map(|((_, reached), &stop)| {
            reached.iter().map(move |&(node, secs)| (node, Link { node: stop, secs }))
        })
    });
    let mut buckets = Lists::grouped(top.len(), entries);
    drop(chunks);
    let nearest_first =
        |bucket: &mut [Link]| bucket.sort_unstable_by_key(|link| (link.secs, link.node));
    buckets.lists_mut().collect::<Vec<_>>().into_par_iter().for_each(nearest_first);
    buckets
}

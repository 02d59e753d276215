//! A contraction hierarchy, complete or with an uncontracted core.

use super::{Id, IdVec, Lists, NodeId, Secs};

record! {
    /// An edge of a hierarchy, seen from one of its ends.
    pub struct Link {
        /// The other end.
        pub node: NodeId,
        pub secs: Secs,
    }
}

impl Lists<NodeId, Link> {
    /// The same edges, listed at their other ends.
    pub fn reversed(&self) -> Self {
        let edges = self.entries().flat_map(|(node, links)| {
            links.iter().map(move |link| (link.node, Link { node, secs: link.secs }))
        });
        Self::grouped(self.len(), edges)
    }
}

/// Which way a search follows the edges.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

impl Direction {
    pub fn reversed(self) -> Self {
        match self {
            Self::Forward => Self::Backward,
            Self::Backward => Self::Forward,
        }
    }
}

stored! {
    /// The edges of each node in one direction.
    pub struct Links {
        pub lists: Lists<NodeId, Link>,
        /// Beside the items: the node that a shortcut skips, or `NONE` for an edge of the input.
        pub skipped: Vec<NodeId>,
    }
}

stored! {
    /// Nodes are numbered from the top: the core first, in the order of the input, then the
    /// contracted nodes. The links of a contracted node lead to smaller numbers only; those of a
    /// core node are its edges within the core. So a shortest path climbs, crosses the core and
    /// descends.
    pub struct Hierarchy {
        pub core_len: u32,
        /// The node of each vertex of the input graph.
        pub node_of: Vec<NodeId>,
        /// The vertex of the input graph for each node.
        pub input_of: IdVec<NodeId, u32>,
        /// Edges that leave each node.
        pub outgoing: Links,
        /// Edges that enter each node.
        pub incoming: Links,
    }
}

impl Hierarchy {
    pub fn len(&self) -> usize {
        self.input_of.len()
    }

    #[inline(always)]
    pub fn in_core(&self, node: NodeId) -> bool {
        node.0 < self.core_len
    }

    #[inline(always)]
    pub fn links(&self, direction: Direction) -> &Lists<NodeId, Link> {
        match direction {
            Direction::Forward => &self.outgoing.lists,
            Direction::Backward => &self.incoming.lists,
        }
    }

    /// The edges within the core, as `(from, to, duration)`.
    pub fn core_edges(&self) -> impl Iterator<Item = (NodeId, NodeId, Secs)> + Clone {
        NodeId::below(self.core_len as usize)
            .flat_map(|from| self.outgoing.lists[from].iter().map(move |l| (from, l.node, l.secs)))
    }

    /// Appends the input vertices that the edge `from` → `to` visits after `from`.
    pub fn unpack(&self, from: NodeId, to: NodeId, path: &mut Vec<u32>) {
        let skipped = match from > to {
            true => self.outgoing.skipped_by(from, to),
            false => self.incoming.skipped_by(to, from),
        };
        if skipped != NodeId::NONE {
            self.unpack_around(skipped, [from, to], path);
        }
        path.push(self.input_of[to]);
    }

    /// Appends the vertices between the ends of a shortcut. Both its halves are links of the node
    /// that it skips.
    fn unpack_around(&self, middle: NodeId, [from, to]: [NodeId; 2], path: &mut Vec<u32>) {
        let (before, after) =
            (self.incoming.skipped_by(middle, from), self.outgoing.skipped_by(middle, to));
        let own = self.input_of[middle];
        if before != NodeId::NONE {
            self.unpack_around(before, [from, middle], path);
        }
        path.push(own);
        if after != NodeId::NONE {
            self.unpack_around(after, [middle, to], path);
        }
    }
}

impl Links {
    #[inline(always)]
    fn skipped_by(&self, owner: NodeId, other: NodeId) -> NodeId {
        let links = self.lists[owner].iter().zip(&self.skipped[self.lists.range(owner)]);
        // Reading all keeps the two lists' waits for memory side by side.
        let pick =
            |found, (link, &skipped): (&Link, _)| if link.node == other { skipped } else { found };
        links.fold(NodeId::NONE, pick)
    }
}

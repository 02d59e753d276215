//! Strongly connected components.

use crate::model::{Id, IdVec, Link, Lists, NodeId};

/// For each of the first `len` nodes, one node of its component, the same for all of them.
pub fn strong_components(
    len: usize,
    outgoing: &Lists<NodeId, Link>,
    incoming: &Lists<NodeId, Link>,
) -> IdVec<NodeId, NodeId> {
    // Kosaraju: going back through the order in which a depth-first search left the nodes, each
    // reaches over reversed edges exactly the unclaimed nodes of its own component.
    let mut seen = IdVec::<NodeId, _>::filled(false, len);
    let (mut left, mut path) = (Vec::with_capacity(len), Vec::new());
    for root in NodeId::below(len) {
        if !std::mem::replace(&mut seen[root], true) {
            path.push((root, outgoing[root].iter()));
        }
        while let Some((node, links)) = path.last_mut() {
            match links.find(|link| !std::mem::replace(&mut seen[link.node], true)) {
                Some(link) => path.push((link.node, outgoing[link.node].iter())),
                None => {
                    left.push(*node);
                    path.pop();
                }
            }
        }
    }
    let mut component = IdVec::filled(NodeId::NONE, len);
    for &root in left.iter().rev() {
        let mut pending = vec![root];
        while let Some(node) = pending.pop() {
            if component[node] == NodeId::NONE {
                component[node] = root;
                pending.extend(incoming[node].iter().map(|link| link.node));
            }
        }
    }
    component
}

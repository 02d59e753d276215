//! What ULTRA precomputes: the transfers that optimal journeys make between two trips.

use super::{CallId, DAY, Link, Lists, NodeId, Secs, Time};

ids! {
    /// An index into the items of [`EventShortcuts::approaches`].
    ApproachId,
}

stored! {
    /// For each node of `Expansion::top`, the stops whose climb reaches it, nearest first.
    pub struct Buckets {
        pub to_stops: Lists<NodeId, Link>,
        pub from_stops: Lists<NodeId, Link>,
    }
}

stored! {
    /// Transfers between two different stops, which are nodes of `Expansion::top`.
    pub struct StopShortcuts {
        pub outgoing: Lists<NodeId, Link>,
        pub incoming: Lists<NodeId, Link>,
        /// Longer transfers have no shortcut, and are left to the query. `NEVER` if all have one.
        pub longest: Secs,
    }
}

record! {
    /// A change from one call to the first run that can be caught at another.
    pub struct Change {
        /// The [`time_of_day_bit`] of the start of each run that needs it. The same change can be made from any
        /// other run, so a bit that is set needlessly costs time only.
        pub when: u64,
        pub to: CallId,
        /// The transfer and the boarding buffer.
        pub secs: Secs,
    }
}

const SLOT: Secs = DAY / 64;

/// One of 64 bits, by the time of day.
#[inline(always)]
pub fn time_of_day_bit(time: Time) -> u64 {
    1 << (time.rem_euclid(DAY) / SLOT)
}

/// The bits of all times from `first` to `last`, which are not negative.
#[inline(always)]
pub fn time_of_day_bits(first: Time, last: Time) -> u64 {
    let (first, last) = ((first / SLOT) as u32, (last / SLOT) as u32);
    (u64::MAX >> 63u32.saturating_sub(last - first)).rotate_left(first)
}

record! {
    /// The edges between a node and one above it. A missing direction takes `NEVER`.
    pub struct TwoWayLink {
        pub node: NodeId,
        pub down: Secs,
        pub up: Secs,
    }
}

record! {
    pub struct Boarding {
        /// The [`time_of_day_bit`] of each moment by which a traveller must be at the stop.
        pub deadlines: u64,
        pub call: CallId,
        pub buffer: Secs,
    }
}

record! {
    /// Calls at one stop whose routes come from the same stop and go on to the same stop.
    ///
    /// A traveller who can be here at time `t` need not board here when they can be at `previous`
    /// before `t - previous_lead`, or at `next` by `t + next_lag`: they catch the same runs there.
    /// Where that does not apply, the stop names itself, with a margin that cannot be met.
    pub struct Approach {
        pub stop: NodeId,
        pub previous: NodeId,
        pub previous_lead: Secs,
        pub next: NodeId,
        pub next_lag: Secs,
    }
}

stored! {
    pub struct EventShortcuts {
        /// The changes from each call, quickest first. Those within one stop are among them.
        pub changes: Lists<CallId, Change>,
        pub approaches: Lists<NodeId, Approach>,
        pub boardings: Lists<ApproachId, Boarding>,
        /// The links of `Expansion::top` that first and last transfers need.
        pub descent: Lists<NodeId, TwoWayLink>,
        /// As in [`StopShortcuts`].
        pub longest: Secs,
    }
}

pub struct Shortcuts {
    pub stops: StopShortcuts,
    pub events: EventShortcuts,
}

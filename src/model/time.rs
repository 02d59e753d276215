//! Time inside the model: whole seconds, without zones or dates.

/// An instant, in seconds since 00:00 on the first built date. Can be negative.
pub type Time = i32;

/// A duration in seconds.
pub type Secs = i32;

/// An unreachable instant, or the duration of an impossible move. Two of them add without overflow.
pub const NEVER: i32 = i32::MAX / 2;

pub const DAY: Secs = 86_400;

/// The most that `max_journey_h` can be: a shortcut label holds 20 bits of time.
pub const MAX_JOURNEY_LIMIT: Secs = 10 * DAY;

//! What the library exports of this module.

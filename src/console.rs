//! Progress and messages on a terminal or in a log.

//! The one error type: a message for a person, and whether the request or the world was at fault.

use std::fmt::Display;
use std::path::Path;

/// The result of anything that can fail in Velohop.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Whose fault an [`Error`] is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The arguments, the request or the configuration are wrong.
    Usage,
    /// Anything else: bad data, a damaged artifact, a failing disk or network.
    Failure,
    /// Nobody's: the call was stopped through its [`Control`](crate::Control).
    Stopped,
}

/// A failure, worded so that it names the file, the place and the remedy.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
    /// The id of the source whose content is at fault.
    culprit: Option<Box<str>>,
}

impl Error {
    pub(crate) fn usage(message: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Usage, message: message.into(), culprit: None }
    }

    pub(crate) fn failure(message: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Failure, message: message.into(), culprit: None }
    }

    pub(crate) fn stopped() -> Self {
        Self { kind: ErrorKind::Stopped, ..Self::failure("it was interrupted") }
    }

    /// "cannot `verb` `path`: `cause`".
    pub(crate) fn io(verb: &str, path: &Path, cause: impl Display) -> Self {
        Self::failure(format!("cannot {verb} {}: {cause}", path.display()))
    }

    /// Says where the error happened, in front of its message.
    pub(crate) fn within(self, place: impl Display) -> Self {
        Self { message: format!("{place}: {}", self.message), ..self }
    }

    /// Puts it down to the source with this id, so that a build can go on without that one.
    pub(crate) fn blaming(self, source: &str) -> Self {
        Self { culprit: Some(source.into()), ..self }
    }

    pub(crate) fn culprit(&self) -> Option<&str> {
        self.culprit.as_deref()
    }

    /// Whose fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The exit status that the binaries give for it.
    pub fn exit_status(&self) -> u8 {
        match self.kind {
            ErrorKind::Usage => 2,
            ErrorKind::Failure | ErrorKind::Stopped => 1,
        }
    }
}

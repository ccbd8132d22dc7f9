//! The engine prints nothing. It tells an observer, who may also stop it.

/// Hears of a run, from any of its threads. `()` hears nothing.
pub trait Observer: Sync {
    /// Something that the user should know.
    fn note(&self, _note: &str) {}

    /// How far the run has come.
    fn progress(&self, _progress: Progress<'_>) {}

    /// Asked many times a second. Once it is true, the run ends with the error [`Cancelled`].
    fn is_cancelled(&self) -> bool {
        false
    }
}

impl Observer for () {}

/// A step of a run.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Progress<'a> {
    /// A part of a file has been read.
    #[non_exhaustive]
    Reading {
        /// The trace's name.
        trace: &'a str,
        /// How many bytes so far.
        bytes: u64,
        /// How many there are; a pipe does not say.
        total: Option<u64>,
    },
    /// No more of a file will be read.
    #[non_exhaustive]
    ReadingDone {
        /// The trace's name.
        trace: &'a str,
    },
    /// Rows have been finished.
    #[non_exhaustive]
    Rows {
        /// How many so far.
        done: u64,
        /// How many there will be, at most.
        total: u64,
    },
}

/// The error of a run that its [`Observer`] stopped.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Cancelled;

impl std::fmt::Display for Cancelled {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("the run was cancelled")
    }
}

impl std::error::Error for Cancelled {}

pub(super) fn go_on(observer: &dyn Observer) -> Result<(), Cancelled> {
    if observer.is_cancelled() { Err(Cancelled) } else { Ok(()) }
}

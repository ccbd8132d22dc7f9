//! Page traces: the compact form that simulations share, and the file formats that lead to it.
//!
//! ```
//! use trace::{Format, ReadOptions};
//!
//! let loaded = trace::read("example", "1,70\n0,12\n0,70\n".as_bytes(), &ReadOptions::default())?;
//! assert_eq!(loaded.format, Format::OpPage);
//! assert_eq!(loaded.trace.requests().len(), 3);
//! assert_eq!(loaded.trace.distinct_pages(), 2);
//! # Ok::<(), trace::Error>(())
//! ```

mod array;
mod builder;
mod error;
mod format;
mod formats;
#[doc(hidden)]
pub mod memory;
mod native;
mod read;
mod request;
#[doc(hidden)]
pub mod spelling;
mod stats;
mod trace;
mod write;

pub use builder::TraceBuilder;
pub use error::Error;
pub use format::Format;
pub use read::{Loaded, ReadOptions, read};
pub use request::{Address, Op, Page, Request};
pub use stats::Popularity;
pub use trace::Trace;
pub use write::{losses, write};

/// Bytes in a page unless the user says otherwise.
pub const DEFAULT_PAGE_SIZE: u64 = 4096;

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
mod census;
mod container;
mod device_name;
mod error;
mod formats;
#[doc(hidden)]
pub mod memory;
mod names;
mod origins;
mod page_table;
mod read;
mod record;
mod request;
mod sampler;
mod sink;
mod sniff;
#[doc(hidden)]
pub mod spelling;
mod split;
mod stats;
mod table;
mod tally;
mod text;
mod trace;
mod units;
mod write;

pub use builder::TraceBuilder;
pub use error::Error;
pub use formats::Format;
pub use read::{Loaded, ReadOptions, read, read_file};
pub use request::{Address, Op, Page, Request};
pub use stats::Popularity;
pub use trace::Trace;
pub use write::{losses, write};

/// The stages on their own, for the other crates of the workspace.
#[doc(hidden)]
pub mod stages {
    pub use crate::origins::Origins;
    pub use crate::read::{Collector, Contents, Input, Met, Ready, Summary, is_aside};
    pub use crate::request::{PageRequest, Trim};
    pub use crate::sampler::{Sampler, Whole};
    pub use crate::sink::{Sink, take_all};
    pub use crate::sniff::{Likeness, Refusal};
    pub use crate::split::Splitter;
    pub use crate::write::write_requests;
}

/// Bytes in a page unless the user says otherwise.
pub const DEFAULT_PAGE_SIZE: u64 = 4096;

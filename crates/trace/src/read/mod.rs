//! From bytes to a trace: unpack, decode, detect, parse.

mod detect;
pub(crate) mod fields;
mod lines;
pub(crate) mod roles;
pub(crate) mod sink;
pub(crate) mod source;
pub(crate) mod text;
pub(crate) mod values;

use std::io::Read;

use crate::formats::{self, oracle_general};
use crate::{DEFAULT_PAGE_SIZE, Error, Format, Trace, native};
use roles::Mapping;
use sink::{MAX_REQUEST_BYTES, Sink};
use source::Source;

/// How to read a trace. The default detects the format and reads everything.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format, or `None` to detect it.
    pub format: Option<Format>,
    /// Bytes in a page. `None` means what a native trace records, or else 4096.
    pub page_size: Option<u64>,
    /// Stop after this many page requests.
    pub limit: Option<u64>,
    /// Drop and count bad records instead of failing.
    pub skip_bad: bool,
    /// For `csv`: which column plays which role, as in `page=blk,op=kind`.
    pub columns: Option<String>,
}

/// A trace, and what was met while reading it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The requests.
    pub trace: Trace,
    /// The format that was given or detected.
    pub format: Format,
    /// Records that are not reads or writes: trims, syncs, marks, requests of no length.
    pub skipped_records: u64,
    /// Bad records dropped under [`ReadOptions::skip_bad`].
    pub bad_records: u64,
    /// What the user should know about how the file was taken.
    pub notes: Vec<String>,
}

/// Reads a trace from `input`, which may be compressed with gzip or zstd. Errors call it `name`.
pub fn read(name: &str, input: impl Read, options: &ReadOptions) -> Result<Loaded, Error> {
    let mapping = validate(options)?;
    let in_file = |cause: String| Error::file(name, cause);
    let mut source = Source::new(input).decompressed().map_err(in_file)?;
    let given = options.format.or(options.columns.as_ref().map(|_| Format::Csv));
    let binary = detect::binary(source.peek(detect::BINARY_SAMPLE).map_err(in_file)?);
    let mut sink = Sink::new(options);
    let format = match (given, binary) {
        (Some(Format::Native), _) | (None, Some(Format::Native)) => {
            return read_native(&mut source, options).map_err(in_file);
        }
        (Some(Format::OracleGeneral), None)
        | (None | Some(Format::OracleGeneral), Some(Format::OracleGeneral)) => {
            oracle_general::read(&mut source, &mut sink).map_err(in_file)?;
            Format::OracleGeneral
        }
        (Some(given), Some(found)) => {
            return Err(in_file(format!(
                "this is a binary trace in the format {found}, not {given}"
            )));
        }
        _ => {
            let mut source = source.decoded().map_err(in_file)?;
            let format = given.map_or_else(|| detect::text(name, &mut source), Ok)?;
            text::parse(name, &mut source, &mut *formats::parser(format, &mapping), &mut sink)?;
            format
        }
    };
    sink.finish(format).map_err(in_file)
}

fn validate(options: &ReadOptions) -> Result<Mapping, Error> {
    let refuse = |message: &str| Err(Error::Option(message.into()));
    if !(1..=MAX_REQUEST_BYTES).contains(&options.page_size.unwrap_or(DEFAULT_PAGE_SIZE)) {
        return refuse("the page size must be from 1 byte to 1 GiB");
    }
    if options.limit == Some(0) {
        return refuse("the limit must be at least 1 request");
    }
    match &options.columns {
        Some(_) if options.format.is_some_and(|format| format != Format::Csv) => {
            refuse("columns can be mapped only in the csv format")
        }
        Some(columns) => Mapping::parse(columns).map_err(Error::Option),
        None => Ok(Mapping::default()),
    }
}

fn read_native(source: &mut Source, options: &ReadOptions) -> Result<Loaded, String> {
    let trace = native::read(source)?;
    if let Some(asked) = options.page_size.filter(|&asked| asked != trace.page_size()) {
        return Err(format!(
            "this native trace is already cut into pages of {} bytes, not {asked}; convert the \
             original again with that page size",
            trace.page_size()
        ));
    }
    Ok(Loaded {
        trace: trace.truncated(options.limit.unwrap_or(u64::MAX)),
        format: Format::Native,
        skipped_records: 0,
        bad_records: 0,
        notes: Vec::new(),
    })
}

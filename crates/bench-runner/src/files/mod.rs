//! Reading the JSON files that users write, and writing files safely.

pub(crate) mod contents;
mod draft;
pub(crate) mod input;
pub(crate) mod output;

pub(crate) use draft::remove_drafts;

//! Reading the JSON files that users write, and writing files safely.

pub(crate) mod input;
pub(crate) mod output;

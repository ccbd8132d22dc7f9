//! The readers and writers, on the samples and on untidy, bad and random input.

mod bad_input;
mod detection;
mod fixtures;
mod properties;
mod samples;
mod tables;
mod untidy;

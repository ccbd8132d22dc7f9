//! Policies that see the future.

pub(crate) mod opt;
mod time_set;

pub(crate) fn entries() -> Vec<crate::Entry> {
    vec![opt::entry()]
}

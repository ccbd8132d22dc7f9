//! The order in which LFU and FBR give up pages.

/// The lowest count comes first, and among equals the least recent.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    pub(super) count: u32,
    pub(super) last_request: u32,
}

//! The containers that policies share. All are sized once, and never hash or allocate afterwards.

mod heap;
mod links;
mod lists;
mod page_map;
mod queue;
mod ranked_stack;

pub(crate) use heap::Heap;
pub(crate) use links::Links;
pub use lists::Lists;
pub use page_map::PageMap;
pub(crate) use queue::Queue;
pub(crate) use ranked_stack::RankedStack;

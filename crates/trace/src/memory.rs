//! Refuses work that cannot fit in memory before the system kills it. Internal to the workspace.

use crate::Error;

const MIB: u64 = 1 << 20;
/// Asking the system costs more than a small allocation is worth.
const ALWAYS_FITS: u64 = 64 * MIB;

/// Fails, naming `what`, unless `bytes` more can be had.
pub fn ensure(what: &str, bytes: u64) -> Result<(), Error> {
    if bytes <= ALWAYS_FITS {
        return Ok(());
    }
    let refuse = |reason: String| {
        let needed = bytes.div_ceil(MIB);
        Err(Error::Limit(format!("{what} does not fit in memory: it needs {needed} MiB, {reason}")))
    };
    if let Some(available) = available().filter(|&available| bytes > available) {
        return refuse(format!("and {} MiB are available", available / MIB));
    }
    // A limit on address space shows only when one asks. The pages are never touched.
    let mut probe = Vec::<u8>::new();
    let granted = usize::try_from(bytes).is_ok_and(|bytes| probe.try_reserve_exact(bytes).is_ok());
    std::hint::black_box(&probe);
    if granted { Ok(()) } else { refuse("which the system refuses".into()) }
}

fn available() -> Option<u64> {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    if system.total_memory() == 0 {
        return None;
    }
    let machine = system.available_memory() + system.free_swap();
    // A container's "free" figure counts the page cache as used, so go by what is resident.
    let container =
        system.cgroup_limits().map(|group| group.total_memory.saturating_sub(group.rss));
    Some(container.map_or(machine, |container| container.min(machine)))
}

//! A policy of one's own, swept beside the built-in ones.
//!
//! `cargo run --release --example own_policy` runs a small comparison. With arguments, it is the
//! whole `flashsweep` command with one more policy.

use std::process::ExitCode;

use bench_runner::Experiment;
use bench_runner::policies::{
    Access, Entry, Family, Frames, ListView, Lists, Page, Param, Policy, Registry, Setup,
};
use bench_runner::report::Report;

const PROBATION: usize = 0;
const PROTECTED: usize = 1;

/// Segmented LRU: a page is protected from its first hit, until newer hits push it out.
struct Slru {
    lists: Lists<2>,
    protected_size: usize,
}

impl Slru {
    fn new(setup: &Setup) -> Self {
        // One frame is always on probation, so that there is a victim.
        let protected_size = setup.share("protected").min(setup.size() - 1);
        Self { lists: Lists::new(setup.pages()), protected_size }
    }
}

impl Policy for Slru {
    fn hit(&mut self, access: Access, _: &Frames) {
        self.lists.append(PROTECTED, access.page);
        if self.lists.len(PROTECTED) > self.protected_size {
            let demoted = self.lists.pop_oldest(PROTECTED);
            self.lists.append(PROBATION, demoted);
        }
    }

    fn admit(&mut self, access: Access, _: &Frames) {
        self.lists.append(PROBATION, access.page);
    }

    fn evict(&mut self, _incoming: Access, _: &Frames) -> Page {
        self.lists.pop_oldest(PROBATION)
    }

    fn lists(&self) -> Vec<ListView> {
        self.lists.views(["probation", "protected"]).into()
    }
}

fn main() -> anyhow::Result<ExitCode> {
    let mut registry = Registry::built_in();
    registry.register(
        Entry::new("slru", Family::Classic, Slru::new)
            .summary("LRU with a protected segment for pages that were hit")
            .param(Param::share("protected", "80%", "the length of the protected segment")),
    )?;
    if std::env::args_os().len() > 1 {
        return Ok(bench_runner::main(&registry));
    }
    let policies = ["lru", "arc", "ccf-lru", "slru:protected=50%/80%"];
    let results = Experiment::new(&["zipf"], &policies, &["1%", "10%"]).run(&registry)?;
    print!("{}", Report::new(&results, None)?.terminal());
    Ok(ExitCode::SUCCESS)
}

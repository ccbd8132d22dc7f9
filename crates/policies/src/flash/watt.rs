//! WATT: estimate each page's request and write frequencies from short logs of timestamps, and
//! evict the least valuable page of a random sample.

use rand::Rng;
use rand_chacha::ChaCha8Rng;

use crate::structures::PageMap;
use crate::{Access, Entry, Family, Frames, ListView, Page, Param, Policy, Setup, Standing};

pub(super) fn entry() -> Entry {
    Entry::new("watt", Family::Flash, Watt::new)
        .summary("Samples pages, and evicts the one least often requested and written")
        .source(Standing::Described, "Vöhringer and Leis, VLDB 2023")
        .param(Param::integer("sample", "8", 1..=1024, "pages compared for each eviction"))
        .param(Param::real("write_weight", "4", 0.0..=1e6, "the worth of writes against requests"))
}

/// One recent request says little, so it is marked down.
const NEWEST_WEIGHT: f32 = 0.1;

/// The latest distinct epochs, newest first. Epochs count from 1, and 0 is an empty place.
#[derive(Clone, Copy)]
struct Log<const N: usize>([u32; N]);

impl<const N: usize> Log<N> {
    fn record(&mut self, epoch: u32) {
        if self.0[0] != epoch {
            self.0.copy_within(..N - 1, 1);
            self.0[0] = epoch;
        }
    }

    fn worth(&self, now: u32) -> f32 {
        let frequency = |at: usize| {
            let weight = if at == 0 { NEWEST_WEIGHT } else { at as f32 + 1.0 };
            if self.0[at] == 0 { 0.0 } else { weight / (now - self.0[at] + 1) as f32 }
        };
        (0..N).map(frequency).fold(0.0, f32::max).min(1.0)
    }
}

struct Frame {
    page: Page,
    requests: Log<8>,
    writes: Log<4>,
}

struct Watt {
    frames: Vec<Frame>,
    frame_of: PageMap<u32>,
    epoch: u32,
    faults_per_epoch: usize,
    faults_in_epoch: usize,
    sample: u64,
    write_weight: f32,
    rng: ChaCha8Rng,
}

impl Watt {
    fn new(setup: &Setup) -> Self {
        Self {
            frames: Vec::with_capacity(setup.most_resident()),
            frame_of: PageMap::new(setup.pages(), 0),
            epoch: 1,
            faults_per_epoch: (setup.size() / 4).max(1),
            faults_in_epoch: 0,
            sample: setup.integer("sample"),
            write_weight: setup.real("write_weight") as f32,
            rng: setup.rng(),
        }
    }

    fn worth(&self, frame: usize) -> f32 {
        let Frame { requests, writes, .. } = &self.frames[frame];
        requests.worth(self.epoch) + self.write_weight * writes.worth(self.epoch)
    }
}

impl Policy for Watt {
    fn hit(&mut self, access: Access, _: &Frames) {
        let frame = &mut self.frames[self.frame_of[access.page] as usize];
        frame.requests.record(self.epoch);
        if access.is_write {
            frame.writes.record(self.epoch);
        }
    }

    fn admit(&mut self, access: Access, frames: &Frames) {
        self.frame_of[access.page] = self.frames.len() as u32;
        self.frames.push(Frame { page: access.page, requests: Log([0; 8]), writes: Log([0; 4]) });
        self.hit(access, frames);
        self.faults_in_epoch += 1;
        if self.faults_in_epoch == self.faults_per_epoch {
            self.faults_in_epoch = 0;
            self.epoch += 1;
        }
    }

    fn evict(&mut self, _: Access, _: &Frames) -> Page {
        let (mut lowest, mut lowest_worth) = (0, f32::INFINITY);
        for _ in 0..self.sample {
            let frame = self.rng.random_range(0..self.frames.len() as u32) as usize;
            let worth = self.worth(frame);
            if worth < lowest_worth {
                (lowest, lowest_worth) = (frame, worth);
            }
        }
        let victim = self.frames.swap_remove(lowest).page;
        if let Some(moved) = self.frames.get(lowest) {
            self.frame_of[moved.page] = lowest as u32;
        }
        victim
    }

    fn prefetch(&self, page: Page) {
        self.frame_of.prefetch(page);
    }

    fn lists(&self) -> Vec<ListView> {
        let pages = self.frames.iter().map(|frame| frame.page);
        vec![
            ListView::new("frames", pages)
                .note(|page| format!("{:.2}", self.worth(self.frame_of[page] as usize))),
        ]
    }
}

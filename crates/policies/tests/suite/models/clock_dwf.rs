//! CLOCK-DWF, which serves every write in DRAM.

use std::collections::BTreeMap;

use super::buffer::Buffer;
use super::clocks::Clock;
use super::list::List;
use super::memory::{Memory, Tier};
use super::{Case, Outcome};

pub(crate) fn clock_dwf(case: &Case) -> Outcome {
    let mut dwf = ClockDwf {
        expiration: case.number("expiration"),
        buffer: Buffer::new(case),
        memory: Memory::new(case),
        pcm: Clock::default(),
        dram: List::default(),
        habits: BTreeMap::new(),
        threshold: 0.0,
    };
    for request in case.requests {
        let access = dwf.buffer.access(request);
        match (access.hit, access.write) {
            (false, false) => dwf.read_fault(access.page),
            (false, true) => dwf.write_fault(access.page),
            (true, false) => dwf.read_hit(access.page),
            (true, true) => dwf.write_hit(access.page),
        }
        assert!(
            !access.write || dwf.memory.tier(access.page) == Tier::Dram,
            "a write would be served in PCM"
        );
        dwf.memory.serve(access);
    }
    dwf.memory.outcome(dwf.buffer)
}

/// How a DRAM page has been written since it came there.
#[derive(Default)]
struct Habit {
    written: bool,
    frequency: u64,
    laps: u64,
}

struct ClockDwf {
    expiration: u64,
    buffer: Buffer,
    memory: Memory,
    pcm: Clock,
    dram: List,
    habits: BTreeMap<u64, Habit>,
    threshold: f64,
}

impl ClockDwf {
    fn read_fault(&mut self, page: u64) {
        self.enter_pcm(page);
        self.memory.load(page, Tier::Pcm);
    }

    fn write_fault(&mut self, page: u64) {
        self.enter_dram(page);
        self.memory.load(page, Tier::Dram);
    }

    fn read_hit(&mut self, page: u64) {
        if self.memory.tier(page) == Tier::Pcm {
            self.pcm.bits.insert(page);
        }
    }

    fn write_hit(&mut self, page: u64) {
        if self.memory.tier(page) == Tier::Pcm {
            self.pcm.queue.remove(page);
            self.memory.free(page);
            self.enter_dram(page);
            self.memory.migrate(page, Tier::Dram);
        }
        self.habits.get_mut(&page).unwrap().written = true;
    }

    /// Makes room and queues the page. The caller counts it as a load or a migration.
    fn enter_pcm(&mut self, page: u64) {
        if self.memory.is_full(Tier::Pcm) {
            let victim = self.pcm.take_victim();
            self.memory.free(victim);
            self.buffer.evict(victim);
        }
        self.pcm.queue.append(page);
        self.pcm.bits.remove(&page);
    }

    /// As `enter_pcm`, but room is made by a migration.
    fn enter_dram(&mut self, page: u64) {
        if self.memory.is_full(Tier::Dram) {
            let migrant = self.run_dram_hand();
            self.enter_pcm(migrant);
            self.memory.migrate(migrant, Tier::Pcm);
        }
        self.dram.append(page);
        self.habits.insert(page, Habit::default());
    }

    /// Returns the page that must leave DRAM.
    fn run_dram_hand(&mut self) -> u64 {
        let frames = self.memory.frames(Tier::Dram) as f64;
        loop {
            let page = self.dram.take_oldest();
            let habit = self.habits.get_mut(&page).unwrap();
            if habit.written {
                habit.written = false;
                habit.frequency += 1;
                habit.laps = 0;
            } else {
                let frequency = habit.frequency as f64;
                self.threshold = (self.threshold * (frames - 1.0) + frequency) / frames;
                if frequency <= self.threshold || habit.laps >= self.expiration {
                    return page;
                }
                habit.laps += 1;
            }
            self.dram.append(page);
        }
    }
}

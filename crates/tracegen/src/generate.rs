//! Runs a description's phases into a trace.

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use trace::{Trace, TraceBuilder, memory};

use crate::sampler::Sampler;
use crate::{Error, Workload};

impl Workload {
    /// The trace for `seed`. The page size changes no request; the trace only carries it.
    pub fn generate(&self, seed: u64, page_size: u64) -> Result<Trace, Error> {
        self.validate()?;
        let mut builder = TraceBuilder::with_page_size(page_size);
        builder.reserve(self.requests)?;
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        rng.set_stream(self.stream);

        let (rounds, phases) = self.phases();
        let samplers = phases.iter().map(|phase| Sampler::new(phase, self));
        let mut samplers = samplers.collect::<Result<Vec<_>, _>>()?;
        let renumbering = self.renumbering(&mut rng)?;
        let round_weight: f64 = phases.iter().map(|phase| phase.weight).sum();
        let mut drawn = 0;
        for round in 0..rounds {
            let mut weight_so_far = 0.0;
            for (phase, sampler) in phases.iter().zip(&mut samplers) {
                // Turns end at rounded running totals, so rounding never adds up.
                weight_so_far += phase.weight;
                let progress = (round as f64 + weight_so_far / round_weight) / rounds as f64;
                let turn_end = (progress * self.requests as f64).round() as u64;
                sampler.begin_turn();
                while drawn < turn_end {
                    let (page, op) = sampler.draw(&mut rng);
                    builder.push(renumbering.get(page as usize).map_or(page, |&n| n.into()), op)?;
                    drawn += 1;
                }
            }
        }
        Ok(builder.finish())
    }

    /// Each page's number after shuffling; empty if pages keep their numbers.
    fn renumbering(&self, rng: &mut ChaCha8Rng) -> Result<Vec<u32>, Error> {
        if !self.shuffle {
            return Ok(Vec::new());
        }
        memory::ensure(&format!("a shuffle of {} pages", self.pages), self.pages * 4)?;
        let mut numbers: Vec<u32> = (0..self.pages as u32).collect();
        numbers.shuffle(rng);
        Ok(numbers)
    }
}

//! How the waits of one class have gone: at each age, the events and the ticks spent waiting.

use super::ages::{Ages, BUCKETS, ByAge};

/// Events per tick are the hazard.
#[derive(Clone, Default)]
pub(super) struct Evidence {
    pub(super) events: ByAge,
    pub(super) ticks: ByAge,
}

/// The waits whose last tick so far lies in one bucket. Whole numbers lose nothing in long sums.
#[derive(Clone, Copy, Default)]
struct Stops {
    count: i32,
    events: i32,
    total_age: i64,
}

#[derive(Clone, Default)]
pub(super) struct Waits {
    pub(super) evidence: Evidence,
    /// Since the last lesson, less those that were waiting then, whose ticks are in the evidence.
    ended: [Stops; BUCKETS],
    /// These two are of this lesson.
    pub(super) is_waited_in: bool,
    waiting: [Stops; BUCKETS],
}

impl Waits {
    #[inline(always)]
    pub(super) fn end(&mut self, ages: Ages, age: u32, is_event: bool) {
        add(&mut self.ended, ages, age, is_event);
    }

    /// Without those still waiting, only short waits would ever be seen.
    #[inline(always)]
    pub(super) fn count_waiting(&mut self, ages: Ages, age: u32) {
        self.is_waited_in = true;
        add(&mut self.waiting, ages, age, false);
    }

    /// Fades the evidence to the share `kept`, and adds what has happened since the last lesson,
    /// times `weight`.
    pub(super) fn settle(&mut self, starts: &[i64; BUCKETS + 1], kept: f32, weight: f32) {
        // What fades far is dropped, as subnormal numbers are slow.
        let fade = |old: f32| if old < 1e-6 { 0.0 } else { old * kept };
        let Evidence { events, ticks } = &mut self.evidence;
        (*events, *ticks) = (events.map(fade), ticks.map(fade));
        // A wait spent all of the buckets before its last, and a part of that.
        let mut passed = 0;
        for at in (0..BUCKETS).rev() {
            let Stops { count, total_age, .. } = std::mem::take(&mut self.waiting[at]);
            let ended = std::mem::replace(
                &mut self.ended[at],
                Stops { count: -count, events: 0, total_age: -total_age },
            );
            let stopped = i64::from(ended.count + count);
            let in_part = ended.total_age + total_age - stopped * starts[at];
            ticks[at] += weight * (in_part + passed * (starts[at + 1] - starts[at])) as f32;
            events[at] += weight * ended.events as f32;
            passed += stopped;
        }
    }
}

/// A wait of no ticks faced no eviction, and tells nothing.
#[inline(always)]
fn add(stops: &mut [Stops; BUCKETS], ages: Ages, age: u32, is_event: bool) {
    if age > 0 {
        let stops = &mut stops[ages.bucket(age - 1)];
        stops.count = stops.count.wrapping_add(1);
        stops.events = stops.events.wrapping_add(is_event.into());
        stops.total_age = stops.total_age.wrapping_add(age.into());
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    /// The model visits every open wait at every tick.
    #[test]
    fn the_evidence_equals_a_count_tick_by_tick() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for ages in [Ages::new(1), Ages::new(600)] {
            let starts = std::array::from_fn(|at| ages.start(at) as i64);
            let (mut waits, mut open) = (Waits::default(), [0_u32; 20]);
            let (mut model, mut term) = (Evidence::default(), Evidence::default());
            for now in 1..3000 {
                for (page, age) in open.iter_mut().enumerate() {
                    let at = starts.iter().rposition(|&start| start <= (*age).into()).unwrap();
                    term.ticks[at] += 1.0;
                    *age += 1;
                    if rng.random_range(0..=page * page) == 0 {
                        let is_event = rng.random_bool(0.7);
                        term.events[at] += f32::from(is_event);
                        waits.end(ages, std::mem::take(age), is_event);
                    }
                }
                if now % 170 == 0 {
                    open.iter().for_each(|&age| waits.count_waiting(ages, age));
                    waits.settle(&starts, 0.5, 0.25);
                    let Evidence { events, ticks } = std::mem::take(&mut term);
                    model.events =
                        std::array::from_fn(|at| model.events[at] / 2.0 + events[at] / 4.0);
                    model.ticks = std::array::from_fn(|at| model.ticks[at] / 2.0 + ticks[at] / 4.0);
                    assert_eq!(
                        (waits.evidence.events, waits.evidence.ticks),
                        (model.events, model.ticks)
                    );
                }
            }
        }
    }
}

//! Tells the text formats, by letting each try the start of the file.

use super::attempt::Attempt;
use super::refusal::{self, Refusal};
use super::{Given, Method, Reading};
use crate::container::Stream;
use crate::formats::entry::Evidence;
use crate::text::sample::Sample;
use crate::{Error, Format};

/// The larger samples are read only if the smaller ones leave the format open.
const SAMPLE_BYTES: [usize; 3] = [16 << 10, 256 << 10, 4 << 20];

/// What a sample says, and whether a longer one might say more.
struct Outcome {
    reading: Result<Reading, Refusal>,
    more_may_help: bool,
}

pub(super) fn sniff(name: &str, stream: &mut Stream, given: &Given) -> Result<Reading, Refusal> {
    let mut lengths = SAMPLE_BYTES.into_iter().peekable();
    let reading = loop {
        let len = lengths.next().unwrap_or_default();
        let head = stream.peek(len).map_err(|cause| Refusal::trace(Error::file(name, cause)))?;
        let is_whole_file = head.len() < len;
        let sample = Sample::new(name, head, is_whole_file);
        let outcome = match given.format.and_then(|format| Attempt::new(format, &sample, given)) {
            Some(attempt) => as_given(attempt, &sample),
            None => detect(&sample, given),
        };
        // Only `op-page` has records that are whole though their line is not.
        let is_op_page = outcome.reading.as_ref().is_ok_and(|found| found.format == Format::OpPage);
        let is_too_short = !sample.has_enough_rows() && !is_op_page;
        if is_whole_file || !(outcome.more_may_help || is_too_short) || lengths.peek().is_none() {
            break outcome.reading?;
        }
    };
    if let Method::Text(body) = &reading.method {
        stream.skip(body.start);
    }
    Ok(reading)
}

fn as_given(attempt: Result<Attempt, Error>, sample: &Sample) -> Outcome {
    let has_records = attempt.as_ref().map_or(sample.rows.len() > 1, |a| a.good + a.bad > 0);
    let reading = attempt.map(|attempt| attempt.into_reading(sample));
    Outcome {
        reading: reading.map_err(|error| Refusal::unfit(error, sample)),
        more_may_help: !has_records,
    }
}

fn detect(sample: &Sample, given: &Given) -> Outcome {
    let (header, table) = Attempt::any_table(sample, given);
    let (header, table) = header.map(|line| (&*line.text, table)).unzip();
    let others = Format::ALL.iter().filter(|&&format| format != Format::Csv);
    let mut attempts: Vec<_> =
        others.filter_map(|&format| Attempt::new(format, sample, given)?.ok()).collect();
    attempts.retain(|attempt| attempt.evidence != Evidence::Absent);

    let best = best_fits(&attempts, header);
    let table_fit = table.iter().flatten().map(Attempt::fit).fold(0.0, f64::max);
    let is_sure = |at: usize| attempts[at].evidence == Evidence::Positive;
    let settled = |reading| Outcome { reading, more_may_help: false };
    match (&best[..], table) {
        // Under a lone `page`, a word among numbers is rather damage than an id.
        (&[at], _)
            if is_sure(at)
                && (attempts[at].fit() >= table_fit || attempts[at].format == Format::Pages) =>
        {
            settled(Ok(attempts.swap_remove(at).into_reading(sample)))
        }
        (_, Some(table)) if best.iter().all(|&at| is_sure(at)) => settled(
            table
                .map(|table| Reading { misfit: None, ..table.into_reading(sample) })
                .map_err(Refusal::trace),
        ),
        ([], _) => Outcome {
            reading: Err(refusal::no_fit(sample, &attempts)),
            more_may_help: attempts.iter().all(|attempt| attempt.good == 0),
        },
        (_, table) => {
            // Among bare numbers, that one reading fails proves nothing, as the file may be damaged.
            let has_doubt = !best.iter().all(|&at| is_sure(at));
            let is_candidate = |&(at, attempt): &(usize, &Attempt)| {
                best.contains(&at)
                    || (has_doubt && !is_sure(at) && attempt.width() == attempts[best[0]].width())
            };
            let candidates: Vec<_> = attempts
                .iter()
                .enumerate()
                .filter(is_candidate)
                .map(|(_, attempt)| attempt)
                .collect();
            Outcome {
                reading: Err(refusal::ambiguous(sample, &candidates, table.is_some())),
                more_may_help: !has_doubt,
            }
        }
    }
}

/// The positions of the attempts that fit best. A format's own header outranks the shape of the rows.
fn best_fits(attempts: &[Attempt], table_header: Option<&[u8]>) -> Vec<usize> {
    let mut best: Vec<_> = (0..attempts.len())
        .filter(|&at| {
            attempts[at].mostly_fits() && attempts[at].contradiction(table_header).is_none()
        })
        .collect();
    let mut keep_highest = |score: fn(&Attempt) -> f64| {
        let highest = best.iter().map(|&at| score(&attempts[at])).fold(0.0, f64::max);
        best.retain(|&at| score(&attempts[at]) == highest);
    };
    keep_highest(|attempt| attempt.has_own_header.into());
    keep_highest(Attempt::fit);
    best
}

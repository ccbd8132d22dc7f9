//! Notes and progress bars, on standard error. Bars show only on a terminal.

use std::io::{self, Write};

use indicatif::{MultiProgress, ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use report::parts::plain;

pub(crate) struct Console {
    bars: MultiProgress,
    is_silent: bool,
}

impl Console {
    pub(crate) fn stderr() -> Self {
        Self { bars: MultiProgress::new(), is_silent: false }
    }

    pub(crate) fn silent() -> Self {
        Self {
            bars: MultiProgress::with_draw_target(ProgressDrawTarget::hidden()),
            is_silent: true,
        }
    }

    pub(crate) fn note(&self, note: &str) {
        if !self.is_silent {
            // With standard error closed there is nobody left to tell.
            self.bars.suspend(|| _ = writeln!(io::stderr(), "{}", plain(note)));
        }
    }

    pub(crate) fn runs_bar(&self, runs: u64) -> ProgressBar {
        self.bar(Some(runs), "{wide_bar} {human_pos}/{human_len} runs, {eta} left")
    }

    /// A pipe has no length.
    pub(crate) fn loading_bar(&self, name: &str, bytes: Option<u64>) -> ProgressBar {
        let template = if bytes.is_some() {
            "{wide_bar} {bytes}/{total_bytes} of {msg}"
        } else {
            "{bytes} of {msg}"
        };
        self.bar(bytes, template).with_message(plain(name))
    }

    fn bar(&self, length: Option<u64>, template: &str) -> ProgressBar {
        let style = ProgressStyle::with_template(template).expect("the template is valid");
        let bar = ProgressBar::with_draw_target(length, ProgressDrawTarget::hidden());
        self.bars.add(bar.with_style(style).with_finish(ProgressFinish::AndClear))
    }
}

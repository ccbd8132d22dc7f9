//! Text fitted to the width of a terminal. Words wrap, a table that is still too wide continues
//! below, and a number is never cut.

use std::borrow::Cow;
use std::io::{self, IsTerminal};

use terminal_size::{Height, Width, terminal_size_of};
use textwrap::core::display_width;
use textwrap::{Options, WordSplitter};

use crate::table::Table;

const GAP: usize = 2;
/// Wrapping a column of words tighter than this reads worse than continuing below.
const NARROWEST_WORDS: usize = 16;

/// Of standard output. A file or a pipe has no limit.
pub(crate) fn terminal_width() -> usize {
    stated_or(terminal_size_of(io::stdout())).unwrap_or(usize::MAX)
}

/// Of standard error. None for a file or a pipe, where a note is one line.
pub fn width_for_notes() -> Option<usize> {
    stated_or(terminal_size_of(io::stderr())).filter(|_| io::stderr().is_terminal())
}

/// `COLUMNS`, or else the terminal's own width.
fn stated_or(measured: Option<(Width, Height)>) -> Option<usize> {
    let stated = std::env::var("COLUMNS").ok().and_then(|text| text.trim().parse().ok());
    stated.filter(|&width| width > 0).or(measured.map(|(width, _)| width.0.into()))
}

/// `text` as whole lines that fit the terminal. Lines that continue an indented one are indented.
pub fn wrapped(text: &str) -> String {
    let width = terminal_width();
    let mut wrapped = String::new();
    for line in text.lines() {
        let words = line.trim_start_matches(' ');
        let indent = &line[..line.len() - words.len()];
        for part in wrap(words, width.saturating_sub(indent.len()).max(1)) {
            wrapped.extend([indent, &part, "\n"]);
        }
    }
    wrapped
}

fn wrap(text: &str, width: usize) -> Vec<Cow<'_, str>> {
    if display_width(text) <= width {
        return text.split('\n').map(Cow::Borrowed).collect();
    }
    let options = Options::new(width).word_splitter(WordSplitter::NoHyphenation);
    textwrap::wrap(text, options.break_words(widest(numbers(text)) <= width))
}

/// The words that start as a number does.
fn numbers(text: &str) -> impl Iterator<Item = &str> {
    let is_number = |word: &&str| {
        word.trim_start_matches(['(', '+', '-']).starts_with(|c: char| c.is_ascii_digit())
    };
    text.split_whitespace().filter(is_number)
}

fn widest<'t>(texts: impl Iterator<Item = &'t str>) -> usize {
    texts.map(display_width).max().unwrap_or(0)
}

#[derive(Clone, Copy)]
struct Column {
    /// Its position in the table.
    at: usize,
    width: usize,
    /// The least that it can be squeezed to.
    narrowest: usize,
    /// The width of its heading's longest line.
    heading: usize,
}

impl Column {
    fn with_whole_heading(self) -> Self {
        Self { narrowest: self.narrowest.max(self.heading), ..self }
    }

    fn measure(table: &Table, at: usize, room: usize) -> Self {
        let cells = || table.rows.iter().filter_map(|row| row.get(at)).map(String::as_str);
        let heading = &table.headings[at];
        let content = widest(cells());
        let heading_line = widest(heading.lines());
        let width = content.max(heading_line);
        let unbroken = if table.is_numeric[at] {
            content
        } else {
            // A very long name is broken rather than left to push all else out.
            let word = widest(cells().flat_map(str::split_whitespace)).min(room / 2);
            word.max(widest(cells().flat_map(numbers))).max(NARROWEST_WORDS.min(room / 4))
        };
        let heading_word = widest(heading.split_whitespace()).min(room / 2);
        Self { at, width, narrowest: unbroken.max(heading_word).min(width), heading: heading_line }
    }
}

/// Appends the headings and rows of `table`.
pub(crate) fn write_table(table: &Table, text: &mut String) {
    let room = terminal_width();
    for (number, mut panel) in panels(table, room).into_iter().enumerate() {
        squeeze(&mut panel, room);
        if number > 0 {
            text.push('\n');
        }
        write_row(table, &panel, &table.headings, text);
        text.extend(["-".repeat(span(&panel, |column| column.width)).as_str(), "\n"]);
        for row in &table.rows {
            write_row(table, &panel, row, text);
        }
    }
}

fn span(columns: &[Column], width: fn(&Column) -> usize) -> usize {
    columns.iter().map(|column| width(column) + GAP).sum::<usize>().saturating_sub(GAP)
}

/// Runs of columns that each fit beside the key columns. Headings wrap only if that saves a panel.
fn panels(table: &Table, room: usize) -> Vec<Vec<Column>> {
    let columns: Vec<_> =
        (0..table.headings.len()).map(|at| Column::measure(table, at, room)).collect();
    let whole: Vec<_> = columns.iter().map(|column| column.with_whole_heading()).collect();
    let tight = split(&columns, table.key_columns, room);
    let roomy = split(&whole, table.key_columns, room);
    let fits = roomy.iter().all(|panel| span(panel, |column| column.narrowest) <= room);
    if fits && roomy.len() <= tight.len() { roomy } else { tight }
}

fn split(columns: &[Column], key_columns: usize, room: usize) -> Vec<Vec<Column>> {
    let (keys, others) = columns.split_at(key_columns.min(columns.len()));
    let mut panels = Vec::new();
    let mut panel = keys.to_vec();
    for &column in others {
        let needed = span(&panel, |column| column.narrowest) + GAP + column.narrowest;
        if needed > room && panel.len() > keys.len() {
            panels.push(std::mem::replace(&mut panel, keys.to_vec()));
        }
        panel.push(column);
    }
    panels.push(panel);
    panels
}

/// Takes from the widest columns until the panel fits.
fn squeeze(panel: &mut [Column], room: usize) {
    while span(panel, |column| column.width) > room {
        let yielding = panel.iter_mut().filter(|column| column.width > column.narrowest);
        let Some(widest) = yielding.max_by_key(|column| column.width) else { return };
        widest.width -= 1;
    }
}

fn write_row(table: &Table, panel: &[Column], row: &[String], text: &mut String) {
    let lines = |column: &Column| wrap(row.get(column.at).map_or("", |cell| cell), column.width);
    let cells: Vec<_> = panel.iter().map(lines).collect();
    for line in 0..cells.iter().map(Vec::len).max().unwrap_or(0) {
        for (column, cell) in panel.iter().zip(&cells) {
            let part = cell.get(line).map_or("", |part| part);
            let padding = column.width.saturating_sub(display_width(part));
            let before = if table.is_numeric[column.at] { padding } else { 0 };
            text.extend(std::iter::repeat_n(' ', before));
            text.push_str(part);
            text.extend(std::iter::repeat_n(' ', padding - before + GAP));
        }
        text.truncate(text.trim_end_matches(' ').len());
        text.push('\n');
    }
}

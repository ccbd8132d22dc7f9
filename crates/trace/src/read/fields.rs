//! Splits a line into fields, however it was saved.

use smallvec::SmallVec;

pub(crate) type Fields<'a> = SmallVec<[&'a [u8]; 16]>;

pub(crate) const fn is_delimiter(byte: u8) -> bool {
    matches!(byte, b',' | b';')
}

/// Bytes that may surround a field without meaning anything. DOS ends files with 0x1a.
pub(crate) const fn is_padding(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'"' | b'\'' | 0x1a)
}

/// What a spreadsheet leaves in a cell whose formula failed.
pub(crate) fn starts_with_cell_error(text: &[u8]) -> bool {
    let errors = ["#N/A", "#DIV/0!", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"];
    errors.iter().any(|error| text.starts_with(error.as_bytes()))
}

/// A failed cell must not pass for a comment, or its record would vanish.
pub(crate) fn starts_comment(text: &[u8]) -> bool {
    text.starts_with(b"#") && !starts_with_cell_error(text)
}

/// Fields for formats whose values never hold a space: any spaces, tabs or quotes separate, with at
/// most one comma or semicolon among them. A word that starts with `#` begins a comment.
pub(crate) fn words(line: &[u8]) -> Fields<'_> {
    let mut fields = Fields::new();
    'line: for cell in line.split(|&byte| is_delimiter(byte)) {
        let before = fields.len();
        for word in cell.split(|&byte| is_padding(byte)).filter(|word| !word.is_empty()) {
            if starts_comment(word) {
                break 'line;
            }
            fields.push(word);
        }
        if fields.len() == before {
            fields.push(b"");
        }
    }
    without_trailing_blanks(fields)
}

/// Fields for tables, where values may hold spaces, split at the line's own delimiter.
pub(crate) fn cells(line: &[u8]) -> Fields<'_> {
    best_split(line).map_or_else(|| words(line), |(_, cells)| cells)
}

pub(crate) fn delimiter_of(line: &[u8]) -> Option<u8> {
    best_split(line).map(|(delimiter, _)| delimiter)
}

/// The delimiter that gives `line` the most cells. A comma loses a tie, as it may be a decimal mark.
fn best_split(line: &[u8]) -> Option<(u8, Fields<'_>)> {
    let present = [b',', b';', b'\t']
        .into_iter()
        .filter(|&delimiter| memchr::memchr(delimiter, line).is_some());
    let splits = present.filter_map(|delimiter| {
        let cells = split(line, delimiter);
        // A tab beside another delimiter is only padding.
        let padding = |cell: &&[u8]| cell.last().is_some_and(|&byte| is_delimiter(byte));
        (cells.len() > 1 && !(delimiter == b'\t' && cells.iter().any(padding)))
            .then_some((delimiter, cells))
    });
    splits.max_by_key(|(_, cells)| cells.len())
}

/// Splits at `delimiter` outside double quotes, and trims each cell.
pub(crate) fn split(line: &[u8], delimiter: u8) -> Fields<'_> {
    let mut quotes = Quotes::new(delimiter);
    without_trailing_blanks(line.split(|&byte| quotes.ends_cell(byte)).map(unquote).collect())
}

/// Whether `line` stops inside a quoted cell.
pub(crate) fn ends_in_quotes(line: &[u8], delimiter: u8) -> bool {
    let mut quotes = Quotes::new(delimiter);
    line.iter().for_each(|&byte| _ = quotes.ends_cell(byte));
    quotes.open
}

/// Follows quoting through a line. A quote in the middle of a bare cell is just a character.
struct Quotes {
    delimiter: u8,
    open: bool,
    may_open: bool,
}

impl Quotes {
    fn new(delimiter: u8) -> Self {
        Self { delimiter, open: false, may_open: true }
    }

    fn ends_cell(&mut self, byte: u8) -> bool {
        let ends = byte == self.delimiter && !self.open;
        if byte == b'"' && self.may_open {
            self.open = !self.open;
        } else if !self.open && byte != b' ' {
            self.may_open = ends;
        }
        ends
    }
}

fn unquote(cell: &[u8]) -> &[u8] {
    match cell.trim_ascii() {
        [b'"', inner @ .., b'"'] | [b'\'', inner @ .., b'\''] => inner.trim_ascii(),
        bare => bare,
    }
}

fn without_trailing_blanks(mut fields: Fields<'_>) -> Fields<'_> {
    while fields.last().is_some_and(|field| field.is_empty()) {
        fields.pop();
    }
    fields
}

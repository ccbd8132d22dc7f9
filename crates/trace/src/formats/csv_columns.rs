//! What a table's header says, and how its rows are read by that.

use crate::Op;
use crate::error::excerpt;
use crate::read::fields::{self, Fields};
use crate::read::roles::{Mapping, Role};
use crate::read::sink::{Extent, Fault, Sink};
use crate::read::values::{self, is_one_of};
use crate::request::WHOLE_PAGE;

const NO_PAGE_DATA: &[&str] = &["trim", "discard", "unmap", "flush", "sync", "fsync"];
const NO_VALUE: &[&str] = &["", "nan", "n/a", "null", "inf"];

/// A column's position and role.
type Column = (usize, Role);

pub(super) struct Columns {
    header: Vec<u8>,
    /// `None` if spaces separate the cells.
    pub(super) delimiter: Option<u8>,
    count: usize,
    place: Column,
    length: Option<Column>,
    op: Option<Column>,
    mask: Option<Column>,
    devices: Vec<usize>,
    /// Whether the page column has had a name, and a number.
    id_kinds: [bool; 2],
}

impl Columns {
    /// A fault is fatal if this is the header but cannot be used, and not if it may be a title.
    pub(super) fn new(header: &[u8], mapping: &Mapping) -> Result<Self, Fault> {
        let lone_name = Role::of_column(header) != Role::Other;
        let mut delimiter = fields::delimiter_of(header);
        if delimiter.is_none() && (lone_name || fields::words(header).len() == 1) {
            delimiter = header.iter().copied().find(|byte| b";\t".contains(byte)).or(Some(b','));
        }
        let names = split(header, delimiter);
        let roles = mapping.roles(&names).map_err(Fault::bad)?;
        let with_role =
            |role: Role| (0..roles.len()).filter(|&at| roles[at] == role).collect::<Vec<_>>();
        let first_of = |wanted: &[Role]| match wanted
            .iter()
            .map(|&role| with_role(role))
            .find(|at| !at.is_empty())
            .as_deref()
        {
            Some(&[first, second, ..]) => Err(Fault::fatal(format!(
                "columns {} and {} of the header mean the same; choose one with --columns",
                first + 1,
                second + 1
            ))),
            found => Ok(found.map(|at| (at[0], roles[at[0]]))),
        };
        let has_any = |wanted: &[Role]| wanted.iter().any(|role| roles.contains(role));
        // Cut at its spaces, a title such as "page trace" would pass for a header.
        let is_title = delimiter.is_none() && has_any(&[Role::Other]) && !has_any(&Role::OPS);
        let Some(place) = (if is_title { None } else { first_of(&Role::PLACES)? }) else {
            return Err(Fault::bad(
                "expected a header with a page, key, offset or lba column; name one with --columns page=NAME",
            ));
        };
        let is_range = matches!(place.1, Role::Offset | Role::Lba);
        Ok(Self {
            header: header.to_vec(),
            delimiter,
            count: delimiter.map_or(names.len(), |d| header.split(|&byte| byte == d).count()),
            place,
            length: if is_range { first_of(&Role::LENGTHS)? } else { None },
            op: first_of(&Role::OPS)?,
            mask: if is_range { None } else { first_of(&[Role::SectorMask])? },
            devices: with_role(Role::Device),
            id_kinds: [false; 2],
        })
    }

    /// A column that goes unrecognised changes the counts, so the user is told how each was taken.
    pub(super) fn notes(&self) -> Vec<String> {
        let devices = self.devices.iter().map(|&at| (at, Role::Device));
        let used: Vec<_> = [Some(self.place), self.length, self.op, self.mask]
            .into_iter()
            .flatten()
            .chain(devices)
            .collect();
        let names = split(&self.header, self.delimiter);
        let taken =
            used.iter().map(|&(at, role)| format!("{}={}", role.name(), excerpt(names[at])));
        let ignored = (0..names.len()).filter(|&at| used.iter().all(|column| column.0 != at));
        let ignored: Vec<_> = ignored.take(12).map(|at| excerpt(names[at])).collect();
        let lacks_length =
            self.length.is_none() && matches!(self.place.1, Role::Offset | Role::Lba);
        let notes = [
lacks_length.then(|| "no size column, so each request is for the one page that holds its address".into()),
            self.op.is_none().then(|| "no operation column, so every request is a read; name one with --columns op=NAME".into()),
            (!ignored.is_empty()).then(|| format!("using the columns {}; ignoring {}", taken.collect::<Vec<_>>().join(","), ignored.join(", "))),
        ];
        notes.into_iter().flatten().collect()
    }

    pub(super) fn row(&mut self, line: &[u8], sink: &mut Sink) -> Result<(), Fault> {
        if line == self.header {
            return Ok(());
        }
        let cells = split(line, self.delimiter);
        if cells.len() > self.count {
            return Err(values::wrong_fields(&cells, &excerpt(&self.header)));
        }
        let cell = |at: usize| cells.get(at).copied().unwrap_or_default();
        let op = match self.op {
            Some((at, Role::Op)) if is_one_of(cell(at), NO_PAGE_DATA) => return sink.skip(),
            Some((at, Role::Op)) => values::op(cell(at))?,
            Some((at, role)) => Op::write_if(truth(cell(at))? == (role == Role::IsWrite)),
            None => Op::Read,
        };
        let device: Fields = self.devices.iter().map(|&at| cell(at)).collect();
        if let Some(part) =
            device.iter().find(|part| part.is_empty() || values::is_scientific(part))
        {
            values::number(part, "device")?;
        }
        let place = cell(self.place.0);
        let offset = match self.place.1 {
            Role::Offset => values::number_or_hex(place, "offset")?,
            Role::Lba => values::sectors(place, "LBA")?,
            role => {
                let sectors = self.mask.map_or(Ok(WHOLE_PAGE), |(at, _)| sector_mask(cell(at)))?;
                let number = page_number(place, role)?;
                if role == Role::Page {
                    self.note_mixed_ids(place, number.is_some(), sink);
                }
                return match number {
                    Some(number) => sink.page_on(&device, number, op, sectors),
                    None => sink.named_page(&device, place, op, sectors),
                };
            }
        };
        let len = match self.length {
            Some((at, Role::Sectors)) => values::sectors(cell(at), "size")?,
            Some((at, _)) => values::number_or_hex(cell(at), "size")?,
            None => return sink.memory_access(&device, Extent { op, offset, len: 1 }),
        };
        sink.block_io(&device, Extent { op, offset, len })
    }

    /// Any text is an id, but text among numbers may well be a damaged number.
    fn note_mixed_ids(&mut self, id: &[u8], is_number: bool, sink: &mut Sink) {
        let is_new_kind = !std::mem::replace(&mut self.id_kinds[usize::from(is_number)], true);
        if is_new_kind && self.id_kinds == [true; 2] {
            sink.note(format!("from `{}` on, the page column mixes numbers and text; each text is a page of its own", excerpt(id)));
        }
    }
}

fn split(line: &[u8], delimiter: Option<u8>) -> Fields<'_> {
    delimiter.map_or_else(|| fields::words(line), |delimiter| fields::split(line, delimiter))
}

/// The number in a page or key cell, or `None` if the cell is a name.
fn page_number(cell: &[u8], role: Role) -> Result<Option<u64>, Fault> {
    // Keys are often hashes, so a sign, many digits or a leading zero are part of the name.
    let opaque = role == Role::Key
        && !cell.is_empty()
        && !values::is_scientific(cell)
        && !fields::starts_with_cell_error(cell);
    if opaque {
        let plain = cell == b"0" || cell[0] != b'0';
        return Ok(values::digits(cell, 10).filter(|_| plain));
    }
    let is_number = values::digits(cell.strip_suffix(b".0").unwrap_or(cell), 10).is_some();
    if is_number
        || is_one_of(cell, NO_VALUE)
        || cell.starts_with(b"###")
        || values::damage(cell).is_some()
    {
        return values::number(cell, "page").map(Some);
    }
    Ok(None)
}

fn truth(cell: &[u8]) -> Result<bool, Fault> {
    let yes = is_one_of(cell, &["1", "1.0", "true", "t", "yes", "y"]);
    if yes || is_one_of(cell, &["0", "0.0", "false", "f", "no", "n"]) {
        return Ok(yes);
    }
    Err(values::unexpected("operation", cell, "true, false, 1 or 0"))
}

fn sector_mask(cell: &[u8]) -> Result<u8, Fault> {
    let mask =
        u8::try_from(values::number_or_hex(cell, "sector mask")?).ok().filter(|&mask| mask > 0);
    mask.ok_or_else(|| values::unexpected("sector mask", cell, "a number from 1 to 255"))
}

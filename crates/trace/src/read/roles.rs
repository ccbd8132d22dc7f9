//! What a column of a table means, going by its name or by the user's mapping.

use crate::spelling;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Page,
    Key,
    Offset,
    Lba,
    Size,
    Sectors,
    Op,
    IsWrite,
    IsRead,
    Device,
    SectorMask,
    Time,
    /// Anything that the simulation does not use.
    Other,
}

/// Each role's own name, then the other names that give a column that role.
const NAMES: &[(Role, &[&str])] = &[
    (Role::Page, &["page", "page_id", "page_no", "page_num", "page_number", "lpn"]),
    (Role::Key, &["key", "id", "obj_id", "object_id", "object"]),
    (Role::Offset, &["offset", "byte_offset", "address", "addr"]),
    (Role::Lba, &["lba", "lbn", "sector", "start_sector"]),
    (Role::Size, &["size", "length", "len", "bytes", "nbytes", "io_size"]),
    (Role::Sectors, &["sectors", "sector_count", "nsectors", "nr_sectors"]),
    (Role::Op, &["op", "operation", "opcode", "type", "io_type", "rw", "r/w"]),
    (Role::IsWrite, &["is_write", "write"]),
    (Role::IsRead, &["is_read", "read"]),
    (
        Role::Device,
        &[
            "device",
            "device_id",
            "dev",
            "disk",
            "disk_id",
            "disk_number",
            "volume",
            "volume_id",
            "host",
            "hostname",
            "asu",
            "lun",
            "file",
            "file_id",
        ],
    ),
    (Role::SectorMask, &["sector_mask"]),
    (Role::Time, &["time", "timestamp"]),
];

impl Role {
    /// The roles that say which page is meant, the most trusted first.
    pub(crate) const PLACES: [Self; 4] = [Self::Page, Self::Offset, Self::Lba, Self::Key];
    pub(crate) const LENGTHS: [Self; 2] = [Self::Size, Self::Sectors];
    pub(crate) const OPS: [Self; 3] = [Self::IsWrite, Self::IsRead, Self::Op];

    pub(crate) fn of_column(name: &[u8]) -> Self {
        let name = String::from_utf8_lossy(name);
        let known = NAMES.iter().find(|(_, names)| names.iter().any(|n| spelling::same(n, &name)));
        known.map_or(Self::Other, |(role, _)| *role)
    }

    pub(crate) fn name(self) -> &'static str {
        NAMES.iter().find(|(role, _)| *role == self).map_or("other", |(_, names)| names[0])
    }

    /// Whether two columns with these roles would answer the same question.
    fn rivals(self, other: Self) -> bool {
        let groups: [&[Self]; 3] = [&Self::PLACES, &Self::LENGTHS, &Self::OPS];
        self == other || groups.iter().any(|group| group.contains(&self) && group.contains(&other))
    }
}

/// The user's `role=column` pairs.
#[derive(Clone, Debug, Default)]
pub(crate) struct Mapping(Vec<(Role, String)>);

impl Mapping {
    pub(crate) fn parse(text: &str) -> Result<Self, String> {
        let pair = |pair: &str| {
            let Some((role, column)) = pair.split_once('=') else {
                return Err(format!("expected role=column in the column mapping, found `{pair}`"));
            };
            match Role::of_column(role.as_bytes()) {
                Role::Other => {
                    let known: Vec<_> = NAMES.iter().map(|(_, names)| names[0]).collect();
                    Err(spelling::unknown("column role", role, &known))
                }
                role => Ok((role, column.trim().to_owned())),
            }
        };
        text.split(',').map(pair).collect::<Result<_, _>>().map(Self)
    }

    /// The role of each column of `header`. A mapped role displaces columns found by name.
    pub(crate) fn roles(&self, header: &[&[u8]]) -> Result<Vec<Role>, String> {
        let displaced = |role: Role| self.0.iter().any(|(mapped, _)| mapped.rivals(role));
        let by_name = header.iter().map(|name| Role::of_column(name));
        let mut roles: Vec<_> =
            by_name.map(|role| if displaced(role) { Role::Other } else { role }).collect();
        let names: Vec<_> = header.iter().map(|name| crate::error::excerpt(name)).collect();
        for (role, column) in &self.0 {
            let Some(at) = names.iter().position(|name| spelling::same(name, column)) else {
                let known: Vec<_> = names.iter().map(String::as_str).collect();
                return Err(spelling::unknown("column", column, &known));
            };
            roles[at] = *role;
        }
        Ok(roles)
    }
}

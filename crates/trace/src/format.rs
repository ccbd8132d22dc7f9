//! The names of the trace formats.

use std::fmt;
use std::str::FromStr;

use crate::{Error, spelling};

/// A trace file format. It parses from, and displays as, its name on the command line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// `1,8575`: the operation, then the page.
    OpPage,
    /// `8575 1`: the page, then the operation.
    PageOp,
    /// One page number a line, all reads.
    Pages,
    /// A hexadecimal byte address and `R` or `W`.
    Memory,
    /// Valgrind's Lackey tool.
    Lackey,
    /// MSR Cambridge block traces.
    Msr,
    /// Storage Performance Council (UMass) block traces.
    Spc,
    /// FIU block traces.
    Fiu,
    /// The default output of `blkparse`.
    Blkparse,
    /// fio's I/O log, versions 2 and 3.
    Fio,
    /// Alibaba block traces.
    Alibaba,
    /// Tencent block traces.
    Tencent,
    /// DiskSim's and MQSim's ASCII traces.
    Disksim,
    /// CloudPhysics block traces as CSV.
    Cloudphysics,
    /// libCacheSim's binary records.
    OracleGeneral,
    /// Any table with a header.
    Csv,
    /// flashsweep's own binary form, `.fsw`.
    Native,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::OpPage,
        Self::PageOp,
        Self::Pages,
        Self::Memory,
        Self::Lackey,
        Self::Msr,
        Self::Spc,
        Self::Fiu,
        Self::Blkparse,
        Self::Fio,
        Self::Alibaba,
        Self::Tencent,
        Self::Disksim,
        Self::Cloudphysics,
        Self::OracleGeneral,
        Self::Csv,
        Self::Native,
    ];

    /// The name that `--format` takes.
    pub const fn name(self) -> &'static str {
        match self {
            Self::OpPage => "op-page",
            Self::PageOp => "page-op",
            Self::Pages => "pages",
            Self::Memory => "memory",
            Self::Lackey => "lackey",
            Self::Msr => "msr",
            Self::Spc => "spc",
            Self::Fiu => "fiu",
            Self::Blkparse => "blkparse",
            Self::Fio => "fio",
            Self::Alibaba => "alibaba",
            Self::Tencent => "tencent",
            Self::Disksim => "disksim",
            Self::Cloudphysics => "cloudphysics",
            Self::OracleGeneral => "oracle-general",
            Self::Csv => "csv",
            Self::Native => "native",
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let found = Self::ALL.iter().find(|format| spelling::same(format.name(), name));
        found.copied().ok_or_else(|| {
            let known: Vec<_> = Self::ALL.iter().map(|format| format.name()).collect();
            Error::Option(spelling::unknown("format", name, &known))
        })
    }
}

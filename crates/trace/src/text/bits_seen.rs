//! Whether a column holds nothing but true and false, however they are spelled.

use super::fields::unquote;
use super::operations::truth;

#[derive(Clone, Copy, Default)]
pub(crate) struct BitsSeen(u8);

const FALSE: u8 = 1;
const TRUE: u8 = 2;
const OTHER: u8 = 4;

impl BitsSeen {
    #[inline]
    pub(crate) fn with(self, cell: &[u8]) -> Self {
        match cell {
            _ if self.0 & OTHER != 0 => self,
            b"0" => Self(self.0 | FALSE),
            b"1" => Self(self.0 | TRUE),
            _ => match truth(unquote(cell)) {
                Ok(None) => self,
                Ok(Some(bit)) => Self(self.0 | if bit { TRUE } else { FALSE }),
                Err(_) => Self(self.0 | OTHER),
            },
        }
    }

    pub(crate) fn add(&mut self, more: Self) {
        self.0 |= more.0;
    }

    pub(crate) fn are_both(self) -> bool {
        self.0 == FALSE | TRUE
    }

    /// The digit for the one value that the column holds, if it holds only one.
    pub(crate) fn only_digit(self) -> Option<u8> {
        match self.0 {
            FALSE => Some(b'0'),
            TRUE => Some(b'1'),
            _ => None,
        }
    }
}

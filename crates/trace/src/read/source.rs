//! A byte stream that can be looked ahead in, decompressed and decoded.

use std::io::{self, Read};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

pub(crate) struct Source<'a> {
    ahead: Vec<u8>,
    /// How much of `ahead` has been handed out.
    consumed: usize,
    rest: Box<dyn Read + 'a>,
}

impl<'a> Source<'a> {
    pub(crate) fn new(input: impl Read + 'a) -> Self {
        Self { ahead: Vec::new(), consumed: 0, rest: Box::new(input) }
    }

    /// The first `len` bytes, or all if there are fewer. They can still be read afterwards.
    pub(crate) fn peek(&mut self, len: usize) -> Result<&[u8], String> {
        let missing = len.saturating_sub(self.ahead.len()) as u64;
        (&mut self.rest).take(missing).read_to_end(&mut self.ahead).map_err(describe)?;
        Ok(&self.ahead[..len.min(self.ahead.len())])
    }

    pub(crate) fn decompressed(mut self) -> Result<Self, String> {
        let unpack_first = |kind| {
            Err(format!("this is {kind}; unpack it first (gzip and zstd are read as they are)"))
        };
        match self.peek(6)? {
            [0x1f, 0x8b, 8, ..] => Ok(Self::new(flate2::read::MultiGzDecoder::new(self))),
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
                Ok(Self::new(zstd::Decoder::new(self).map_err(describe)?))
            }
            [0xfd, b'7', b'z', b'X', b'Z', 0] => unpack_first("an xz archive"),
            [b'B', b'Z', b'h', _, b'1', b'A'] => unpack_first("a bzip2 archive"),
            [b'P', b'K', 3, 4, ..] => unpack_first("a zip archive or a workbook"),
            _ => Ok(self),
        }
    }

    /// The stream as text: UTF-16 becomes UTF-8, and other bytes pass as they are.
    pub(crate) fn decoded(mut self) -> Result<Self, String> {
        let mut text = match utf16(self.peek(256)?) {
            Some(encoding) => {
                Self::new(DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(self))
            }
            None => self,
        };
        if text.peek(1024)?.contains(&0) {
            return Err(
                "this is binary data, but neither a native nor an oracle-general trace".into()
            );
        }
        Ok(text)
    }
}

/// Recognises UTF-16 by its byte-order mark or, without one, by the zero halves of ASCII letters.
fn utf16(head: &[u8]) -> Option<&'static Encoding> {
    let zero_half = |half: usize| {
        head.len() >= 2 && head.chunks_exact(2).all(|unit| unit[half] == 0 && unit[1 - half] != 0)
    };
    match head {
        [0xff, 0xfe, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] => Some(UTF_16BE),
        _ if zero_half(1) => Some(UTF_16LE),
        _ if zero_half(0) => Some(UTF_16BE),
        _ => None,
    }
}

impl Read for Source<'_> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        if self.consumed == self.ahead.len() {
            return self.rest.read(into);
        }
        let len = (&self.ahead[self.consumed..]).read(into)?;
        self.consumed += len;
        Ok(len)
    }
}

/// A failed read in the user's terms.
pub(crate) fn describe(error: io::Error) -> String {
    match error.kind() {
        io::ErrorKind::UnexpectedEof => {
            "the file is truncated: it ends before its contents do".into()
        }
        io::ErrorKind::IsADirectory => "this is a directory, not a trace file".into(),
        _ if error.raw_os_error().is_some() => format!("cannot read it: {error}"),
        _ => format!("the archive is damaged: {error}"),
    }
}

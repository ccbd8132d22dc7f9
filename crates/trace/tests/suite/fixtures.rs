//! The sample files, and short ways to read and show a trace.

use std::path::Path;

use trace::{Format, Loaded, ReadOptions, Trace};

/// The file in samples/ that is named after `format`.
pub(crate) fn sample(format: Format) -> Vec<u8> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../samples");
    let mut paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    std::fs::read(paths.find(|path| path.file_stem().unwrap() == format.name()).unwrap()).unwrap()
}

/// Five bare numbers are never detected.
pub(crate) fn is_detectable(format: Format) -> bool {
    !matches!(format, Format::Tencent | Format::Disksim)
}

pub(crate) fn read_with(
    bytes: impl AsRef<[u8]>,
    set: impl FnOnce(&mut ReadOptions),
) -> Result<Loaded, String> {
    let mut options = ReadOptions::default();
    set(&mut options);
    trace::read("t", bytes.as_ref(), &options).map_err(|error| error.to_string())
}

pub(crate) fn read_as(format: Format, bytes: impl AsRef<[u8]>) -> Result<Loaded, String> {
    read_with(bytes, |options| options.format = Some(format))
}

pub(crate) fn detect(bytes: impl AsRef<[u8]>) -> Result<Loaded, String> {
    read_with(bytes, |_| ())
}

/// The requests as `W0:2/0c`: operation, page, and the sector mask of a partial write.
pub(crate) fn show(trace: &Trace) -> String {
    let requests = trace.requests().iter().enumerate().map(|(position, request)| {
        let mask = Some(trace.sectors(position)).filter(|&mask| mask != 0xff);
        let mask = mask.map(|mask| format!("/{mask:02x}")).unwrap_or_default();
        format!(
            "{}{}{mask}",
            if request.is_write() { 'W' } else { 'R' },
            trace.label(request.page())
        )
    });
    requests.collect::<Vec<_>>().join(" ")
}

pub(crate) fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packed = Vec::new();
    let mut encoder = flate2::read::GzEncoder::new(bytes, flate2::Compression::fast());
    std::io::copy(&mut encoder, &mut packed).unwrap();
    packed
}

pub(crate) fn zstd(bytes: &[u8]) -> Vec<u8> {
    zstd::encode_all(bytes, 1).unwrap()
}

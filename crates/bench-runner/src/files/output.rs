//! Files that appear whole or not at all, and standard output.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use tempfile::NamedTempFile;

/// Fails now, before the work, if `path` could not be written or would destroy one of `inputs`.
pub(crate) fn check_writable(path: &Path, inputs: &[&Path]) -> Result<()> {
    let check = || {
        if is_stream(path) {
            return Ok(());
        }
        ensure!(
            !path.is_dir() && !path.to_string_lossy().ends_with(std::path::is_separator),
            "it is a directory"
        );
        if let Ok(existing) = path.canonicalize()
            && inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == existing))
        {
            bail!("it is also an input, and would be lost");
        }
        temporary_beside(&target(path)).map(drop)
    };
    check().with_context(|| format!("cannot write {}", path.display()))
}

pub(crate) fn create_folder(path: &Path) -> Result<()> {
    fs::create_dir_all(path).with_context(|| format!("cannot create the folder {}", path.display()))
}

pub(crate) fn write_text(path: &Path, text: &str) -> Result<()> {
    write_with(path, |file| file.write_all(text.as_bytes()))
}

/// Lets `fill` write a temporary file, which then takes the place of `path`.
pub(crate) fn write_with(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    if is_stdout(path) {
        return print_with(fill);
    }
    let write = || {
        if is_stream(path) {
            return Ok(ignore_closed_pipe(fill(&mut File::options().append(true).open(path)?))?);
        }
        let target = target(path);
        let mut temporary = temporary_beside(&target)?;
        fill(temporary.as_file_mut())?;
        if let Ok(existing) = target.metadata() {
            temporary.as_file().set_permissions(existing.permissions())?;
        }
        temporary.as_file().sync_all()?;
        temporary.persist(&target).map_err(|failure| failure.error)?;
        anyhow::Ok(())
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}

pub(crate) fn print(text: &str) -> Result<()> {
    print_with(|out| out.write_all(text.as_bytes()))
}

pub(crate) fn print_with(fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = io::stdout().lock();
    ignore_closed_pipe(fill(&mut out).and_then(|()| out.flush()))
        .context("cannot write to standard output")
}

/// A reader such as `head` that has seen enough is no failure.
fn ignore_closed_pipe(written: io::Result<()>) -> io::Result<()> {
    written.or_else(
        |error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) },
    )
}

pub(crate) fn is_stdout(path: &Path) -> bool {
    path == Path::new("-") || path == Path::new("/dev/stdout")
}

/// A device, a pipe or an open descriptor must be written to, never replaced.
fn is_stream(path: &Path) -> bool {
    let is_descriptor =
        ["/dev/stderr", "/dev/fd", "/proc/self/fd"].iter().any(|place| path.starts_with(place));
    is_stdout(path)
        || is_descriptor
        || path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// Writing through a link replaces the file that it points to.
fn target(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}

fn temporary_beside(target: &Path) -> Result<NamedTempFile> {
    let folder =
        target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    ensure!(folder.is_dir(), "the folder {} does not exist", folder.display());
    // Created as any new file is, so that it gets the user's usual permissions.
    Ok(tempfile::Builder::new()
        .prefix(".flashsweep-")
        .make_in(folder, |path| File::create_new(path))?)
}

//! The device under the buffer.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use device::{FtlKind, Profile};
use policies::Percent;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use trace::spelling;

use super::Description;
use crate::files::input;

const DEFAULT_SPARE: &str = "25%";
const DEFAULT_LOG_BLOCKS: u32 = 8;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum WriteMiss {
    /// A write fault reads its page first
    #[default]
    Read,
    /// A write fault needs no read
    NoRead,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum FtlName {
    /// Page-mapped, with greedy garbage collection
    Page,
    /// Block-mapped, with a few log blocks
    LogBlock,
    /// As page, but told as soon as a page is dirtied
    SwapAware,
}

pub(crate) struct Storage {
    pub(crate) profile: Profile,
    /// The device file, if that is how the profile was given.
    pub(super) file: Option<PathBuf>,
    pub(crate) write_miss: WriteMiss,
    /// The translation layer and its spare room.
    pub(crate) ftl: Option<(FtlKind, Percent)>,
}

impl Storage {
    pub(super) fn new(description: &Description, folder: &Path) -> Result<Self> {
        let profile = description
            .device
            .as_ref()
            .map_or(Ok(Profile::default()), |device| profile(device, folder))?;
        profile.validate().context("impossible device")?;
        let file =
            description.device.as_ref().and_then(Value::as_str).map(|name| folder.join(name));
        Ok(Self {
            profile,
            file,
            write_miss: description.write_miss.unwrap_or_default(),
            ftl: ftl(description)?,
        })
    }

    /// `description` with this storage spelt out.
    pub(super) fn fill(&self, description: Description) -> Description {
        Description {
            write_miss: Some(self.write_miss),
            device: Some(json!(self.profile)),
            spare: self.ftl.map(|(_, spare)| spare.to_string()),
            log_blocks: if let Some((FtlKind::LogBlock(logs), _)) = self.ftl {
                Some(logs)
            } else {
                None
            },
            ..description
        }
    }
}

fn profile(device: &Value, folder: &Path) -> Result<Profile> {
    let Some(name) = device.as_str() else {
        return input::typed(device).context("device");
    };
    let built_in = Profile::built_in();
    if let Some(found) = built_in.iter().find(|profile| spelling::same(&profile.name, name)) {
        return Ok(found.clone());
    }
    if !folder.join(name).exists() && !name.contains(['.', '/', '\\']) {
        let known: Vec<_> = built_in.iter().map(|profile| profile.name.as_str()).collect();
        bail!(spelling::unknown("device", name, &known));
    }
    input::read_description(&folder.join(name))
}

fn ftl(description: &Description) -> Result<Option<(FtlKind, Percent)>> {
    let Description { ftl, spare, log_blocks, .. } = description;
    ensure!(
        log_blocks.is_none() || *ftl == Some(FtlName::LogBlock),
        "log blocks apply only with --ftl log-block"
    );
    let kind = match ftl {
        Some(FtlName::Page) => FtlKind::Page,
        Some(FtlName::LogBlock) => FtlKind::LogBlock(log_blocks.unwrap_or(DEFAULT_LOG_BLOCKS)),
        Some(FtlName::SwapAware) => FtlKind::SwapAware,
        None if spare.is_some() => {
            bail!("spare room applies only with a translation layer; add --ftl")
        }
        None => return Ok(None),
    };
    let spare: Percent =
        spare.as_deref().unwrap_or(DEFAULT_SPARE).parse().context("bad spare room")?;
    ensure!(
        spare.fraction() > 0.0,
        "with no spare room a translation layer cannot write out of place; give --spare above 0%"
    );
    Ok(Some((kind, spare)))
}

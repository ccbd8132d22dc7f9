//! The device under the buffer.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use device::{FtlKind, Profile};
use policies::Percent;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use trace::spelling;

use super::{Description, items};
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
    /// Each cell runs once on each of these, or once without any if there are none.
    pub(crate) ftls: Vec<FtlName>,
    pub(crate) spare: Percent,
    pub(crate) log_blocks: u32,
}

impl Storage {
    pub(super) fn new(description: &Description, folder: &Path) -> Result<Self> {
        let Description { device, write_miss, ftl, spare, log_blocks, .. } = description;
        let profile = profile(device.as_ref(), folder)?;
        let mut ftls = Vec::new();
        for name in ftl.iter().flat_map(items) {
            let name: FtlName = input::typed(name).context("ftl")?;
            ftls.extend((!ftls.contains(&name)).then_some(name));
        }
        ensure!(
            spare.is_none() || !ftls.is_empty(),
            "spare room applies only with a translation layer; add --ftl"
        );
        ensure!(
            log_blocks.is_none() || ftls.contains(&FtlName::LogBlock),
            "log blocks apply only with --ftl log-block"
        );
        let spare: Percent =
            spare.as_deref().unwrap_or(DEFAULT_SPARE).parse().context("bad spare room")?;
        ensure!(
            spare.fraction() > 0.0,
            "with no spare room a translation layer cannot write out of place; give --spare above 0%"
        );
        Ok(Self {
            profile,
            file: device.as_ref().and_then(Value::as_str).map(|name| folder.join(name)),
            write_miss: write_miss.unwrap_or_default(),
            ftls,
            spare,
            log_blocks: log_blocks.unwrap_or(DEFAULT_LOG_BLOCKS),
        })
    }

    pub(crate) fn kind_of(&self, ftl: FtlName) -> FtlKind {
        match ftl {
            FtlName::Page => FtlKind::Page,
            FtlName::LogBlock => FtlKind::LogBlock(self.log_blocks),
            FtlName::SwapAware => FtlKind::SwapAware,
        }
    }

    /// `description` with this storage spelt out.
    pub(super) fn fill(&self, description: Description) -> Description {
        Description {
            write_miss: Some(self.write_miss),
            device: Some(json!(self.profile)),
            ftl: Some(json!(self.ftls)),
            spare: (!self.ftls.is_empty()).then(|| self.spare.to_string()),
            log_blocks: self.ftls.contains(&FtlName::LogBlock).then_some(self.log_blocks),
            ..description
        }
    }
}

pub(crate) fn profile(device: Option<&Value>, folder: &Path) -> Result<Profile> {
    let profile = device.map_or(Ok(Profile::default()), |device| find_profile(device, folder))?;
    profile.validate().context("impossible device")?;
    Ok(profile)
}

fn find_profile(device: &Value, folder: &Path) -> Result<Profile> {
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

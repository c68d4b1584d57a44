//! Which parts a network is made of.

use std::io::Read;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::ModelError;
use super::inputs::Needs;
use super::ops::LANES;
use crate::step::{decode_unicode, with_plain_line_ends};

const VERSION: u32 = 1;
const MOST_BYTES: u64 = 1 << 16;
const MOST_WIDTH: usize = 512;
const MOST_BLOCKS: usize = 32;

macro_rules! presets {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("../../presets/", $name, ".ron")))),*] };
}
const BUILT_IN: &[(&str, &str)] =
    presets!("standard", "aagnet", "cadnet", "cadnet-subgraph", "mmnet", "brepmfr", "sheet-metalnet");

/// The design of a network.
///
/// ```
/// let mut preset = recognize::Preset::load("aagnet")?;
/// preset.width = 32;
/// # Ok::<(), recognize::ModelError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Preset {
    version: u32,
    /// The numbers kept for each face; a multiple of 16.
    pub width: usize,
    /// How many times messages are passed.
    pub blocks: usize,
    /// Whether it reads raw coordinates, as the papers do, and so depends on how a part lies.
    pub coordinates: bool,
    /// The class accuracy that its paper reports.
    pub published: String,
    pub(super) encoder: Encoder,
    pub(super) channel_attention: bool,
    pub(super) block: Block,
    pub(super) aggregate: Aggregate,
    pub(super) edge_updates: bool,
    pub(super) facets: bool,
    pub(super) whole: Whole,
}

/// How a face's attributes and its grid become one vector.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) enum Encoder {
    Joint,
    Attributes,
    Separate,
    CrossAttention,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) enum Block {
    Message,
    MetaFormer,
    Gine,
    Convexity,
    Subgraph,
    Transformer,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) enum Aggregate {
    SumAndMax,
    Sum,
    Max,
}

/// How a feature of the whole body reaches each face.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) enum Whole {
    Never,
    Pooled,
    Attended,
}

impl Default for Preset {
    fn default() -> Self {
        Self {
            version: VERSION,
            width: 96,
            blocks: 6,
            coordinates: false,
            published: String::new(),
            encoder: Encoder::Joint,
            channel_attention: false,
            block: Block::Message,
            aggregate: Aggregate::SumAndMax,
            edge_updates: false,
            facets: false,
            whole: Whole::Never,
        }
    }
}

impl Preset {
    /// The names of those that are built in.
    pub fn names() -> impl Iterator<Item = &'static str> {
        BUILT_IN.iter().map(|preset| preset.0)
    }

    /// Loads a preset file, or a built-in one by its name.
    ///
    /// # Errors
    ///
    /// If the file cannot be read or has a mistake.
    pub fn load(file_or_name: impl AsRef<Path>) -> Result<Self, ModelError> {
        let path = file_or_name.as_ref();
        let fail = |cause: String| ModelError { file: path.display().to_string(), cause };
        let mut bytes = Vec::new();
        match BUILT_IN.iter().find(|preset| path == Path::new(preset.0)) {
            Some(preset) => bytes.extend(preset.1.as_bytes()),
            None => {
                std::fs::File::open(path)
                    .and_then(|file| file.take(MOST_BYTES).read_to_end(&mut bytes))
                    .map_err(|error| {
                        let names = Self::names().collect::<Vec<_>>().join(", ");
                        fail(format!("the preset cannot be read: {error}; the built-in ones are {names}"))
                    })?;
            }
        }
        let text = with_plain_line_ends(&String::from_utf8_lossy(&decode_unicode(bytes)));
        let preset: Self =
            ron::from_str(&text).map_err(|error| fail(format!("this is no preset: {error}")))?;
        preset.check().map_err(fail).map(|()| preset)
    }

    pub(crate) fn check(&self) -> Result<(), String> {
        let most = if self.block == Block::Transformer { LANES * LANES } else { MOST_WIDTH };
        if self.version != VERSION {
            Err(format!("it has preset version {}, and this program reads version {VERSION}", self.version))
        } else if !((LANES..=most).contains(&self.width)
            && self.width.is_multiple_of(LANES)
            && (1..=MOST_BLOCKS).contains(&self.blocks))
        {
            Err(format!(
                "a network's width must be a multiple of {LANES} up to {most}, with 1 to {MOST_BLOCKS} blocks"
            ))
        } else if self.block == Block::Transformer && (self.facets || self.edge_updates) {
            Err("a transformer can have neither facets nor edge updates".into())
        } else if self.block == Block::Gine && self.aggregate != Aggregate::Sum {
            Err("a GINE block needs `aggregate: Sum`".into())
        } else {
            Ok(())
        }
    }

    pub(crate) fn needs(&self) -> Needs {
        Needs { coordinates: self.coordinates, facets: self.facets, window: self.block == Block::Transformer }
    }
}

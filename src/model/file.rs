//! Model files: their format, and the models that are built in.

use std::io::Read;
use std::path::Path;

use half::f16;
use half::slice::HalfFloatSliceExt;
use serde::{Deserialize, Serialize};

use super::archive::{Reader, Writer};
use super::inputs::LAYOUT;
use super::network::Network;
use super::{Class, Model, ModelError, Preset, Series, Temperatures};

const VERSION: u32 = 1;
const MOST_BYTES: u64 = 64 << 20;

const BUILT_IN: [(&str, &[u8]); 3] = [
    ("aerospace", include_bytes!("../../models/aerospace.safetensors")),
    ("machining", include_bytes!("../../models/machining.safetensors")),
    ("sheet_metal", include_bytes!("../../models/sheet_metal.safetensors")),
];

#[derive(Deserialize)]
struct Versioned {
    version: u32,
}

#[derive(Serialize, Deserialize)]
struct Description {
    version: u32,
    inputs: String,
    classes: Vec<Class>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    kinds: Vec<String>,
    #[serde(default)]
    links_by_kind: bool,
    preset: Preset,
    temperatures: Temperatures,
    series: Vec<Series>,
    #[serde(default)]
    calibrated_on: Vec<String>,
}

impl Model {
    /// Loads a model file, or the built-in `aerospace`, `machining` or `sheet_metal`.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is damaged, or was made for other inputs or a later format.
    pub fn load(file_or_name: impl AsRef<Path>) -> Result<Self, ModelError> {
        let path = file_or_name.as_ref();
        let fail = |cause: String| ModelError { file: path.display().to_string(), cause };
        let unusable = |cause: String| fail(format!("this is no usable model: {cause}"));
        if let Some((_, bytes)) = BUILT_IN.into_iter().find(|(name, _)| path == Path::new(name)) {
            return Self::from_bytes(bytes).map_err(unusable);
        }
        let mut bytes = Vec::new();
        let read =
            std::fs::File::open(path).and_then(|file| file.take(MOST_BYTES + 1).read_to_end(&mut bytes));
        let names = BUILT_IN.map(|(name, _)| name).join(", ");
        match read.map_err(|error| {
            fail(format!("the model cannot be read: {error}; the built-in ones are {names}"))
        })? {
            length if length as u64 > MOST_BYTES => Err(unusable(format!("it has over {MOST_BYTES} bytes"))),
            _ => Self::from_bytes(&bytes).map_err(unusable),
        }
    }

    /// The names of the models that are built in.
    pub fn names() -> impl Iterator<Item = &'static str> {
        BUILT_IN.into_iter().map(|model| model.0)
    }

    pub(crate) fn is_built_in(name: &str) -> bool {
        BUILT_IN.iter().any(|model| model.0 == name)
    }

    fn from_bytes(bytes: &[u8]) -> Result<Self, String> {
        let reader = Reader::new(bytes)?;
        let garbled = |error: serde_json::Error| format!("its description is not that of a model ({error})");
        let Versioned { version } = serde_json::from_str(&reader.description).map_err(garbled)?;
        if version != VERSION {
            return Err(format!("it has format version {version}, and this program reads version {VERSION}"));
        }
        let Description {
            inputs,
            classes,
            kinds,
            links_by_kind,
            preset,
            temperatures,
            series,
            calibrated_on,
            ..
        } = serde_json::from_str(&reader.description).map_err(garbled)?;
        if inputs != LAYOUT {
            return Err(format!(
                "it was trained on the input layout `{inputs}`, and this program has `{LAYOUT}`"
            ));
        }
        let network = Network::new(&preset, classes.len(), kinds.len(), links_by_kind)?;
        let mut weights = Vec::with_capacity(bytes.len() / 2);
        for parameter in &network.parameters {
            let stored: Vec<f16> = reader.get(&parameter.name, parameter.columns)?;
            if stored.len() != parameter.range().len()
                || !stored.iter().fold(true, |all, weight| all & weight.is_finite())
            {
                return Err(format!(
                    "its `{}` is not {} rows of finite numbers",
                    parameter.name, parameter.rows
                ));
            }
            weights.extend(stored.to_f32_vec());
        }
        let Temperatures { class, link, bottom, kind, kind_link } = temperatures;
        if ![class, link, bottom, kind, kind_link].iter().all(|value| (0.01..=100.0).contains(value)) {
            return Err("its temperatures are not between 0.01 and 100".into());
        }
        Ok(Self { network, weights, classes, kinds, temperatures, series, calibrated_on })
    }

    /// Writes the model, with its weights in half precision.
    ///
    /// # Errors
    ///
    /// If the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), ModelError> {
        let mut writer = Writer::default();
        for parameter in &self.network.parameters {
            let halves: Vec<f16> =
                self.weights[parameter.range()].iter().map(|&weight| f16::from_f32(weight)).collect();
            writer.add(&parameter.name, parameter.columns, &halves);
        }
        let Self { network, classes, kinds, temperatures, series, calibrated_on, .. } = self.clone();
        let description = Description {
            version: VERSION,
            inputs: LAYOUT.into(),
            classes,
            kinds,
            links_by_kind: network.links_by_kind,
            preset: network.preset,
            temperatures,
            series,
            calibrated_on,
        };
        writer.save(&description, path.as_ref()).map_err(|error| ModelError {
            file: path.as_ref().display().to_string(),
            cause: format!("the model cannot be written: {error}"),
        })
    }
}

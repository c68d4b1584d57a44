//! Named arrays and one description in a safetensors file: a model, a checkpoint or a cached graph.

use std::collections::HashMap;
use std::path::Path;

use half::f16;
use safetensors::tensor::TensorView;
use safetensors::{Dtype, SafeTensors};

/// The metadata entry that holds the description. There is only one, so the bytes never vary.
const DESCRIPTION: &str = "recognize";

/// A number that can be stored.
pub(crate) trait Element: Copy {
    const TYPE: Dtype;
    fn write(self, out: &mut Vec<u8>);
    fn read_all(bytes: &[u8]) -> Vec<Self>;
}

macro_rules! element {
    ($number:ty, $stored:ident) => {
        impl Element for $number {
            const TYPE: Dtype = Dtype::$stored;

            fn write(self, out: &mut Vec<u8>) {
                out.extend(self.to_le_bytes());
            }

            fn read_all(bytes: &[u8]) -> Vec<Self> {
                bytes.as_chunks().0.iter().map(|&bytes| Self::from_le_bytes(bytes)).collect()
            }
        }
    };
}
element!(f16, F16);
element!(f32, F32);
element!(u32, U32);

#[derive(Default)]
pub(crate) struct Writer(Vec<(String, Dtype, Vec<usize>, Vec<u8>)>);

impl Writer {
    pub fn add<E: Element>(&mut self, name: &str, columns: usize, values: &[E]) -> &mut Self {
        let mut bytes = Vec::with_capacity(size_of_val(values));
        values.iter().for_each(|value| value.write(&mut bytes));
        self.0.push((name.into(), E::TYPE, vec![values.len() / columns, columns], bytes));
        self
    }

    /// Writes beside `path` and then renames, so that a stopped run leaves no half of a file.
    pub fn save(
        &self,
        description: &impl serde::Serialize,
        path: &Path,
    ) -> Result<(), Box<dyn std::error::Error>> {
        let views = self
            .0
            .iter()
            .map(|(name, of, shape, bytes)| Ok((name, TensorView::new(*of, shape.clone(), bytes)?)));
        let views: Vec<_> = views.collect::<Result<_, safetensors::SafeTensorError>>()?;
        let metadata = HashMap::from([(DESCRIPTION.to_owned(), serde_json::to_string(description)?)]);
        let partial = path.with_added_extension(format!("{}.partial", fastrand::u32(..)));
        std::fs::write(&partial, safetensors::serialize(views, Some(metadata))?)?;
        Ok(std::fs::rename(&partial, path).inspect_err(|_| drop(std::fs::remove_file(&partial)))?)
    }
}

pub(crate) struct Reader<'a> {
    arrays: SafeTensors<'a>,
    /// JSON.
    pub description: String,
}

impl<'a> Reader<'a> {
    pub fn new(bytes: &'a [u8]) -> Result<Self, String> {
        let broken = |error| format!("it is not a whole safetensors file ({error})");
        let (_, header) = SafeTensors::read_metadata(bytes).map_err(broken)?;
        let description = header.metadata().as_ref().and_then(|entries| entries.get(DESCRIPTION));
        let description = description.ok_or("it holds weights, but not those of a recognize model")?.clone();
        Ok(Self { arrays: SafeTensors::deserialize(bytes).map_err(broken)?, description })
    }

    pub fn get<E: Element>(&self, name: &str, columns: usize) -> Result<Vec<E>, String> {
        let array = self.arrays.tensor(name).map_err(|_| format!("it lacks `{name}`"))?;
        match array.shape() {
            &[_, found] if found == columns && array.dtype() == E::TYPE => Ok(E::read_all(array.data())),
            shape => Err(format!(
                "its `{name}` is {:?} {shape:?}, where {columns} columns of {:?} are needed",
                array.dtype(),
                E::TYPE
            )),
        }
    }
}

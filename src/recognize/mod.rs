//! The pipeline: text to entities, entities to bodies, and for each body its graph and its features.

mod body;
mod check;
mod drawing;
mod features;
mod finish;
mod graph_arrays;
mod network;
mod options;
mod overall;
mod pipeline;
mod planning;
mod reading;
mod results;
mod revisions;
mod setups;
mod thickness_map;

use std::path::Path;

pub(crate) use drawing::Drawing;
pub use graph_arrays::GraphArrays;
pub use options::{Datums, OptionError};
pub(crate) use results::Subject;
pub use results::{
    Body, Check, DatumFeature, DatumSource, Face, Feature, Instance, OtherReading, Parameter, ParameterValue,
    Placement, Report, Role, Status, Timings,
};
pub use setups::{Setup, Stock, StockShape};

use crate::math::deadline::{self, Abandoned};
use crate::model::Model;
use crate::rules::{Pack, RuleSet};
use crate::step::{self, Fault};
use options::Options;
use pipeline::{ModelChoice, Pipeline, timed};
use reading::Parts;

/// Why a file could not be read.
///
/// ```
/// use recognize::{Recognizer, RuleSet};
///
/// let recognizer = Recognizer::new(RuleSet::load("holes")?);
/// let error = recognizer.read_bytes("a.step", Vec::new()).unwrap_err();
/// assert_eq!(error.to_string(), "a.step: the file is empty");
/// # Ok::<(), recognize::RuleError>(())
/// ```
#[derive(Clone, Debug, thiserror::Error)]
#[error("{file}: {cause}")]
#[non_exhaustive]
pub struct ReadError {
    /// The file's path or name, as it was given.
    pub file: String,
    /// What is wrong, in words for the user.
    pub cause: String,
}

/// Finds features in STEP files. It can be shared between threads, and on a large part it takes help
/// from the idle threads of the current rayon pool.
#[derive(Debug)]
pub struct Recognizer {
    packs: Vec<Pack>,
    model: ModelChoice,
    pub(crate) options: Options,
}

/// Gives each body the built-in pack that suits it: `sheet_metal`, `aerospace` or `machining`.
impl Default for Recognizer {
    fn default() -> Self {
        Self { packs: Pack::built_in(), model: ModelChoice::OfPack, options: Options::default() }
    }
}

impl Recognizer {
    /// A recogniser that applies `rules` to every body, with the model that they name, if any.
    pub fn new(rules: RuleSet) -> Self {
        Self::choosing(vec![rules])
    }

    /// A recogniser that gives each body the first of `packs` whose `suits` holds, or else the last.
    ///
    /// ```
    /// use recognize::{Recognizer, RuleSet};
    ///
    /// let recognizer = Recognizer::choosing(RuleSet::builder().build_packs()?);
    /// assert_eq!(recognizer.read_file("examples/frame.step")?.bodies[0].rules, ["aerospace"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn choosing(packs: Vec<RuleSet>) -> Self {
        Self { packs: packs.into_iter().map(|rules| Pack::Given(rules.into())).collect(), ..Self::default() }
    }

    /// Uses `model` in place of those that the rules name; with `None`, the rules work alone.
    #[must_use]
    pub fn with_model(self, model: Option<Model>) -> Self {
        Self { model: model.map_or(ModelChoice::Off, |model| ModelChoice::Given(model.into())), ..self }
    }

    /// Recognises every body of a STEP file, and of the files in or below its folder that it refers to.
    ///
    /// # Errors
    ///
    /// If the file is missing, damaged, not STEP, or has no B-rep in it. A face that cannot be
    /// understood, or a rule that runs past its budget, is only a warning in the report.
    pub fn read_file(&self, path: impl AsRef<Path>) -> Result<Report, ReadError> {
        self.read(&path.as_ref().display().to_string(), Some(path.as_ref()), || step::load(path.as_ref()))
    }

    /// Recognises the contents of a STEP file; `name` stands for it in the report. No other file is opened.
    ///
    /// # Errors
    ///
    /// As for [`Self::read_file`].
    pub fn read_bytes(&self, name: &str, bytes: Vec<u8>) -> Result<Report, ReadError> {
        self.read(name, None, || Ok(bytes))
    }

    fn read(
        &self,
        name: &str,
        path: Option<&Path>,
        load: impl FnOnce() -> Result<Vec<u8>, Fault>,
    ) -> Result<Report, ReadError> {
        let run = || {
            let mut timings = Timings::default();
            let Parts { parts, warnings, is_incomplete } =
                timed(&mut timings.reading, || reading::parts(load()?, path, &self.options))?;
            let mut pipeline = Pipeline {
                packs: &self.packs,
                model: &self.model,
                options: &self.options,
                timings: &mut timings,
            };
            let bodies = parts
                .into_iter()
                .map(|part| Body { file: part.file, ..pipeline.run(&part.body, part.pmi) })
                .collect();
            let mut report = Report {
                file: name.into(),
                warnings,
                bodies,
                timings,
                is_incomplete,
                last_numbers: Default::default(),
                only_changed: false,
                tolerance: self.options.tolerance,
            };
            finish::finish(&mut report, &self.options);
            Ok(report)
        };
        // The last defence: a defect that one file brings out must not cost the rest of a batch.
        let cause = match deadline::within(self.options.timeout, run) {
            Ok(Ok(report)) => return Ok(report),
            Ok(Err::<_, Fault>(fault)) => fault.to_string(),
            Err(Abandoned::OutOfTime) => {
                format!("it was given up at the timeout of {:?}", self.options.timeout.unwrap_or_default())
            }
            Err(Abandoned::Panicked) => {
                "an internal error stopped the reading; please report it with this file".into()
            }
        };
        Err(ReadError { file: name.into(), cause })
    }
}

//! What a recogniser works out and reports besides features.

use std::time::Duration;

use super::Recognizer;
use crate::inspect::GeneralTolerance;
use crate::model::Device;
use crate::rules::suggestion;

/// The kind of the features that only the network sees.
pub(super) const UNMATCHED: &str = "unmatched";
/// The kind under which a body's own characteristics are listed.
pub(super) const OVERALL: &str = "overall";

#[derive(Debug, Default)]
pub(crate) struct Options {
    pub tolerance: Option<GeneralTolerance>,
    /// The ball's diameter.
    pub probe: Option<f64>,
    pub draw: bool,
    pub device: Device,
    pub timeout: Option<Duration>,
    only: Option<Vec<String>>,
}

impl Options {
    pub(super) fn reports(&self, kind: &str) -> bool {
        self.only.as_ref().is_none_or(|kinds| kinds.iter().any(|wanted| wanted == kind))
    }
}

/// An option that a recogniser cannot take.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct OptionError(String);

impl Recognizer {
    /// Gives general tolerances to the characteristics that have no limits from the rules.
    #[must_use]
    pub fn with_tolerance(mut self, tolerance: GeneralTolerance) -> Self {
        self.options.tolerance = Some(tolerance);
        self
    }

    /// Runs the network on `device`. Reading, the network's inputs and the rules stay on the CPU.
    #[must_use]
    pub fn with_device(mut self, device: Device) -> Self {
        self.options.device = device;
        self
    }

    /// Gives up on a file after this long, with an error. It needs a build that unwinds on a panic.
    #[must_use]
    pub fn with_timeout(mut self, limit: Duration) -> Self {
        self.options.timeout = Some(limit);
        self
    }

    /// Finds probe points on inspected features, for a ball of `diameter` mm.
    ///
    /// # Errors
    ///
    /// If the diameter is not from 0.01 to 100.
    pub fn with_probe(mut self, diameter: f64) -> Result<Self, OptionError> {
        if !(0.01..=100.0).contains(&diameter) {
            return Err(OptionError(format!(
                "a probe's diameter must be from 0.01 to 100 mm, not {diameter}"
            )));
        }
        self.options.probe = Some(diameter);
        Ok(self)
    }

    /// Reports only features of these kinds. They keep the names and numbers that they have among all.
    ///
    /// # Errors
    ///
    /// If no rule makes one of the kinds.
    ///
    /// ```
    /// use recognize::{Recognizer, RuleSet};
    ///
    /// let error = Recognizer::new(RuleSet::load("aerospace")?).only(["ribs"]).unwrap_err();
    /// assert_eq!(error.to_string(), "no rule finds the kind `ribs`; did you mean `rib`?");
    /// # Ok::<(), recognize::RuleError>(())
    /// ```
    pub fn only(mut self, kinds: impl IntoIterator<Item = impl Into<String>>) -> Result<Self, OptionError> {
        let kinds: Vec<String> = kinds.into_iter().map(Into::into).collect();
        let known = || self.packs.iter().flat_map(|pack| pack.rules().kinds()).chain([UNMATCHED, OVERALL]);
        if let Some(kind) = kinds.iter().find(|kind| known().all(|known| known != *kind)) {
            return Err(OptionError(format!(
                "no rule finds the kind `{kind}`; {}",
                suggestion(kind, known())
            )));
        }
        self.options.only = Some(kinds);
        Ok(self)
    }
}

//! What a recogniser works out and reports besides features.

use std::str::FromStr;
use std::time::Duration;

use super::Recognizer;
use crate::inspect::GeneralTolerance;
use crate::model::Device;
use crate::revision::Revision;
use crate::rules::suggestion;
use crate::step::EntityId;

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
    pub ignores_pmi: bool,
    pub gives_graphs: bool,
    pub earlier: Option<Revision>,
    pub only_changed: bool,
    pub datums: Option<Datums>,
    pub timeout: Option<Duration>,
    only: Option<Vec<String>>,
}

impl Options {
    pub(super) fn reports(&self, kind: &str) -> bool {
        self.only.as_ref().is_none_or(|kinds| kinds.iter().any(|wanted| wanted == kind))
    }
}

/// The datums of a part whose file has none.
///
/// ```
/// use recognize::{Datums, EntityId};
///
/// assert_eq!("A=17".parse::<Datums>()?, Datums::Named(vec![("A".into(), EntityId::new(17))]));
/// assert_eq!("auto".parse::<Datums>()?, Datums::Proposed);
/// # Ok::<(), recognize::OptionError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Datums {
    /// Three flat or round faces that would hold the part are chosen for each body.
    Proposed,
    /// Each label with its face, in order of precedence.
    Named(Vec<(String, EntityId)>),
}

/// From `auto`, or from a list such as `A=17,B=52,C=90`. Without labels, the faces are A, B and C.
impl FromStr for Datums {
    type Err = OptionError;

    fn from_str(text: &str) -> Result<Self, OptionError> {
        if text.trim().eq_ignore_ascii_case("auto") {
            return Ok(Self::Proposed);
        }
        let mut named: Vec<(String, EntityId)> = Vec::new();
        for (place, item) in text.split(',').enumerate() {
            let usual =
                ["A", "B", "C"].get(place).ok_or(OptionError("a frame has at most three datums".into()))?;
            let (label, face) =
                item.split_once('=').map_or((*usual, item), |(label, face)| (label.trim(), face));
            let is_label = !label.is_empty() && label.chars().all(|c| c.is_ascii_alphabetic());
            let face =
                face.trim().trim_start_matches('#').parse().ok().filter(|_| is_label).map(EntityId::new);
            let face = face.ok_or(OptionError(
                "write auto, or letters with face numbers, as in A=17,B=52,C=90".into(),
            ))?;
            if named.iter().any(|earlier| earlier.0 == label || earlier.1 == face) {
                return Err(OptionError("each datum needs its own letter and its own face".into()));
            }
            named.push((label.into(), face));
        }
        Ok(Self::Named(named))
    }
}

/// From the class alone, as `m`, or as a drawing has it, as `ISO 2768-mK`. The second letter is a class of
/// ISO 2768-2, which is not applied.
impl FromStr for GeneralTolerance {
    type Err = OptionError;

    fn from_str(text: &str) -> Result<Self, OptionError> {
        let plain = text.to_lowercase().replace([' ', '-', '_'], "");
        let class = ["din", "en", "iso", "2768", "1"]
            .iter()
            .fold(&plain[..], |rest, word| rest.strip_prefix(word).unwrap_or(rest));
        match class.strip_suffix(['h', 'k', 'l']).unwrap_or(class) {
            "f" => Ok(Self::Fine),
            "m" => Ok(Self::Medium),
            "c" => Ok(Self::Coarse),
            "v" => Ok(Self::VeryCoarse),
            _ => Err(OptionError("write iso2768-f, iso2768-m, iso2768-c or iso2768-v".into())),
        }
    }
}

/// An option that a recogniser cannot take.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct OptionError(String);

impl Recognizer {
    /// Gives general tolerances to the characteristics that have no limits from the file or the rules.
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

    /// Leaves a file's own dimensions, tolerances and datums out of the plan.
    #[must_use]
    pub fn without_pmi(mut self) -> Self {
        self.options.ignores_pmi = true;
        self
    }

    /// Sets up a part on `datums` if its file has none, and inspects where its holes lie from them.
    #[must_use]
    pub fn with_datums(mut self, datums: Datums) -> Self {
        self.options.datums = Some(datums);
        self
    }

    /// Gives features the names, and characteristics the numbers, that they have in an `earlier` revision.
    /// New ones get numbers that no revision has had.
    #[must_use]
    pub fn with_numbers_from(mut self, earlier: Revision) -> Self {
        self.options.earlier = Some(earlier);
        self
    }

    /// Likewise, and reports only the characteristics that have [changed](crate::Characteristic::changed).
    #[must_use]
    pub fn with_changes_from(mut self, earlier: Revision) -> Self {
        self.options.only_changed = true;
        self.with_numbers_from(earlier)
    }

    /// Gives each solid its [`graph`](crate::Body::graph).
    #[must_use]
    pub fn with_graphs(mut self) -> Self {
        self.options.gives_graphs = true;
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

    fn kinds(&self) -> impl Iterator<Item = &str> {
        self.packs.iter().flat_map(|pack| pack.rules().kinds()).chain([UNMATCHED, OVERALL])
    }

    /// The kind that a person means by `word`, in any letter case and perhaps in the plural: `Bolt circles`
    /// is `bolt_circle`. If there is none, it is the word itself.
    pub fn kind_meant_by(&self, word: &str) -> String {
        let plain = word.trim().to_lowercase().replace([' ', '-'], "_");
        let forms = [Some(word.trim()), Some(&plain[..]), plain.strip_suffix('s'), plain.strip_suffix("es")];
        let known = forms.into_iter().flatten().find(|form| self.kinds().any(|kind| kind == *form));
        known.unwrap_or(word.trim()).into()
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
        let known = || self.kinds();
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

//! The rule language. The folders are the way from a file to features:
//!
//! 1. `text` finds the files and parses them.
//! 2. `compile` checks, simplifies and plans their rules, once for all bodies.
//! 3. `run` matches the rules against the graph of one body.
//!
//! `language` has the types, values and built-in functions that the last two share, and `author` the
//! tools for those who write rules.

mod author;
mod builder;
mod compile;
mod language;
mod run;
#[cfg(test)]
mod tests;
mod text;

use std::path::Path;

pub use author::{Learned, Lesson, Trial};
pub use builder::RuleSetBuilder;
pub(crate) use compile::summary::Summary;
pub(crate) use language::types::{Dimension, Type};
pub(crate) use language::value::Value;
pub(crate) use run::found::{Expected, Found, Size};
pub(crate) use run::pack::Pack;
pub(crate) use run::search::{Findings, find_features};
pub use text::diagnostic::{Diagnostic, RuleError};
pub(crate) use text::source::suggestion;

use crate::model::Model;
use compile::{Function, Rule, Schedule, Verdicts};
use language::types::KindId;

/// Rules that are checked and ready to run. One set serves any number of files and threads.
///
/// ```
/// use recognize::RuleSet;
///
/// let rules = RuleSet::builder().load("aerospace").set("max_wall", "8 mm").build()?;
/// assert_eq!(rules.names(), ["aerospace"]);
/// # Ok::<(), recognize::RuleError>(())
/// ```
pub struct RuleSet {
    names: Vec<String>,
    rules: Vec<Rule>,
    /// More conditions and measures for the kinds of those rules.
    extensions: Vec<Rule>,
    /// Kinds that are found and explain their faces, but are not reported.
    disabled: Vec<KindId>,
    schedule: Schedule,
    functions: Vec<Function>,
    globals: compile::globals::Globals,
    verdicts: Verdicts,
    warnings: Vec<Diagnostic>,
    /// What it was built from, for a question that needs a released file too.
    recipe: RuleSetBuilder,
    /// Whether some rule needs the network's answers.
    pub(crate) asks_network: bool,
    /// The model that the files name.
    pub(crate) model: Option<Model>,
}

impl RuleSet {
    /// Loads one rule file, or a built-in pack by its name.
    ///
    /// # Errors
    ///
    /// If a file cannot be read or has a mistake.
    pub fn load(file_or_pack: impl AsRef<Path>) -> Result<Self, RuleError> {
        Self::builder().load(file_or_pack).build()
    }

    /// Starts a set of several files, or one with changed constants.
    pub fn builder() -> RuleSetBuilder {
        RuleSetBuilder::default()
    }

    /// The names of the files and packs that were asked for, without folder or extension.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// A warning for each change to a function, constant or hidden kind that no pack uses any more.
    /// [`RuleSetBuilder::check`] gives these and many others.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The kinds of feature that the rules report.
    pub fn kinds(&self) -> impl Iterator<Item = &str> {
        let is_reported = |place: usize| {
            self.rules
                .iter()
                .any(|rule| !rule.hidden && !self.disabled.contains(&rule.kind) && rule.kind.index() == place)
        };
        let kinds = self.globals.kinds.kinds.iter().enumerate().filter(move |(place, _)| is_reported(*place));
        kinds.map(|(_, kind)| kind.name.as_str())
    }

    fn takes_advice(&self) -> bool {
        self.rules.iter().any(|rule| !rule.rivalry.advice.is_empty())
    }

    fn extensions_of(&self, kind: KindId) -> impl Iterator<Item = &Rule> {
        self.extensions.iter().filter(move |extension| extension.kind == kind)
    }

    /// Where a kind's features stand in a report. Kinds of one name stand together.
    fn rank(&self, kind: KindId) -> usize {
        let kinds = &self.globals.kinds;
        kinds.kinds.iter().position(|other| other.name == kinds.get(kind).name).unwrap_or(kind.index())
    }

    /// Whether this is the one class of the rules' own model that makes no features, as `stock` is.
    pub(crate) fn is_background(&self, name: &str) -> bool {
        self.model
            .iter()
            .flat_map(|model| &model.classes)
            .filter(|class| !class.has_instances)
            .map(|class| &class.name)
            .eq([name])
    }

    /// The kinds that a model can learn from these rules.
    #[cfg(feature = "train")]
    pub(crate) fn learnable_kinds(&self) -> Vec<String> {
        let name = |kind: KindId| self.globals.kinds.get(kind).name.clone();
        self.verdicts.known_by.iter().map(|known_by| name(known_by.kind)).collect()
    }
}

impl std::fmt::Debug for RuleSet {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("RuleSet").field("names", &self.names).finish_non_exhaustive()
    }
}

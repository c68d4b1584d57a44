//! From the files and settings that a user names to a rule set.

use std::path::Path;

use super::text::built_in::CHOICES;
use super::text::diagnostic::Problems;
use super::text::library::{Library, Request};
use super::text::on_demand::Demand;
use super::text::source::Span;
use super::text::wanted::{self, Want};
use super::{Diagnostic, RuleError, RuleSet, author, compile};

/// Gathers rule files and changes to their constants; see [`RuleSet`].
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct RuleSetBuilder {
    requests: Vec<Request>,
    settings: Vec<(String, String)>,
}

/// A rule set that may have mistakes, with its files.
struct Attempt {
    library: Library,
    rules: RuleSet,
    problems: Problems,
}

impl RuleSetBuilder {
    /// Adds a rule file, or a built-in pack by its name.
    pub fn load(mut self, file_or_pack: impl AsRef<Path>) -> Self {
        self.requests.push(Request::Path(file_or_pack.as_ref().into()));
        self
    }

    /// Adds rules from memory. They may import built-in packs; `name` stands in messages.
    pub fn text(mut self, name: &str, text: &str) -> Self {
        self.requests.push(Request::Text { name: name.into(), text: text.into() });
        self
    }

    /// Gives a constant another value, such as `"8 mm"`.
    pub fn set(mut self, name: &str, value: &str) -> Self {
        self.settings.push((name.into(), value.into()));
        self
    }

    /// Reads and checks everything.
    ///
    /// # Errors
    ///
    /// If a file cannot be read or has a mistake, or a setting fits no constant.
    ///
    /// ```
    /// let error = recognize::RuleSet::builder().load("aerospace").set("max_wal", "8 mm").build();
    /// assert!(error.unwrap_err().to_string().contains("did you mean `max_wall`?"));
    /// ```
    pub fn build(self) -> Result<RuleSet, RuleError> {
        self.build_for(Vec::new())
    }

    /// With the released files that have some more names.
    fn build_for(&self, wants: Vec<Want>) -> Result<RuleSet, RuleError> {
        let Attempt { rules, problems, .. } = self.attempt(wants);
        problems.or(rules)
    }

    fn attempt(&self, mut wants: Vec<Want>) -> Attempt {
        for (name, value) in &self.settings {
            wants.push(Want::value(name));
            wants.extend(wanted::in_expression(&Span::whole(String::new(), value.clone()), &[]));
        }
        let with = |demand: &Demand| {
            let mut problems = Problems::default();
            let library = Library::gather(&self.requests, demand, &mut problems);
            let rules = compile::compile(&library, &self.settings, &mut problems);
            Attempt { library, rules: RuleSet { recipe: self.clone(), ..rules }, problems }
        };
        let demand = Demand { wants, superseded: false };
        let first = with(&demand);
        if !first.problems.have_failed() {
            return first;
        }
        // The files may be written for a released function whose name a new one has taken.
        let second = with(&Demand { superseded: true, ..demand });
        if second.problems.have_failed() { first } else { second }
    }

    /// Builds only what the first condition of `suits` needs.
    pub(super) fn build_gate(self) -> Result<RuleSet, RuleError> {
        let mut problems = Problems::default();
        let mut library = Library::gather(&self.requests, &Demand::default(), &mut problems);
        library.keep_only_first_of_suits();
        let rules = compile::compile(&library, &self.settings, &mut problems);
        problems.or(rules)
    }

    /// Every error that [`Self::build`] would give, and warnings of what is unused, redundant or
    /// written twice.
    ///
    /// ```
    /// let text = r#"(version: 1, rules: [(kind: "flat", find: {"a": "plane"}, where: ["a in plane"])])"#;
    /// let found = recognize::RuleSet::builder().text("mine.ron", text).check();
    /// assert!(found.len() == 1 && !found[0].is_error());
    /// ```
    pub fn check(self) -> Vec<Diagnostic> {
        let Attempt { library, rules, mut problems } = self.attempt(Vec::new());
        problems.extend(rules.warnings.iter().cloned());
        author::lint(&library, &rules, &mut problems);
        problems.sorted()
    }

    /// Builds one set for each built-in pack that a body may be given, in the order in which
    /// [`Recognizer::choosing`](crate::Recognizer::choosing) should try them. Each has the files
    /// that were added, and the settings that fit it.
    ///
    /// # Errors
    ///
    /// As for [`Self::build`].
    pub fn build_packs(self) -> Result<Vec<RuleSet>, RuleError> {
        let builders = CHOICES.map(|pack| {
            let requests = [&[Request::Path(pack.into())], &self.requests[..]].concat();
            Self { requests, settings: Vec::new() }
        });
        let gather = |wants: Vec<Want>| {
            let demand = Demand { wants, superseded: false };
            builders.each_ref().map(|own| Library::gather(&own.requests, &demand, &mut Problems::default()))
        };
        let is_in_any =
            |libraries: &[Library], name: &str| libraries.iter().any(|own| own.has_constant(name));
        let mut libraries = gather(Vec::new());
        let names = self.settings.iter().map(|(name, _)| name);
        let missing: Vec<Want> =
            names.filter(|name| !is_in_any(&libraries, name)).map(|name| Want::value(name)).collect();
        if !missing.is_empty() {
            libraries = gather(missing);
        }
        let build = |(mut builder, library): (Self, &Library)| {
            let is_own = |name: &str| library.has_constant(name) || !is_in_any(&libraries, name);
            builder.settings = self.settings.iter().filter(|(name, _)| is_own(name)).cloned().collect();
            builder.build()
        };
        super::text::diagnostic::gather(builders.into_iter().zip(&libraries).map(build))
    }
}

impl RuleSet {
    /// The set built anew with the released files that have some names, if any has.
    pub(super) fn widened(&self, wants: Vec<Want>) -> Option<Self> {
        let is_released = wants.iter().any(|want| want.released_files().next().is_some());
        is_released.then(|| self.recipe.build_for(wants).ok())?
    }
}

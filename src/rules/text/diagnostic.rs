//! What is wrong with rule files, and where.

use std::fmt;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

/// More than this many mistakes are no help.
const MOST_SHOWN: usize = 100;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Place {
    pub line: usize,
    pub column: usize,
    pub width: usize,
    pub excerpt: String,
}

/// One mistake in a rule file. It prints with the line, the place marked, and advice.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    file: String,
    place: Option<Place>,
    message: String,
    advice: Option<String>,
    is_error: bool,
}

impl Diagnostic {
    /// The file or setting that has the mistake.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line and column, both from 1, if the mistake has a place.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.place.as_ref().map(|place| (place.line, place.column))
    }

    /// False for a warning, with which the rules still load.
    pub fn is_error(&self) -> bool {
        self.is_error
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.place {
            Some(Place { line, column, width, excerpt }) => {
                writeln!(f, "{}:{line}:{column}: {}", self.file, self.message)?;
                let byte =
                    |chars: usize| excerpt.char_indices().nth(chars).map_or(excerpt.len(), |(at, _)| at);
                let mark = AnnotationKind::Primary.span(byte(column - 1)..byte(column - 1 + width));
                let snippet = Snippet::source(excerpt).line_start(*line).annotation(mark);
                f.write_str(&Renderer::plain().render(&[Group::with_level(Level::ERROR).element(snippet)]))?;
            }
            None => write!(f, "{}: {}", self.file, self.message)?,
        }
        self.advice.iter().try_for_each(|advice| write!(f, "\nhelp: {advice}"))
    }
}

/// Why rules cannot be loaded, explained or learned: every mistake that was found.
#[derive(Clone, Debug, Default)]
pub struct RuleError(Vec<Diagnostic>);

impl RuleError {
    pub(crate) fn new(file: &str, place: Option<Place>, message: String) -> Self {
        Self(vec![Diagnostic { file: file.into(), place, message, advice: None, is_error: true }])
    }

    pub(crate) fn in_file(file: &str, message: impl Into<String>) -> Self {
        Self::new(file, None, message.into())
    }

    /// For what fails only because of a mistake that has been reported.
    pub(crate) fn consequence() -> Self {
        Self::default()
    }

    pub(crate) fn advise(mut self, advice: impl Into<String>) -> Self {
        if let Some(last) = self.0.last_mut() {
            last.advice = Some(advice.into());
        }
        self
    }

    /// Each mistake, in the order of the text.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0
    }
}

impl fmt::Display for RuleError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.iter().map(Diagnostic::to_string).collect::<Vec<_>>().join("\n\n"))
    }
}

impl std::error::Error for RuleError {}

/// Gathers mistakes, so that checking goes on past each.
#[derive(Default)]
pub(crate) struct Problems {
    found: Vec<Diagnostic>,
    failed: bool,
}

impl Problems {
    pub fn add(&mut self, error: RuleError) {
        self.failed = true;
        self.extend(error.0);
    }

    pub fn warn(&mut self, warning: RuleError) {
        self.extend(warning.0.into_iter().map(|diagnostic| Diagnostic { is_error: false, ..diagnostic }));
    }

    pub fn extend(&mut self, more: impl IntoIterator<Item = Diagnostic>) {
        for diagnostic in more {
            if self.found.len() < MOST_SHOWN && !self.found.contains(&diagnostic) {
                self.found.push(diagnostic);
            }
        }
    }

    pub fn note<T>(&mut self, result: Result<T, RuleError>) -> Option<T> {
        result.map_err(|error| self.add(error)).ok()
    }

    /// The values of those results that have one.
    pub fn sift<T>(&mut self, results: impl IntoIterator<Item = Result<T, RuleError>>) -> Vec<T> {
        results.into_iter().filter_map(|result| self.note(result)).collect()
    }

    pub fn have_failed(&self) -> bool {
        self.failed
    }

    pub fn or<T>(self, value: T) -> Result<T, RuleError> {
        if self.failed { Err(RuleError(self.sorted())) } else { Ok(value) }
    }

    pub fn sorted(mut self) -> Vec<Diagnostic> {
        self.found.sort_by(|a, b| (&a.file, &a.place).cmp(&(&b.file, &b.place)));
        self.found
    }
}

/// All the values, or all the mistakes.
pub(crate) fn gather<T>(
    results: impl IntoIterator<Item = Result<T, RuleError>>,
) -> Result<Vec<T>, RuleError> {
    let mut problems = Problems::default();
    let values = problems.sift(results);
    problems.or(values)
}

//! Rule text with its origin, and errors that point into it.

use std::fmt;
use std::sync::Arc;

/// The text of one rule file, or of one setting.
#[derive(Debug)]
pub(super) struct Source {
    pub name: String,
    pub text: String,
}

/// A stretch of a source.
#[derive(Clone, Debug)]
pub(super) struct Span {
    pub source: Arc<Source>,
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn whole(name: String, text: String) -> Self {
        Self { start: 0, end: text.len(), source: Arc::new(Source { name, text }) }
    }

    pub fn text(&self) -> &str {
        &self.source.text[self.start..self.end]
    }

    /// A stretch of the same source.
    pub fn at(&self, start: usize, end: usize) -> Self {
        Self { source: self.source.clone(), start, end }
    }

    pub fn error(&self, message: impl Into<String>) -> RuleError {
        let text = &self.source.text;
        let line_start = text[..self.start].rfind('\n').map_or(0, |at| at + 1);
        let excerpt = text[line_start..].lines().next().unwrap_or_default();
        let place = Place {
            line: text[..line_start].matches('\n').count() + 1,
            column: text[line_start..self.start].chars().count() + 1,
            width: self.text().lines().next().map_or(0, |line| line.chars().count()).max(1),
            excerpt: excerpt.chars().map(|c| if c.is_control() { ' ' } else { c }).collect(),
        };
        RuleError { place: Some(Box::new(place)), ..RuleError::in_file(&self.source.name, message) }
    }

    /// The error for a name that is not among `known`.
    pub fn unknown<'a>(&self, what: &str, known: impl IntoIterator<Item = &'a str>) -> RuleError {
        self.error(format!("unknown {what} `{}`", self.text())).advise(suggestion(self.text(), known))
    }
}

/// The nearest of `known` to `name`, or a list of them if none is near.
pub(crate) fn suggestion<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let mut known: Vec<&str> = known.into_iter().collect();
    known.sort_unstable();
    known.dedup();
    let apart = |other: &&str| strsim::damerau_levenshtein(&name.to_lowercase(), other);
    match known.iter().copied().min_by_key(apart) {
        Some(best) if apart(&best) <= 1 + name.len() / 4 => format!("did you mean `{best}`?"),
        Some(_) if known.len() <= 24 => format!("the choices are {}", known.join(", ")),
        Some(_) => "docs/vocabulary.md lists the built-in names; others must be defined before use".into(),
        None => "there are none to choose from".into(),
    }
}

#[derive(Clone, Debug)]
struct Place {
    line: usize,
    column: usize,
    width: usize,
    excerpt: String,
}

/// A mistake in a rule file. It prints with the line, the place marked, and advice.
#[derive(Clone, Debug)]
pub struct RuleError {
    file: String,
    place: Option<Box<Place>>,
    message: String,
    advice: Option<String>,
}

impl RuleError {
    pub(super) fn in_file(file: &str, message: impl Into<String>) -> Self {
        Self { file: file.into(), place: None, message: message.into(), advice: None }
    }

    pub(super) fn advise(self, advice: impl Into<String>) -> Self {
        Self { advice: Some(advice.into()), ..self }
    }

    /// The file or setting that has the mistake.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line and column, both from 1, if the mistake has a place.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.place.as_ref().map(|place| (place.line, place.column))
    }
}

impl fmt::Display for RuleError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.place.as_deref() {
            Some(Place { line, column, width, excerpt }) => {
                let margin = " ".repeat(line.to_string().len());
                let skipped = column.saturating_sub(100);
                let shown: String = excerpt.chars().skip(skipped).take(200).collect();
                writeln!(f, "{}:{line}:{column}: {}", self.file, self.message)?;
                writeln!(f, " {line} | {shown}")?;
                write!(
                    f,
                    " {margin} | {}{}",
                    " ".repeat(column - 1 - skipped),
                    "^".repeat(*width.min(&100))
                )?;
            }
            None => write!(f, "{}: {}", self.file, self.message)?,
        }
        self.advice.iter().try_for_each(|advice| write!(f, "\n help: {advice}"))
    }
}

impl std::error::Error for RuleError {}

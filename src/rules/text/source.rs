//! Rule text with its origin.

use std::sync::Arc;

use crate::rules::text::diagnostic::{Place, RuleError};

/// The text of one rule file, or of one setting.
#[derive(Debug)]
pub(crate) struct Source {
    pub name: String,
    pub text: String,
}

/// A stretch of a source.
#[derive(Clone, Debug)]
pub(crate) struct Span {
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

    /// Whether both have the same lines, however those end.
    pub fn reads_as(&self, other: &Self) -> bool {
        self.text().lines().eq(other.text().lines())
    }

    /// A stretch of the same source.
    pub fn at(&self, start: usize, end: usize) -> Self {
        Self { source: self.source.clone(), start, end }
    }

    /// The file and line, as in `holes.ron:12`.
    pub fn origin(&self) -> String {
        format!("{}:{}", self.source.name, self.source.text[..self.start].matches('\n').count() + 1)
    }

    /// The text without comments, on one line.
    pub fn flat(&self) -> String {
        let lines = self.text().lines().map(|line| line.split("//").next().unwrap_or(line));
        lines.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ").replace("( ", "(")
    }

    /// All that could be a name in it, in comments too.
    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.text().split(|c: char| !c.is_ascii_alphanumeric() && c != '_').filter(|word| !word.is_empty())
    }

    /// The text of a string that is for people to read, with its escapes such as `\"` undone.
    pub fn unescaped(&self) -> String {
        ron::from_str(&format!("\"{}\"", self.text())).unwrap_or_else(|_| self.text().into())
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
        RuleError::new(&self.source.name, Some(place), message.into())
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
    match known.iter().copied().min_by_key(|other| (apart(other), other.len().abs_diff(name.len()))) {
        Some(best) if apart(&best) <= 1 + name.len() / 4 => format!("did you mean `{best}`?"),
        // Other languages and tools have longer or shorter words for the same thing.
        Some(_) if let Some(kin) = known.iter().find(|other| is_kin(name, other)) => {
            format!("did you mean `{kin}`?")
        }
        Some(_) if known.len() <= 24 => format!("the choices are {}", known.join(", ")),
        Some(_) => "docs/vocabulary.md lists the built-in names; others must be defined before use".into(),
        None => "there are none to choose from".into(),
    }
}

fn is_kin(name: &str, other: &str) -> bool {
    let is_part = |short: &str, long: &str| short.len() >= 4 && long.starts_with(short);
    is_part(name, other)
        || is_part(other, name)
        || name.strip_prefix("is_") == Some(other)
        || other.strip_prefix("is_") == Some(name)
}

//! A rule's `summary`: the few words by which a table counts like features together.

use crate::math::{LengthUnit, format_number};
use crate::rules::text::diagnostic::RuleError;
use crate::rules::text::source::Span;

/// Text with `{measure}` in it. It is left out if any of its measures is.
pub(crate) struct Phrase(Vec<Piece>);

enum Piece {
    Text(String),
    /// A measure, by its place in the rule.
    Measure(usize),
}

impl Phrase {
    pub fn parse(span: &Span, measures: &[&str]) -> Result<Self, RuleError> {
        let (mut pieces, mut rest) = (Vec::new(), span.clone());
        while let Some(open) = rest.text().find('{') {
            pieces.push(Piece::Text(rest.text()[..open].into()));
            let start = rest.start + open + 1;
            let unclosed =
                || span.at(start - 1, start).error("this `{` is not closed").advise("write `{thickness}`");
            let name =
                span.at(start, start + span.at(start, span.end).text().find('}').ok_or_else(unclosed)?);
            let place = measures.iter().position(|measure| *measure == name.text());
            pieces.push(Piece::Measure(
                place.ok_or_else(|| name.unknown("measure", measures.iter().copied()))?,
            ));
            rest = span.at(name.end + 1, span.end);
        }
        pieces.push(Piece::Text(rest.text().into()));
        Ok(Self(pieces))
    }

    /// `measure` gives the words of a measure, or `None` if it does not apply.
    pub fn fill(&self, measure: impl Fn(usize) -> Option<Vec<Word>>) -> Option<Vec<Word>> {
        let words = |piece: &Piece| match piece {
            Piece::Text(text) => Some(vec![Word::Text(text.clone())]),
            Piece::Measure(place) => measure(*place),
        };
        self.0.iter().map(words).collect::<Option<Vec<_>>>().map(|words| words.concat())
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Word {
    Text(String),
    /// A number, and the power of millimetres in its unit.
    Number(f64, i8),
}

/// Filled phrases, whose lengths can be given in any unit.
#[derive(Clone, Debug)]
pub(crate) struct Summary(Vec<Word>);

impl Summary {
    pub(crate) fn of(phrases: &[Vec<Word>]) -> Self {
        Self(phrases.join(&Word::Text(", ".into())))
    }

    pub fn plain(text: String) -> Self {
        Self(vec![Word::Text(text)])
    }

    pub fn text(&self, unit: LengthUnit) -> String {
        let text = |word: &Word| match *word {
            Word::Text(ref text) => text.clone(),
            Word::Number(length, 1) => unit.format(length),
            Word::Number(number, power) => format_number(number / unit.millimetres().powi(power.into())),
        };
        self.0.iter().map(text).collect()
    }
}

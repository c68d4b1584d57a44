//! A rule's `summary`: the few words by which a table counts like features together.

use crate::math::{Interval, LengthUnit, format_number};
use crate::rules::text::diagnostic::RuleError;
use crate::rules::text::source::Span;

/// The measures that say how far a feature goes. They choose no tool or gauge, as other sizes do.
const EXTENTS: [&str; 5] = ["length", "height", "span", "area", "volume"];

/// Text with `{measure}` in it. It is left out if any of its measures is.
pub(crate) struct Phrase(Vec<Piece>);

enum Piece {
    Text(String),
    Measure {
        /// Among the rule's measures.
        place: usize,
        name: String,
    },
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
            let place = place.ok_or_else(|| name.unknown("measure", measures.iter().copied()))?;
            pieces.push(Piece::Measure { place, name: name.text().into() });
            rest = span.at(name.end + 1, span.end);
        }
        pieces.push(Piece::Text(rest.text().into()));
        Ok(Self(pieces))
    }

    /// `measure` gives the words of a measure, or `None` if it does not apply.
    pub fn fill(&self, measure: impl Fn(usize) -> Option<Vec<Word>>) -> Option<Filled<'_>> {
        let words = |piece: &Piece| match piece {
            Piece::Text(text) => Some(vec![Word::Text(text.clone())]),
            Piece::Measure { place, .. } => measure(*place),
        };
        Some(Filled { phrase: self, words: self.0.iter().map(words).collect::<Option<_>>()? })
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter_map(|piece| match piece {
            Piece::Text(_) => None,
            Piece::Measure { name, .. } => Some(name.as_str()),
        })
    }

    /// A drawing calls out the depth of what is round and blind, so that one is not minor.
    fn is_minor(&self, measure: &str, is_round_and_blind: bool) -> bool {
        match measure {
            "depth" => !is_round_and_blind,
            // Beside a length it is the other side of an outline. Alone it is a cutter's.
            "width" => self.names().any(|name| name == "length"),
            _ => EXTENTS.contains(&measure),
        }
    }
}

/// A phrase whose measures all apply.
pub(crate) struct Filled<'r> {
    phrase: &'r Phrase,
    /// Those of each of its pieces.
    words: Vec<Vec<Word>>,
}

#[derive(Clone, Debug)]
pub(crate) enum Word {
    Text(String),
    /// A number, and the power of millimetres in its unit.
    Number(f64, i8),
    /// Likewise for a size in which like features may differ, from the least to the greatest.
    Minor(Interval, i8),
}

impl Word {
    fn text(&self, unit: LengthUnit) -> String {
        let in_unit = |number: f64, power: i8| match power {
            1 => unit.format(number),
            _ => format_number(number / unit.millimetres().powi(power.into())),
        };
        match *self {
            Self::Text(ref text) => text.clone(),
            Self::Number(number, power) => in_unit(number, power),
            Self::Minor(range, power) => {
                let [least, greatest] = [range.lo, range.hi].map(|number| in_unit(number, power));
                if least == greatest { least } else { format!("{least} to {greatest}") }
            }
        }
    }
}

/// Filled phrases, whose lengths can be given in any unit.
#[derive(Clone, Debug)]
pub(crate) struct Summary(Vec<Word>);

/// The stretches of a summary's text between its minor sizes. Like features have the same.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Likeness(Vec<String>);

impl Summary {
    pub(crate) fn of(phrases: &[Filled<'_>]) -> Self {
        let names = || phrases.iter().flat_map(|filled| filled.phrase.names());
        let is_round_and_blind =
            names().any(|name| name.ends_with("diameter")) && names().all(|name| name != "through");
        let mut all = Vec::new();
        for (place, Filled { phrase, words }) in phrases.iter().enumerate() {
            if place > 0 {
                all.push(Word::Text(", ".into()));
            }
            for (piece, words) in phrase.0.iter().zip(words) {
                match (piece, &words[..]) {
                    (Piece::Measure { name, .. }, &[Word::Number(size, power)])
                        if phrase.is_minor(name, is_round_and_blind) =>
                    {
                        all.push(Word::Minor(Interval { lo: size, hi: size }, power));
                    }
                    _ => all.extend_from_slice(words),
                }
            }
        }
        Self(all)
    }

    pub fn plain(text: String) -> Self {
        Self(vec![Word::Text(text)])
    }

    pub fn text(&self, unit: LengthUnit) -> String {
        self.0.iter().map(|word| word.text(unit)).collect()
    }

    /// Sizes are alike if they read alike in `unit`.
    pub fn likeness(&self, unit: LengthUnit) -> Likeness {
        let stretches = self.0.split(|word| matches!(word, Word::Minor(..)));
        Likeness(stretches.map(|words| words.iter().map(|word| word.text(unit)).collect()).collect())
    }

    /// Widens its minor sizes to take in those of a summary with the same likeness.
    pub fn widen(&mut self, like: &Self) {
        let mut ranges = like.0.iter().filter_map(|word| match word {
            Word::Minor(range, _) => Some(range),
            _ => None,
        });
        for word in &mut self.0 {
            if let Word::Minor(own, _) = word
                && let Some(other) = ranges.next()
            {
                *own = Interval::of([own.lo, own.hi, other.lo, other.hi]);
            }
        }
    }
}

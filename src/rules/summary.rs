//! A rule's `summary`: the few words by which a table counts like features together.

use super::source::{RuleError, Span};

/// Text with `{measure}` in it. It is left out if any of its measures is.
pub(super) struct Phrase(Vec<Piece>);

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

    /// `measure` gives the text of a measure, or `None` if it does not apply.
    pub fn fill(&self, measure: impl Fn(usize) -> Option<String>) -> Option<String> {
        let text = |piece: &Piece| match piece {
            Piece::Text(text) => Some(text.clone()),
            Piece::Measure(place) => measure(*place),
        };
        self.0.iter().map(text).collect()
    }
}

/// To the micrometre, with at least `decimals` places.
pub(crate) fn format_size(size: f64, decimals: usize) -> String {
    // Sixteenths of an inch end in an exact 5, which rounding noise must not tip either way.
    let rounded = ((size.abs() * 1e3 + 1e-2).round() / 1e3).copysign(size) + 0.0;
    let text = format!("{:.3}", if rounded == 0.0 { 0.0 } else { rounded });
    let shortest = text.trim_end_matches('0').len().max(text.len() - 3 + decimals);
    text[..shortest].trim_end_matches('.').into()
}

#[cfg(test)]
mod tests {
    use super::format_size;

    #[test]
    fn sizes_show_what_matters() {
        assert_eq!(format_size(2.5, 2), "2.50");
        assert_eq!(format_size(1.587_499_999, 2), "1.588");
        assert_eq!(format_size(90.000_000_1, 0), "90");
        assert_eq!(format_size(-1e-9, 2), "0.00");
    }
}

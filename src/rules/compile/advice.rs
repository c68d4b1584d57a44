//! The words of messages about types.

use crate::rules::language::types::Type;
use crate::rules::text::diagnostic::RuleError;
use crate::rules::text::source::Span;

/// The noun with its article.
pub(crate) fn a(noun: &str) -> String {
    format!("{} {noun}", if noun.starts_with(['a', 'e', 'i', 'o']) { "an" } else { "a" })
}

pub(crate) fn mismatch(span: &Span, wanted: &str, found: Type) -> RuleError {
    span.error(format!("expected {}, found {}", a(wanted), a(&found.to_string())))
        .advise(advice(found, wanted))
}

/// How to get from a value of one type to one that is called `wanted`.
pub(crate) fn advice(found: Type, wanted: &str) -> &'static str {
    match (found, wanted) {
        (_, "truth") if found.is_list() => "to ask whether a list has anything in it, write `count(…) > 0`",
        (_, "truth") => "a condition is a comparison, such as `… > 0`, or a test",
        (Type::TRUTH, _) => "a test stands by itself, or after `not`",
        (_, "number") if found.is_list() => "`count(…)` gives the number of items in a list",
        _ if found.is_list() => {
            "take one of the list with `first` or `most`, or go through it with `any`, `all` or `map`"
        }
        (Type::NUMBER | Type::ANGLE | Type::AREA, "length") => "give it a unit of length, as in `5 mm`",
        (Type::NUMBER | Type::LENGTH | Type::AREA, "angle") => "give it a unit of angle, as in `30 deg`",
        (Type::NUMBER | Type::LENGTH | Type::ANGLE, "area") => "give it a unit of area, as in `100 mm2`",
        (Type::FACE, "vector" | "direction") => "take the face's `normal(…)` or `axis(…)`",
        (Type::FACE, "point") => "take the face's `centroid(…)` or `centre(…)`",
        _ => "docs/vocabulary.md gives the type that each function takes and returns",
    }
}

//! Lengths as people type them.

const UNITS: [(&str, f64); 9] = [
    ("mm", 1.0),
    ("cm", 10.0),
    ("inches", 25.4),
    ("inch", 25.4),
    ("in", 25.4),
    ("\"", 25.4),
    ("''", 25.4),
    ("″", 25.4),
    ("”", 25.4),
];

/// A length in mm, from such text as `2`, `7,5 mm`, `0.5"`, `1/8 inch` or `1 1/2in`. A bare number is mm.
///
/// It is `None` for any other text, and for `1,250`, whose comma may be meant either way.
///
/// ```
/// assert_eq!(recognize::parse_length("1/8 inch"), Some(3.175));
/// assert_eq!(recognize::parse_length("7,5 mm"), Some(7.5));
/// ```
pub fn parse_length(text: &str) -> Option<f64> {
    length_with_unit(text).or_else(|| number(text))
}

/// Likewise, but a bare number is none.
pub(crate) fn length_with_unit(text: &str) -> Option<f64> {
    let text = text.trim().to_lowercase();
    UNITS.into_iter().find_map(|(unit, size)| Some(number(text.strip_suffix(unit)?)? * size))
}

fn number(text: &str) -> Option<f64> {
    let text = text.trim();
    let (sign, text) = text.strip_prefix('-').map_or((1.0, text), |rest| (-1.0, rest));
    let value = match text.split_once('/') {
        Some((above, below)) => {
            let (whole, above) = above.trim().rsplit_once([' ', '-']).unwrap_or(("0", above));
            let [whole, above, below] =
                [whole, above, below].map(|digits| digits.trim().parse::<u32>().ok().map(f64::from));
            whole? + above? / below?
        }
        None => {
            let may_be_thousands = text
                .split_once(',')
                .is_some_and(|(whole, rest)| rest.len() == 3 && !matches!(whole, "" | "0"));
            text.replacen(',', ".", 1).parse().ok().filter(|_| !may_be_thousands)?
        }
    };
    Some(sign * value).filter(|value: &f64| value.is_finite())
}

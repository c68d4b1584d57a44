//! A valid part with some of its numbers, references and flags changed, through the whole pipeline.
#![no_main]

use std::borrow::Cow;
use std::sync::LazyLock;

use recognize::{Format, Recognizer};

const PARTS: [&str; 11] = [
    include_str!("../../tests/parts/bent_sheet.step"),
    include_str!("../../tests/parts/ball_corners.step"),
    include_str!("../../tests/parts/countersink.step"),
    include_str!("../../tests/parts/drafted_rib.step"),
    include_str!("../../tests/parts/drill_point-splines.step"),
    include_str!("../../tests/parts/equal_cross_holes.step"),
    include_str!("../../tests/parts/hole_patterns.step"),
    include_str!("../../tests/parts/rounded_blind_hole.step"),
    include_str!("../../tests/parts/toleranced_block.step"),
    include_str!("../../tests/unusual/arc_ends_swapped.step"),
    include_str!("../../tests/unusual/uneven_spline.step"),
];
const NUMBERS: [&str; 10] = ["0.", "1.", "-1.", "1.E-9", "1.E-300", "1.E11", "1.E300", "0.5", "3", "1000000"];

const ENDS: [char; 3] = [',', '(', ')'];

/// The second also makes probe points and triangles, which takes far longer.
static RECOGNIZERS: LazyLock<[Recognizer; 2]> =
    LazyLock::new(|| [Recognizer::default(), Format::Html.prepare(Recognizer::default())]);

/// A part cut after each value, with the places of the values that can be changed.
struct Cut {
    pieces: Vec<&'static str>,
    values: Vec<&'static str>,
    places: Vec<usize>,
}

static CUTS: LazyLock<[Cut; PARTS.len()]> = LazyLock::new(|| {
    PARTS.map(|part| {
        let values: Vec<&str> = part.split(ENDS).map(str::trim).collect();
        let is_plain = |&i: &usize| values[i].starts_with(|c: char| "#.-".contains(c) || c.is_ascii_digit());
        Cut {
            pieces: part.split_inclusive(ENDS).collect(),
            places: (0..values.len()).filter(is_plain).collect(),
            values,
        }
    })
});

/// Another value of the same sort.
fn changed(value: &str, choice: usize, values: &[&str]) -> String {
    let alike = |other: &&&str| other.starts_with('#') == value.starts_with('#') && !other.contains('=');
    match value {
        ".T." => ".F.".into(),
        ".F." => ".T.".into(),
        _ if let Ok(number) = value.parse::<f64>()
            && !choice.is_multiple_of(4) =>
        {
            match choice % 4 {
                1 => NUMBERS[choice / 4 % NUMBERS.len()].into(),
                2 => format!("{:E}", -number),
                _ => format!("{:E}", number + 0.5f64.powi((choice / 4 % 32) as i32 - 4)),
            }
        }
        _ => values[choice % values.len()..].iter().find(alike).map_or(value, |other| other).into(),
    }
}

libfuzzer_sys::fuzz_target!(|input: (u8, Vec<(u16, u16)>)| {
    let (Cut { pieces, values, places }, draws) = (&CUTS[usize::from(input.0) % PARTS.len()], input.0 >= 240);
    let mut pieces: Vec<Cow<'_, str>> = pieces.iter().copied().map(Cow::from).collect();
    for &(place, choice) in input.1.iter().take(6) {
        let place = places[usize::from(place) % places.len()];
        pieces[place] =
            pieces[place].replacen(values[place], &changed(values[place], choice.into(), values), 1).into();
    }
    let outcome = RECOGNIZERS[usize::from(draws)].read_bytes("fuzz.step", pieces.concat().into());
    for format in [Format::Json, Format::List, Format::Csv, Format::Xlsx, Format::Qif, Format::Html]
        .into_iter()
        .filter(|format| draws || !format.is_document())
    {
        format
            .write(&outcome, Default::default(), &mut std::io::sink())
            .expect("every outcome can be written");
    }
});

//! The tolerance classes of ISO 286-1, for sizes up to 500 mm and the letters a to u. Tables are in µm.

/// The greatest size of each range, in mm.
const RANGES: [u16; 13] = [3, 6, 10, 18, 30, 50, 80, 120, 180, 250, 315, 400, 500];
/// Deviations far from the nominal go by finer ranges.
const FINE_RANGES: [u16; 25] = [
    3, 6, 10, 14, 18, 24, 30, 40, 50, 65, 80, 100, 120, 140, 160, 180, 200, 225, 250, 280, 315, 355, 400,
    450, 500,
];

/// IT2 to IT11. Each fifth grade beyond is ten times as wide.
const GRADES: [[f64; 13]; 10] = [
    [1.2, 1.5, 1.5, 2., 2.5, 2.5, 3., 4., 5., 7., 8., 9., 10.],
    [2., 2.5, 2.5, 3., 4., 4., 5., 6., 8., 10., 12., 13., 15.],
    [3., 4., 4., 5., 6., 7., 8., 10., 12., 14., 16., 18., 20.],
    [4., 5., 6., 8., 9., 11., 13., 15., 18., 20., 23., 25., 27.],
    [6., 8., 9., 11., 13., 16., 19., 22., 25., 29., 32., 36., 40.],
    [10., 12., 15., 18., 21., 25., 30., 35., 40., 46., 52., 57., 63.],
    [14., 18., 22., 27., 33., 39., 46., 54., 63., 72., 81., 89., 97.],
    [25., 30., 36., 43., 52., 62., 74., 87., 100., 115., 130., 140., 155.],
    [40., 48., 58., 70., 84., 100., 120., 140., 160., 185., 210., 230., 250.],
    [60., 75., 90., 110., 130., 160., 190., 220., 250., 290., 320., 360., 400.],
];

/// How far the nearer limit of a shaft is from the nominal: below it for a to h, and above from k on.
#[rustfmt::skip]
const SHAFTS: [(&str, &[u16]); 15] = [
    ("a", &[270, 270, 280, 290, 290, 300, 300, 310, 320, 340, 360, 380, 410, 460, 520, 580, 660, 740, 820, 920,
        1050, 1200, 1350, 1500, 1650]),
    ("b", &[140, 140, 150, 150, 150, 160, 160, 170, 180, 190, 200, 220, 240, 260, 280, 310, 340, 380, 420, 480,
        540, 600, 680, 760, 840]),
    ("c", &[60, 70, 80, 95, 95, 110, 110, 120, 130, 140, 150, 170, 180, 200, 210, 230, 240, 260, 280, 300,
        330, 360, 400, 440, 480]),
    ("d", &[20, 30, 40, 50, 65, 80, 100, 120, 145, 170, 190, 210, 230]),
    ("e", &[14, 20, 25, 32, 40, 50, 60, 72, 85, 100, 110, 125, 135]),
    ("f", &[6, 10, 13, 16, 20, 25, 30, 36, 43, 50, 56, 62, 68]),
    ("g", &[2, 4, 5, 6, 7, 9, 10, 12, 14, 15, 17, 18, 20]),
    ("h", &[0; 13]),
    ("k", &[0, 1, 1, 1, 2, 2, 2, 3, 3, 4, 4, 4, 5]),
    ("m", &[2, 4, 6, 7, 8, 9, 11, 13, 15, 17, 20, 21, 23]),
    ("n", &[4, 8, 10, 12, 15, 17, 20, 23, 27, 31, 34, 37, 40]),
    ("p", &[6, 12, 15, 18, 22, 26, 32, 37, 43, 50, 56, 62, 68]),
    ("r", &[10, 15, 19, 23, 23, 28, 28, 34, 34, 41, 43, 51, 54, 63, 65, 68, 77, 80, 84, 94, 98, 108, 114, 126, 132]),
    ("s", &[14, 19, 23, 28, 28, 35, 35, 43, 43, 53, 59, 71, 79, 92, 100, 108, 122, 130, 140, 158, 170, 190, 208,
        232, 252]),
    ("u", &[18, 23, 28, 33, 33, 41, 48, 60, 70, 87, 102, 124, 144, 170, 190, 210, 236, 258, 284, 315, 350, 390,
        435, 490, 540]),
];

/// The classes of j lie across the nominal: a shaft's lower limit is this far below it, and a hole's
/// upper limit this far above.
const ACROSS: [(&str, [u16; 13]); 6] = [
    ("j5", [2, 2, 2, 3, 4, 5, 7, 9, 11, 13, 16, 18, 20]),
    ("j6", [2, 2, 2, 3, 4, 5, 7, 9, 11, 13, 16, 18, 20]),
    ("j7", [4, 4, 5, 6, 8, 10, 12, 15, 18, 21, 26, 28, 32]),
    ("J6", [2, 5, 5, 6, 8, 10, 13, 16, 18, 22, 25, 29, 33]),
    ("J7", [4, 6, 8, 10, 12, 14, 18, 22, 26, 30, 36, 39, 43]),
    ("J8", [6, 10, 12, 15, 20, 24, 28, 34, 41, 47, 55, 60, 66]),
];

fn range_of(size: f64, ranges: &[u16]) -> Option<usize> {
    ranges.iter().position(|&most| size > 0.0 && size <= f64::from(most) + 1e-6)
}

fn width(grade: usize, size: f64) -> Option<f64> {
    match grade {
        12..=18 => Some(10.0 * width(grade - 5, size)?),
        _ => Some(GRADES.get(grade.checked_sub(2)?)?[range_of(size, &RANGES)?]),
    }
}

fn look_up(row: &[u16], size: f64) -> Option<f64> {
    Some(row[range_of(size, if row.len() == RANGES.len() { &RANGES } else { &FINE_RANGES })?].into())
}

/// The lower and the upper deviation in mm of a class such as `H7` or `g6`.
pub(super) fn deviations(class: &str, size: f64) -> Option<[f64; 2]> {
    let (letters, grade) = class.split_at(class.find(|c: char| c.is_ascii_digit())?);
    let (is_hole, letter, grade) =
        (letters.starts_with(char::is_uppercase), letters.to_lowercase(), grade.parse().ok()?);
    let width = width(grade, size)?;
    let shaft = || look_up(SHAFTS.iter().find(|row| row.0 == letter)?.1, size);
    let across = || look_up(&ACROSS.iter().find(|row| row.0 == class)?.1, size);
    let lower = match (letter.as_str(), is_hole) {
        ("js", _) => -width / 2.0,
        ("j", false) => -across()?,
        ("j", true) => across()? - width,
        (_, false) if letter.as_str() <= "h" => -shaft()? - width,
        (_, true) if letter.as_str() <= "h" => shaft()?,
        ("k", false) if !(4..=7).contains(&grade) => 0.0,
        (_, false) => shaft()?,
        (_, true) => upper_of_tight_hole(&letter, grade, size, shaft()?)? - width,
    };
    Some([lower / 1e3, (lower + width) / 1e3])
}

/// A hole from K on mirrors its shaft. In the finer grades it is moved by the step from the grade
/// before, so that H7/p6 and P7/h6 are the same fit.
fn upper_of_tight_hole(letter: &str, grade: usize, size: f64, shaft: f64) -> Option<f64> {
    let is_fine = grade <= if letter <= "n" { 8 } else { 7 };
    Some(match letter {
        _ if size <= 3.0 => -shaft,
        "m" if grade == 6 && size > 250.0 && size <= 315.0 => -9.0,
        _ if is_fine => width(grade, size)? - width(grade - 1, size)? - shaft,
        "k" | "n" => 0.0,
        _ => -shaft,
    })
}

#[cfg(test)]
mod tests {
    use super::deviations;

    #[test]
    fn classes_have_the_limits_of_the_standards_tables() {
        #[rustfmt::skip]
        let known = [
            ("H7", 25.0, [0, 21]), ("G6", 8.0, [5, 14]), ("g6", 30.0, [-20, -7]), ("h11", 3.0, [-60, 0]),
            ("k6", 40.0, [2, 18]), ("K7", 40.0, [-18, 7]), ("N9", 8.0, [-36, 0]), ("P7", 20.0, [-35, -14]),
            ("s6", 60.0, [53, 72]), ("c11", 45.0, [-290, -130]), ("js6", 40.0, [-8, 8]), ("J7", 52.0, [-12, 18]),
            ("H13", 10.5, [0, 270]), ("M6", 300.0, [-41, -9]),
        ];
        for (class, size, expected) in known {
            assert_eq!(
                deviations(class, size).unwrap().map(|mm| (mm * 1e3).round() as i32),
                expected,
                "{class}"
            );
        }
        for (class, size) in [("H7", 501.0), ("Q7", 10.0), ("H", 10.0), ("H19", 10.0), ("zc9", 10.0)] {
            assert_eq!(deviations(class, size), None, "{class}");
        }
    }
}

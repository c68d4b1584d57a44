//! Options and lists as people type them.

use std::io::Write;
use std::process::{Command, Stdio};

use recognize::{GeneralTolerance, parse_length};

use crate::support::run;

const PART: &str = "tests/parts/staggered.step";

#[test]
fn lengths_may_have_fractions_commas_and_inch_marks() {
    for (text, length) in [
        ("0.5in", 12.7),
        ("0.5\"", 12.7),
        ("1/8 inch", 3.175),
        ("1 1/4 IN", 31.75),
        ("7,5 mm", 7.5),
        ("0,125", 0.125),
    ] {
        assert!((parse_length(text).unwrap() - length).abs() < 1e-9, "{text}");
    }
    assert_eq!(["1,250 mm", "1/0 inch", "inf", "mm", "2 deg"].map(parse_length), [None; 5]);
    let with = |value: &str| run(&[PART, "--rules", "aerospace", "--set", &format!("max_wall={value}")]);
    assert_eq!(with("1/16 inch").1, with("1.5875 mm").1);
    assert_ne!(with("1/16 inch").1, with("0.5\"").1);
    for (code, _, error) in [with("-2 mm"), run(&[PART, "--probe-diameter", "-2"])] {
        assert!(code == 2 && error.contains("cannot be negative"), "{error}");
    }
}

#[test]
fn names_may_be_written_as_on_a_drawing() {
    assert_eq!("DIN ISO 2768-1 c".parse::<GeneralTolerance>().unwrap(), GeneralTolerance::Coarse);
    assert!("iso2768-x".parse::<GeneralTolerance>().is_err());
    let loose = run(&[PART, "--tolerance", "ISO 2768-mK", "--format", "CSV", "--only", "Ribs"]);
    assert_eq!(loose.1, run(&[PART, "--tolerance", "iso2768-m", "--format", "csv", "--only", "rib"]).1);
    assert!(loose.1.contains("RIB_1") && loose.2.contains("only the limits of sizes"));
}

#[test]
fn a_pattern_is_expanded_and_attribute_files_are_skipped() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::copy(PART, folder.path().join("a.STEP")).unwrap();
    std::fs::write(folder.path().join("._a.step"), [0, 5, 22, 7]).unwrap();
    for input in [folder.path().join("*.step"), folder.path().into()] {
        let (code, out, _) = run(&[input.to_str().unwrap(), "--format", "json"]);
        assert_eq!((code, out.lines().count()), (0, 1));
    }
}

#[test]
fn a_list_on_stdin_may_come_from_windows() {
    let list = format!("\u{feff}\"{PART}\"  \r\n\r\n {PART} \r\n");
    let mut command = Command::new(env!("CARGO_BIN_EXE_recognize"));
    let mut child =
        command.args(["-", "--format", "json"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let bytes: Vec<u8> = list.encode_utf16().flat_map(u16::to_le_bytes).collect();
    child.stdin.take().unwrap().write_all(&bytes).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && String::from_utf8_lossy(&output.stdout).lines().count() == 2);
}

#[test]
fn an_extension_that_is_not_written_gets_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    let to = |name: &str| run(&[PART, "-o", folder.path().join(name).to_str().unwrap()]).2;
    assert!(to("plan.pdf").contains("no .pdf format is written") && to("plan.txt").is_empty());
}

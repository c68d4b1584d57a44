pub mod plate;
pub mod rewrite;
pub mod writer;

use std::path::PathBuf;
use std::sync::LazyLock;

use proptest::test_runner::{Config, RngSeed};
use recognize::{Feature, Recognizer, Report, RuleSet};

pub static AEROSPACE: LazyLock<Recognizer> =
    LazyLock::new(|| Recognizer::new(RuleSet::load("aerospace").expect("the pack loads")));

/// Runs the command, and gives the exit code, stdout and stderr.
pub fn run(args: &[&str]) -> (i32, String, String) {
    let output = std::process::Command::new(env!("CARGO_BIN_EXE_recognize"))
        .args(args)
        .output()
        .expect("the command runs");
    let text = |bytes: Vec<u8>| String::from_utf8(bytes).expect("UTF-8");
    (output.status.code().expect("an exit code"), text(output.stdout), text(output.stderr))
}

pub fn part(name: &str) -> PathBuf {
    format!("tests/parts/{name}.step").into()
}

pub fn text_of(name: &str) -> String {
    std::fs::read_to_string(part(name)).expect("the part exists")
}

pub fn recognize(text: &str) -> Report {
    AEROSPACE.read_bytes("part.step", text.into()).expect("the part is read")
}

pub fn features<'a>(report: &'a Report, kind: &str) -> Vec<&'a Feature> {
    report.bodies.iter().flat_map(|body| &body.features).filter(|feature| feature.kind == kind).collect()
}

/// One parameter of each feature of a kind, ascending, to the micrometre.
pub fn sizes(report: &Report, kind: &str, parameter: &str) -> Vec<f64> {
    let size = |feature: &Feature| (feature.number(parameter).expect(parameter) * 1e3).round() / 1e3;
    let mut sizes: Vec<f64> = features(report, kind).into_iter().map(size).collect();
    sizes.sort_by(f64::total_cmp);
    sizes
}

pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 20,
        ..Config::default()
    }
}

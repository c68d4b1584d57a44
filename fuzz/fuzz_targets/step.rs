//! Any bytes as a STEP file, through the whole pipeline.
#![no_main]

use std::sync::LazyLock;

use recognize::{Format, Recognizer, RuleSet};

static RECOGNIZER: LazyLock<Recognizer> =
    LazyLock::new(|| Recognizer::new(RuleSet::load("aerospace").expect("the pack loads")));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let outcome = RECOGNIZER.read_bytes("fuzz.step", bytes.to_vec());
    for format in [Format::Json, Format::List] {
        format
            .write(&outcome, Default::default(), &mut std::io::sink())
            .expect("every outcome can be written");
    }
});

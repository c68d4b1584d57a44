//! Any text as a rule file; what loads is run on a small part.
#![no_main]

use recognize::{Recognizer, RuleSet};

const PART: &[u8] = include_bytes!("../../tests/parts/rounded_blind_hole.step");

libfuzzer_sys::fuzz_target!(|text: &str| {
    match RuleSet::builder().text("fuzz.ron", text).build() {
        Ok(rules) => {
            drop(Recognizer::new(rules).read_bytes("part.step", PART.to_vec()).expect("the part is read"))
        }
        Err(error) => assert!(error.to_string().contains(".ron")),
    }
});

//! Any text as a rule file; it is checked, and what loads is run on a small part.
#![no_main]

use recognize::{Recognizer, RuleSet};

const PART: &[u8] = include_bytes!("../../tests/parts/rounded_blind_hole.step");

libfuzzer_sys::fuzz_target!(|text: &str| {
    let rules = RuleSet::builder().text("fuzz.ron", text);
    rules.clone().check().iter().for_each(|found| assert!(found.to_string().contains(".ron")));
    match rules.build() {
        Ok(rules) => {
            let outcome = Recognizer::new(rules).read_bytes("part.step", PART.to_vec());
            assert!(outcome.err().is_none_or(|error| error.cause.contains("budget")));
        }
        Err(error) => assert!(error.to_string().contains(".ron")),
    }
});

//! A model file with any description, and some weights changed; what loads is run on a small part.
#![no_main]

use recognize::{Format, Model, Recognizer, RuleSet};

const GOOD: &[u8] = include_bytes!("../../models/aerospace.safetensors");
const PART: &[u8] = include_bytes!("../../tests/parts/rounded_blind_hole.step");

// An input is the header of a safetensors file. Whatever follows a zero byte is laid over the weights.
libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut pieces = input.splitn(2, |&byte| byte == 0);
    let (header, changes) = (pieces.next().unwrap_or_default(), pieces.next().unwrap_or_default());
    let mut weights = GOOD[8 + usize::from(u16::from_le_bytes([GOOD[0], GOOD[1]]))..].to_vec();
    weights.iter_mut().zip(changes).for_each(|(weight, change)| *weight = *change);
    let file = tempfile::NamedTempFile::new().expect("a temporary file");
    std::fs::write(&file, [&(header.len() as u64).to_le_bytes(), header, &weights].concat())
        .expect("it is written");
    if let Ok(model) = Model::load(file.path()) {
        let rules = RuleSet::builder().text("none.ron", "(version: 1)").build().expect("the rules load");
        let outcome = Recognizer::new(rules).with_model(Some(model)).read_bytes("part.step", PART.to_vec());
        assert!(outcome.is_ok());
        Format::Json.write(&outcome, Default::default(), &mut std::io::sink()).expect("it can be written");
    }
});

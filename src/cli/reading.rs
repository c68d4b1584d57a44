//! The options that say how parts are read, which the main job and `diff` share.

use std::error::Error;
use std::path::PathBuf;

use clap::Args;

use super::complain;
use crate::{Model, Recognizer, RuleSet};

#[derive(Args)]
pub struct Reading {
    /// A rule file, or a built-in pack: aerospace, machining, sheet_metal, holes, fillets or patterns. May be repeated
    /// [default: the pack that suits each body]
    #[arg(long, value_name = "FILE|NAME")]
    pub rules: Vec<PathBuf>,

    /// Give a constant of the rules another value, with its unit. May be repeated
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = super::setting::setting)]
    pub settings: Vec<(String, String)>,

    /// A model file, or a built-in model: aerospace, machining or sheet_metal [default: the one that the rules name]
    #[arg(long, value_name = "FILE|NAME")]
    pub model: Option<PathBuf>,

    /// Use the rules alone, and give faces no class
    #[arg(long, conflicts_with = "model")]
    pub no_model: bool,
}

impl Reading {
    pub fn recognizer(&self) -> Result<Recognizer, Box<dyn Error>> {
        let rules = self.rules.iter().fold(RuleSet::builder(), |rules, path| rules.load(path));
        let rules = self.settings.iter().fold(rules, |rules, (name, value)| rules.set(name, value));
        let recognizer = match (&self.rules[..], &self.settings[..]) {
            ([], []) => Recognizer::default(),
            ([], _) => Recognizer::choosing(rules.build_packs().inspect(|packs| warn_of(packs))?),
            _ => Recognizer::new(rules.build().inspect(|rules| warn_of(std::slice::from_ref(rules)))?),
        };
        if self.no_model || self.model.is_some() {
            return Ok(recognizer.with_model(self.model.as_ref().map(Model::load).transpose()?));
        }
        Ok(recognizer)
    }

    /// The files that these options name.
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.rules.iter().chain(&self.model)
    }
}

/// A warning that several sets have is given once.
fn warn_of(sets: &[RuleSet]) {
    let warnings: Vec<_> = sets.iter().flat_map(RuleSet::warnings).collect();
    for (place, warning) in warnings.iter().enumerate() {
        if !warnings[..place].contains(warning) {
            complain("warning", &warning.to_string());
        }
    }
}

//! The command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Parser, Subcommand, ValueEnum};
use recognize::Format;

const AFTER_HELP: &str = "\
Examples:
  recognize frame.step
  recognize --list --set 'max_wall=8 mm' frame.step
  recognize --rules shop.ron --format json -o parts.jsonl parts/

Exit codes: 0 every file was read; 1 some file was not; 2 a bad call, rule file or model;
3 with --strict, something is in doubt.";

/// Lists the ribs, fillets, holes and pockets of STEP solids, with their sizes.
#[derive(Parser)]
#[command(version, after_help = AFTER_HELP, arg_required_else_help = true)]
#[command(args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,

    /// STEP files, or folders to search for .step, .stp, .p21 and .stpz
    #[arg(required = true, value_name = "FILE|DIR")]
    pub inputs: Vec<PathBuf>,

    /// A rule file, or a built-in pack: aerospace, machining, holes, fillets or patterns. May be repeated
    /// [default: the pack that suits each body]
    #[arg(long, value_name = "FILE|NAME")]
    pub rules: Vec<PathBuf>,

    /// Give a constant of the rules another value, with its unit. May be repeated
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = setting)]
    pub settings: Vec<(String, String)>,

    /// A model file, or a built-in model: aerospace or machining [default: the one that the rules name]
    #[arg(long, value_name = "FILE|NAME")]
    pub model: Option<PathBuf>,

    /// Use the rules alone, and give faces no class
    #[arg(long, conflicts_with = "model")]
    pub no_model: bool,

    /// How to write the results
    #[arg(long, value_enum, default_value_t = FormatName::Table)]
    format: FormatName,

    /// In the table, list each feature with its sizes, position and faces
    #[arg(long)]
    list: bool,

    /// Exit with 3 if a feature is disputed or seen only by the network, or a face is unexplained
    #[arg(long)]
    pub strict: bool,

    /// Write the results to this file, not to stdout
    #[arg(short, long, value_name = "PATH")]
    pub output: Option<PathBuf>,

    /// How many threads to work on [default: one for each core]
    #[arg(long, value_name = "N", global = true)]
    pub jobs: Option<NonZeroUsize>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Make labelled parts to train or test on
    Generate(super::generate::Arguments),
    /// Train a model on labelled parts
    Train(super::train::Arguments),
    /// Measure a model alone, with no rules, on labelled parts
    Evaluate(super::evaluate::Arguments),
}

#[derive(Clone, Copy, ValueEnum)]
enum FormatName {
    /// Like features counted together
    Table,
    /// One line for each file
    Json,
}

impl Arguments {
    pub fn format(&self) -> Format {
        match self.format {
            FormatName::Json => Format::Json,
            FormatName::Table if self.list => Format::List,
            FormatName::Table => Format::Table,
        }
    }
}

fn setting(text: &str) -> Result<(String, String), String> {
    let (name, value) = text.split_once('=').ok_or("write NAME=VALUE, as in 'max_wall=8 mm'")?;
    Ok((name.trim().into(), value.trim().into()))
}

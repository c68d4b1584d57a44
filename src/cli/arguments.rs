//! The command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use crate::{Datums, Device, Format, GeneralTolerance, LengthUnit, OptionError};
use clap::{Parser, Subcommand, ValueEnum};

const AFTER_HELP: &str = "\
Examples:
  recognize frame.step
  recognize --list --set 'max_wall=8 mm' frame.step
  recognize --tolerance iso2768-m --only rib,hole -o plan.csv frame.step
  recognize diff frame-a.step frame-b.step
  recognize --datums auto -o plan.xlsx frame.step
  recognize -o frame.html frame.step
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

    /// STEP files, or folders to search for .step, .stp, .p21 and .stpz. With -, stdin lists them, one on each line
    #[arg(required = true, value_name = "FILE|DIR")]
    pub inputs: Vec<PathBuf>,

    #[command(flatten)]
    pub reading: super::reading::Reading,

    /// Where the network runs
    #[arg(long, value_enum, default_value_t = DeviceName::Cpu)]
    pub device: DeviceName,

    /// How to write the results [default: by the extension of -o, or else table]
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<FormatName>,

    /// Report only these kinds of feature
    #[arg(long, value_name = "KIND,...", value_delimiter = ',')]
    pub only: Vec<String>,

    /// General tolerances, for sizes to which neither the file nor the rules give limits: iso2768-f, -m, -c or -v
    #[arg(long, value_name = "CLASS", value_parser = tolerance)]
    tolerance: Option<(GeneralTolerance, bool)>,

    /// Leave the file's own dimensions, tolerances and datums out of the plan
    #[arg(long)]
    pub no_pmi: bool,

    /// For a file with no datums: their faces, as in A=17,B=52,C=90, or auto to have three proposed
    #[arg(long, value_name = "A=FACE,...|auto")]
    pub datums: Option<Datums>,

    /// Keep the names and numbers of an earlier revision, from its JSON result
    #[arg(long, value_name = "OLD.json")]
    pub numbers_from: Option<PathBuf>,

    /// Report only the characteristics that are new or differ from that revision's
    #[arg(long, requires = "numbers_from")]
    pub only_changed: bool,

    /// The unit of lengths in all formats but JSON, which is always in mm
    #[arg(long, value_enum, ignore_case = true, default_value_t = UnitName::Mm)]
    units: UnitName,

    /// The probe's ball, such as 3 or '0.125 inch'. With it, JSON and --list give probe points too
    /// [default for qif and html: 2 mm]
    #[arg(long, value_name = "MM", value_parser = length, allow_hyphen_values = true)]
    pub probe_diameter: Option<f64>,

    /// In the table, list each feature with its sizes, position and faces
    #[arg(long)]
    list: bool,

    /// Exit with 3 if a feature is disputed or seen only by the network, a face is unexplained, or a part is not read
    #[arg(long)]
    pub strict: bool,

    /// Write the results to this file; or, if it is a folder, to a file there for each input
    #[arg(short, long, value_name = "PATH")]
    pub output: Option<PathBuf>,

    /// Take only every Nth file, from the Ith, to spread a batch over machines; I is from 1 to N
    #[arg(long, value_name = "I/N", value_parser = shard)]
    pub shard: Option<(usize, usize)>,

    /// Give up on a file after this many seconds, and go on with the next
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,

    /// Show on stderr how long each stage took
    #[arg(long)]
    pub timings: bool,

    /// How many threads to work on [default: one for each core]
    #[arg(long, value_name = "N", global = true)]
    pub jobs: Option<NonZeroUsize>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum DeviceName {
    Cpu,
    Cuda,
}

impl DeviceName {
    pub fn open(self) -> Result<Device, String> {
        match self {
            Self::Cpu => Ok(Device::cpu()),
            Self::Cuda => Device::cuda().map_err(|error| format!("--device cuda: {error}")),
        }
    }
}

#[derive(Subcommand)]
pub enum Command {
    /// List what differs between two revisions of a part
    Diff(super::diff::Arguments),
    /// Check, test, explain and learn rules
    #[command(subcommand)]
    Rules(super::rules::Arguments),
    /// Make labelled parts to train or test on
    Generate(super::generate::Arguments),
    /// Train a model on labelled parts
    Train(super::train::Arguments),
    /// Measure a model alone, with no rules, on labelled parts
    Evaluate(super::evaluate::Arguments),
    /// Teach a model new classes, from labelled parts
    Extend(super::retrain::Extend),
    /// Fit a model to parts that have no labels
    Adapt(super::retrain::Adapt),
    /// Train several presets on the same parts, and tabulate them
    Compare(super::compare::Arguments),
    /// Print the script that completes this command in a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Clone, Copy, ValueEnum)]
enum FormatName {
    /// Like features counted together
    Table,
    /// One line for each file
    #[value(alias = "jsonl")]
    Json,
    /// A row for each inspected size
    Csv,
    /// A workbook with the columns of an AS9102 Form 3
    Xlsx,
    /// QIF 3.0, for a measuring machine's software
    Qif,
    /// A page with the part in 3D
    #[value(alias = "htm")]
    Html,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum UnitName {
    Mm,
    #[value(aliases = ["in", "inches"])]
    Inch,
}

impl UnitName {
    pub fn unit(self) -> LengthUnit {
        match self {
            Self::Mm => LengthUnit::Millimetre,
            Self::Inch => LengthUnit::Inch,
        }
    }
}

impl Arguments {
    pub fn format(&self) -> Format {
        let by_extension = || FormatName::from_str(self.output.as_ref()?.extension()?.to_str()?, true).ok();
        match self.format.or_else(by_extension).unwrap_or(FormatName::Table) {
            FormatName::Table if self.list => Format::List,
            FormatName::Table => Format::Table,
            FormatName::Json => Format::Json,
            FormatName::Csv => Format::Csv,
            FormatName::Xlsx => Format::Xlsx,
            FormatName::Qif => Format::Qif,
            FormatName::Html => Format::Html,
        }
    }

    /// What the user may think the call does, and it does not.
    pub fn surprises(&self) -> impl Iterator<Item = String> {
        let extension =
            self.output.as_ref().filter(|path| !path.is_dir()).and_then(|path| path.extension()?.to_str());
        let is_foreign = |extension: &&str| {
            let is_text =
                ["txt", "text", "log", "out", "lst"].iter().any(|own| own.eq_ignore_ascii_case(extension));
            self.format.is_none() && FormatName::from_str(extension, true).is_err() && !is_text
        };
        let format = extension.filter(is_foreign).map(|extension| {
            format!("no .{extension} format is written, so that file gets the table; there are .xlsx, .csv, .qif, .html and .json")
        });
        let geometric = self.tolerance.filter(|tolerance| tolerance.1);
        format
            .into_iter()
            .chain(geometric.map(|_| "of ISO 2768, only the limits of sizes and angles are applied".into()))
    }

    pub fn tolerance(&self) -> Option<GeneralTolerance> {
        self.tolerance.map(|tolerance| tolerance.0)
    }

    pub fn unit(&self) -> LengthUnit {
        self.units.unit()
    }
}

/// In millimetres.
fn length(text: &str) -> Result<f64, String> {
    match crate::parse_length(text) {
        Some(length) if length < 0.0 => Err("a length cannot be negative".into()),
        Some(length) => Ok(length),
        None => Err("write a length, such as 2, '2.5 mm' or '1/8 inch'".into()),
    }
}

/// With whether it names a class of geometric tolerances too.
fn tolerance(text: &str) -> Result<(GeneralTolerance, bool), OptionError> {
    Ok((text.parse()?, text.trim().to_lowercase().ends_with(['h', 'k', 'l'])))
}

fn shard(text: &str) -> Result<(usize, usize), String> {
    let numbers =
        text.split_once('/').and_then(|(own, all)| own.trim().parse().ok().zip(all.trim().parse().ok()));
    numbers
        .filter(|&(own, all)| (1..=all).contains(&own))
        .ok_or_else(|| "write I/N, with I from 1 to N, as in 3/8".into())
}

fn seconds(text: &str) -> Result<Duration, String> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or_else(|| "write a number of seconds above 0".into())
}

//! `recognize rules check|test|explain|eval|learn|export`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::{Diagnostic, EntityId, Lesson, RuleError, RuleSet};
use clap::{Args, Subcommand};
use walkdir::WalkDir;

use super::replace::Replacement;
use super::{Exit, complain, printable, written};

#[derive(Subcommand)]
pub enum Arguments {
    /// Find mistakes in rule files, without any part
    Check {
        /// Rule files, folders of them, or built-in packs
        #[arg(required = true, value_name = "FILE|DIR")]
        files: Vec<PathBuf>,

        /// Exit with 3 if there is a warning
        #[arg(long)]
        strict: bool,
    },
    /// Run the examples that rules carry
    Test {
        /// Rule files, folders of them, or built-in packs
        #[arg(required = true, value_name = "FILE|DIR")]
        files: Vec<PathBuf>,
    },
    /// Say what is known of some faces, or why a rule does or does not match them
    #[command(after_help = "Examples:\n  recognize rules explain part.step --faces 17,52\n  \
        recognize rules explain part.step --faces 17,52 --rules aerospace --kind rib")]
    Explain {
        /// A STEP file
        part: PathBuf,

        /// Face numbers, as the page copies them
        #[arg(long, value_name = "N,...", value_parser = faces)]
        faces: Faces,

        /// The kind whose rules to go through [default: none; the faces are described]
        #[arg(long, requires = "rules")]
        kind: Option<String>,

        #[command(flatten)]
        loaded: Loaded,
    },
    /// Print the value of an expression on a part
    #[command(after_help = "Examples:\n  recognize rules eval part.step 'nearest(a, b)' --faces 17,52\n  \
        recognize rules eval part.step 'map(rib, r => r.height)' --rules aerospace")]
    Eval {
        /// A STEP file
        part: PathBuf,

        /// An expression, as in a rule file
        #[arg(allow_hyphen_values = true)]
        expression: String,

        /// Face numbers, which the expression calls a, b, c and so on
        #[arg(long, value_name = "N,...", value_parser = faces)]
        faces: Option<Faces>,

        #[command(flatten)]
        loaded: Loaded,
    },
    /// Write a rule from the faces of a few instances
    #[command(
        after_help = "Example:\n  recognize rules learn --kind dovetail a.step:17,52,90 b.step:12,40,41 -o dovetail.ron"
    )]
    Learn {
        /// All the faces of one instance. Name one, or every one in the parts that you give
        #[arg(required = true, value_name = "PART:N,...", value_parser = pick)]
        instances: Vec<(PathBuf, Faces)>,

        /// What to call the feature
        #[arg(long)]
        kind: String,

        /// Faces that must not match. May be repeated
        #[arg(long, value_name = "PART:N,...", value_parser = pick)]
        not: Vec<(PathBuf, Faces)>,

        /// The rule file to make; it must be new [default: stdout]
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
    },
    /// Write out the built-in packs with their examples, to start from
    Export {
        /// The folder. A file there that differs is not overwritten
        #[arg(short, long, value_name = "DIR")]
        output: PathBuf,
    },
}

/// The rules that a question is put to.
#[derive(Args)]
pub struct Loaded {
    /// A rule file or built-in pack. May be repeated
    #[arg(long, value_name = "FILE|NAME")]
    rules: Vec<PathBuf>,

    /// Give a constant of the rules another value
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = super::setting::setting)]
    settings: Vec<(String, String)>,
}

impl Loaded {
    fn print(&self, answer: impl FnOnce(RuleSet) -> Result<String, RuleError>) -> Result<Exit, String> {
        let rules = self.rules.iter().fold(RuleSet::builder(), |rules, path| rules.load(path));
        let rules = self.settings.iter().fold(rules, |rules, (name, value)| rules.set(name, value));
        print(&rules.build().and_then(answer).map_err(|error| error.to_string())?, Exit::Done)
    }
}

#[derive(Clone)]
pub struct Faces(Vec<EntityId>);

fn faces(text: &str) -> Result<Faces, String> {
    let numbers = text.split([',', ' ', '+', '#']).filter(|number| !number.is_empty());
    let ids = numbers.map(|number| number.parse().ok().map(EntityId::new)).collect::<Option<Vec<_>>>();
    ids.filter(|ids| !ids.is_empty()).map(Faces).ok_or_else(|| "write face numbers, as in 17,52,90".into())
}

fn pick(text: &str) -> Result<(PathBuf, Faces), String> {
    let (part, numbers) =
        text.rsplit_once(':').ok_or("write a part and its faces, as in part.step:17,52,90")?;
    Ok((part.into(), faces(numbers)?))
}

pub fn run(arguments: &Arguments) -> Result<Exit, String> {
    match arguments {
        Arguments::Check { files, strict } => check(&rule_files(files)?, *strict),
        Arguments::Test { files } => test(&rule_files(files)?),
        Arguments::Explain { part, faces, kind, loaded } => {
            loaded.print(|rules| rules.explain(part, &faces.0, kind.as_deref()))
        }
        Arguments::Eval { part, expression, faces, loaded } => loaded
            .print(|rules| rules.evaluate(part, faces.as_ref().map_or(&[], |faces| &faces.0), expression)),
        Arguments::Learn { instances, kind, not, output } => {
            let lesson = instances
                .iter()
                .fold(Lesson::new(kind), |lesson, (part, faces)| lesson.instance(part, &faces.0));
            learn(
                &not.iter().fold(lesson, |lesson, (part, faces)| lesson.not(part, &faces.0)),
                output.as_deref(),
            )
        }
        Arguments::Export { output } => export(output),
    }
}

fn print(text: &str, exit: Exit) -> Result<Exit, String> {
    written(io::stdout().write_all(printable(text).as_bytes()).map(|()| exit), "stdout")
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn rule_files(inputs: &[PathBuf]) -> Result<Vec<PathBuf>, String> {
    let is_rules = |path: &PathBuf| {
        path.extension().is_some_and(|found| found.eq_ignore_ascii_case("ron")) && !path.is_dir()
    };
    let files_of = |input: &PathBuf| {
        let entries = WalkDir::new(input)
            .sort_by_file_name()
            .into_iter()
            .map(|entry| entry.map(|entry| entry.into_path()));
        let mut files = entries.collect::<Result<Vec<_>, _>>().map_err(|error| error.to_string())?;
        files.retain(is_rules);
        if files.is_empty() {
            Err(format!("{}: the folder has no .ron file", input.display()))
        } else {
            Ok(files)
        }
    };
    let files =
        inputs.iter().map(|input| if input.is_dir() { files_of(input) } else { Ok(vec![input.clone()]) });
    files.collect::<Result<Vec<_>, String>>().map(|files| files.concat())
}

fn check(files: &[PathBuf], strict: bool) -> Result<Exit, String> {
    let mut found: Vec<Diagnostic> = Vec::new();
    for diagnostic in files.iter().flat_map(|file| RuleSet::builder().load(file).check()) {
        found.extend(Some(diagnostic).filter(|diagnostic| !found.contains(diagnostic)));
    }
    let errors = found.iter().filter(|diagnostic| diagnostic.is_error()).count();
    let message = |diagnostic: &Diagnostic| {
        format!("{}: {diagnostic}\n\n", if diagnostic.is_error() { "error" } else { "warning" })
    };
    let tally = [(files.len(), "file"), (errors, "error"), (found.len() - errors, "warning")]
        .map(|(count, noun)| counted(count, noun));
    let exit = match errors {
        0 if strict && !found.is_empty() => Exit::InDoubt,
        0 => Exit::Done,
        _ => Exit::BadCall,
    };
    print(
        &format!(
            "{}{} checked: {}, {}\n",
            found.iter().map(message).collect::<String>(),
            tally[0],
            tally[1],
            tally[2]
        ),
        exit,
    )
}

fn test(files: &[PathBuf]) -> Result<Exit, String> {
    let (mut text, mut trials, mut unloaded) = (String::new(), Vec::new(), false);
    for file in files {
        match RuleSet::load(file) {
            Ok(rules) => {
                // A pack and the files that it is made of give the same trials.
                let new: Vec<_> = rules.test().into_iter().filter(|trial| !trials.contains(trial)).collect();
                trials.extend(new);
            }
            Err(error) => {
                unloaded = true;
                complain("error", &error.to_string());
            }
        }
    }
    let (mut passed, mut failed) = (0, 0);
    for trial in &trials {
        let (verdict, lack) = match (trial.failures.is_empty(), trial.matching, trial.not_matching) {
            (false, ..) => ("FAILED", ""),
            (true, 0, 0) => ("none", ": it has no examples"),
            (true, 0, _) => ("ok", ": no example says that it must match"),
            (true, _, 0) => ("ok", ": no example says that it must not match"),
            _ => ("ok", ""),
        };
        passed += usize::from(verdict == "ok");
        failed += usize::from(!trial.failures.is_empty());
        text += &format!("{verdict:6} {} ({}){lack}\n", trial.kind, trial.place);
        text.extend(trial.failures.iter().map(|failure| format!("         {failure}\n")));
    }
    text += &format!(
        "{} passed, {failed} failed, {} with no examples\n",
        counted(passed, "rule"),
        trials.len() - passed - failed
    );
    print(
        &text,
        if unloaded {
            Exit::BadCall
        } else if failed > 0 {
            Exit::Incomplete
        } else {
            Exit::Done
        },
    )
}

fn write_file(path: &Path, bytes: &[u8]) -> Result<(), String> {
    let write = || {
        path.parent().into_iter().try_for_each(std::fs::create_dir_all)?;
        let mut file = Replacement::new(path)?;
        file.write_all(bytes).and_then(|()| file.finish())
    };
    write().map_err(|error| format!("{}: cannot be written: {error}", path.display()))
}

fn is_free(path: &Path, bytes: &[u8]) -> Result<(), String> {
    match path.exists() && !std::fs::read(path).is_ok_and(|old| old == bytes) {
        true => {
            Err(format!("{}: it exists, and would be lost; remove it or choose another name", path.display()))
        }
        false => Ok(()),
    }
}

fn learn(lesson: &Lesson, output: Option<&Path>) -> Result<Exit, String> {
    let learned = lesson
        .learn(output.and_then(Path::parent).unwrap_or(Path::new(".")))
        .map_err(|error| error.to_string())?;
    learned.notes.iter().for_each(|note| complain("note", note));
    let bytes = learned.text.as_bytes();
    output.map_or_else(
        || print(&learned.text, Exit::Done),
        |path| is_free(path, bytes).and_then(|()| write_file(path, bytes)).map(|()| Exit::Done),
    )
}

fn export(folder: &Path) -> Result<Exit, String> {
    RuleSet::built_in_files().try_for_each(|(name, bytes)| is_free(&folder.join(name), bytes))?;
    RuleSet::built_in_files().try_for_each(|(name, bytes)| write_file(&folder.join(name), bytes))?;
    Ok(Exit::Done)
}

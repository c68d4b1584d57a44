//! Finds the files that the arguments mean.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use walkdir::WalkDir;

const EXTENSIONS: [&str; 4] = ["step", "stp", "p21", "stpz"];

pub fn is_step(path: &Path) -> bool {
    path.extension().is_some_and(|found| EXTENSIONS.iter().any(|known| found.eq_ignore_ascii_case(known)))
}

/// macOS keeps a file's attributes in another, whose name begins so.
fn is_attribute_file(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"._"))
}

/// The inputs, with the lines of stdin in place of `-`, and the matches in place of a pattern.
pub fn expanded(inputs: &[PathBuf]) -> Result<Vec<PathBuf>, String> {
    let mut all = Vec::new();
    for input in inputs {
        match input == Path::new("-") {
            true => all.extend(listed_on_stdin()?),
            false => all.extend(matches_of(input).unwrap_or_else(|| vec![input.clone()])),
        }
    }
    Ok(all)
}

/// The shells of Windows leave `*.step` to the program.
fn matches_of(input: &Path) -> Option<Vec<PathBuf>> {
    let pattern = input.to_str().filter(|text| text.contains(['*', '?']) && !input.exists())?;
    let options = glob::MatchOptions { case_sensitive: false, ..glob::MatchOptions::new() };
    let found = glob::glob_with(&pattern.replace('[', "[[]"), options).ok()?.flatten();
    Some(found.filter(|path| !is_attribute_file(path)).collect()).filter(|found: &Vec<_>| !found.is_empty())
}

fn listed_on_stdin() -> Result<Vec<PathBuf>, String> {
    let mut bytes = Vec::new();
    io::stdin()
        .read_to_end(&mut bytes)
        .map_err(|error| format!("stdin: the list of files cannot be read: {error}"))?;
    // A byte-order mark overrules this.
    let encoding = match bytes[..] {
        [1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, ..] => UTF_16BE,
        _ if std::str::from_utf8(&bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    let text = encoding.decode(&bytes).0;
    if text.starts_with("ISO-10303-21") {
        return Err(
            "stdin: this is a part, but `-` takes a list of files; name /dev/stdin to read a part".into()
        );
    }
    let path = |line: &str| {
        let unquoted =
            ['"', '\''].into_iter().find_map(|quote| line.trim().strip_prefix(quote)?.strip_suffix(quote));
        let tidy = unquoted.unwrap_or(line.trim());
        PathBuf::from(if tidy != line && Path::new(line).exists() { line } else { tidy })
    };
    Ok(text.split(['\n', '\r']).filter(|line| !line.trim().is_empty()).map(path).collect())
}

/// The files in the order given, those of each folder sorted; and what went wrong with folders.
pub fn gather(inputs: &[PathBuf]) -> (Vec<PathBuf>, Vec<String>) {
    let (mut files, mut problems) = (Vec::new(), Vec::new());
    for input in inputs {
        if !input.is_dir() {
            files.push(input.clone());
            continue;
        }
        let before = files.len();
        for entry in WalkDir::new(input).sort_by_file_name() {
            match entry {
                Ok(entry) if is_attribute_file(entry.path()) => {}
                Ok(entry) if is_step(entry.path()) && !entry.path().is_dir() => files.push(entry.into_path()),
                Ok(_) => {}
                Err(error) => problems.push(error.to_string()),
            }
        }
        if files.len() == before {
            problems.push(format!("{}: the folder has no .step, .stp, .p21 or .stpz file", input.display()));
        }
    }
    (files, problems)
}

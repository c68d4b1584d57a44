//! Finds the files that the arguments mean.

use std::io::{self, BufRead};
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

const EXTENSIONS: [&str; 4] = ["step", "stp", "p21", "stpz"];

pub fn is_step(path: &Path) -> bool {
    path.extension().is_some_and(|found| EXTENSIONS.iter().any(|known| found.eq_ignore_ascii_case(known)))
}

/// The inputs, with the lines of stdin in place of `-`.
pub fn with_stdin(inputs: &[PathBuf]) -> Result<Vec<PathBuf>, String> {
    let mut all = Vec::new();
    for input in inputs {
        if input != Path::new("-") {
            all.push(input.clone());
            continue;
        }
        for line in io::stdin().lock().lines() {
            let line = line.map_err(|error| format!("stdin: the list of files cannot be read: {error}"))?;
            if line.starts_with("ISO-10303-21") {
                return Err(
                    "stdin: this is a part, but `-` takes a list of files; name /dev/stdin to read a part"
                        .into(),
                );
            }
            all.extend(
                Some(line.trim_start_matches('\u{feff}')).filter(|line| !line.is_empty()).map(PathBuf::from),
            );
        }
    }
    Ok(all)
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

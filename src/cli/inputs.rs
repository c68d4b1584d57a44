//! Finds the files that the arguments mean.

use std::path::{Path, PathBuf};

use walkdir::WalkDir;

const EXTENSIONS: [&str; 4] = ["step", "stp", "p21", "stpz"];

pub fn is_step(path: &Path) -> bool {
    path.extension().is_some_and(|found| EXTENSIONS.iter().any(|known| found.eq_ignore_ascii_case(known)))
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

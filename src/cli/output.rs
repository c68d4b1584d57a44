//! Where the results go: stdout, one file, or a file for each input.

use std::collections::HashSet;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use crate::Format;

use super::arguments::Arguments;
use super::replace::Replacement;
use super::{complain, inputs};

pub enum Output {
    /// Stdout, a pipe or a device.
    Stream(Box<dyn Write>),
    File {
        file: Replacement,
        any_read: bool,
        format: Format,
    },
    Folder {
        paths: Vec<PathBuf>,
        format: Format,
    },
}

impl Output {
    pub fn open(arguments: &Arguments, inputs: &[PathBuf], files: &[PathBuf]) -> Result<Self, String> {
        let format = arguments.format();
        // A plan of the changes alone could not give the numbers again.
        let earlier =
            arguments.numbers_from.iter().filter(|_| arguments.only_changed || format != Format::Json);
        let named = || files.iter().chain(arguments.reading.files()).chain(earlier.clone());
        let many_documents = format.is_document() && files.len() > 1;
        let is_folder = |path: &&PathBuf| {
            let new = !path.exists() && path.extension().is_none() && many_documents;
            path.is_dir() || new || path.to_string_lossy().ends_with(std::path::is_separator)
        };
        if let Some(folder) = arguments.output.as_ref().filter(is_folder) {
            let paths = names_in(folder, inputs, files, format);
            protect(named(), &paths)?;
            std::fs::create_dir_all(folder).map_err(|error| cannot_create(folder, &error))?;
            return Ok(Self::Folder { paths, format });
        }
        if many_documents {
            let extension = extension(format);
            return Err(format!(
                "each of the {} inputs needs its own .{extension} file; give -o a folder",
                files.len()
            ));
        }
        let Some(path) = &arguments.output else {
            if format == Format::Xlsx && io::stdout().is_terminal() {
                return Err("a workbook is no text; give -o a file for it".into());
            }
            // A reader that has gone is noticed at the next write.
            let _ = format.begin(&mut io::stdout());
            return Ok(Self::Stream(Box::new(io::stdout().lock())));
        };
        protect(named(), std::slice::from_ref(path))?;
        Self::create(path, format).map_err(|error| cannot_create(path, &error))
    }

    fn create(path: &Path, format: Format) -> io::Result<Self> {
        if path.metadata().is_ok_and(|found| !found.is_file()) {
            let mut device = std::fs::File::create(path)?;
            return format.begin(&mut device).map(|()| Self::Stream(Box::new(device)));
        }
        let mut file = Replacement::new(path)?;
        format.begin(&mut file).map(|()| Self::File { file, any_read: false, format })
    }

    /// Takes the text of the input at `index`.
    pub fn put(&mut self, index: usize, text: &[u8], was_read: bool) -> io::Result<()> {
        match self {
            Self::Stream(out) => out.write_all(text),
            Self::File { file, any_read, .. } => {
                *any_read |= was_read;
                file.write_all(text)
            }
            Self::Folder { paths, format } => {
                let path = &paths[index];
                let write = || {
                    path.parent().map(std::fs::create_dir_all).transpose()?;
                    let mut own = Self::create(path, *format)?;
                    own.put(0, text, was_read).and_then(|()| own.finish())
                };
                write().map_err(|error| io::Error::other(format!("{}: {error}", path.display())))
            }
        }
    }

    /// If no input could be read, an old file is worth more than the new one.
    pub fn finish(self) -> io::Result<()> {
        match self {
            Self::Stream(mut out) => out.flush(),
            Self::File { file, any_read: false, .. } if file.path.exists() => {
                complain("note", &format!("{} is left as it was", file.path.display()));
                Ok(())
            }
            Self::File { file, any_read, format } if any_read || format == Format::Json => file.finish(),
            Self::File { .. } | Self::Folder { .. } => Ok(()),
        }
    }
}

fn cannot_create(path: &Path, error: &io::Error) -> String {
    // The message of a temporary file's error would name that file.
    let cause = if error.kind() == io::ErrorKind::NotFound {
        "its folder does not exist".into()
    } else {
        error.to_string()
    };
    format!("{}: the output cannot be created: {cause}", path.display())
}

fn extension(format: Format) -> &'static str {
    match format {
        Format::Json => "json",
        Format::Csv => "csv",
        Format::Xlsx => "xlsx",
        Format::Qif => "qif",
        Format::Html => "html",
        _ => "txt",
    }
}

/// A file keeps its place below the folder in which it was found. Names that clash get a number.
fn names_in(folder: &Path, inputs: &[PathBuf], files: &[PathBuf], format: Format) -> Vec<PathBuf> {
    let searched: Vec<&PathBuf> = inputs.iter().filter(|input| input.is_dir()).collect();
    let mut taken = HashSet::new();
    let name = |file: &PathBuf| {
        let below = searched.iter().filter_map(|input| file.strip_prefix(input).ok());
        let below = below
            .filter(|path| path.components().all(|part| matches!(part, std::path::Component::Normal(_))));
        let relative = below.chain(file.file_name().map(Path::new)).next().unwrap_or(Path::new("part"));
        let stem = folder.join(relative).with_extension("").into_os_string();
        let numbered = (1..).map(|number: usize| {
            let mut name = stem.clone();
            name.push(if number == 1 { String::new() } else { format!("-{number}") });
            PathBuf::from(name).with_added_extension(extension(format))
        });
        // Some file systems do not tell letter cases apart.
        numbered
            .into_iter()
            .find(|path| taken.insert(path.to_string_lossy().to_lowercase()))
            .unwrap_or_default()
    };
    files.iter().map(name).collect()
}

/// Refuses to write over a part, a rule file or a model, whether or not this run names it.
pub fn protect<'a>(named: impl Iterator<Item = &'a PathBuf>, outputs: &[PathBuf]) -> Result<(), String> {
    let existing: Vec<(&PathBuf, PathBuf)> =
        outputs.iter().filter_map(|path| Some((path, path.canonicalize().ok()?))).collect();
    let named = named.filter(|_| !existing.is_empty());
    let named: HashSet<PathBuf> = named.filter_map(|input| input.canonicalize().ok()).collect();
    let is_input = |path: &Path| {
        let is_ours = path.extension().is_some_and(|found| found == "ron" || found == "safetensors");
        is_ours || inputs::is_step(path) || named.contains(path)
    };
    match existing.iter().find(|(_, real)| is_input(real)) {
        Some((path, _)) => Err(format!(
            "{}: -o would overwrite a part, rule file or model, or an earlier result; choose another name",
            path.display()
        )),
        None => Ok(()),
    }
}

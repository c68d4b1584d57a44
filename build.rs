//! Lists the files of `rules/`, which are built into the library.

use std::path::Path;
use std::{env, fs, io};

/// The path of each file in a folder or below it, from that folder and without its extension.
fn paths(folder: &Path, extension: &str) -> io::Result<Vec<String>> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if entry.file_type()?.is_dir() {
            let below = paths(&entry.path(), extension)?;
            found.extend(below.iter().map(|path| format!("{name}/{path}")));
        } else {
            found.extend(name.strip_suffix(extension).map(String::from));
        }
    }
    found.sort();
    Ok(found)
}

/// A table of those paths, each with its file's contents.
fn table(folder: &str, extension: &str, include: &str) -> io::Result<String> {
    let row = |path: &String| {
        let file = format!(r#"concat!(env!("CARGO_MANIFEST_DIR"), "/{folder}/{path}{extension}")"#);
        format!(r#"BuiltIn {{ path: "{path}", contents: {include}!({file}) }},"#)
    };
    let rows: String = paths(Path::new(folder), extension)?.iter().map(row).collect();
    Ok(format!("&[{rows}]"))
}

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=rules");
    let out = env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?;
    fs::write(Path::new(&out).join("packs.rs"), table("rules", ".ron", "include_str")?)?;
    fs::write(Path::new(&out).join("parts.rs"), table("rules/parts", ".stpz", "include_bytes")?)
}

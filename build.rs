//! Lists the files of `rules/`, which are built into the library.

use std::path::Path;
use std::{env, fs, io};

/// A table of each file's name without its extension, and its contents.
fn table(folder: &str, extension: &str, include: &str) -> io::Result<String> {
    let mut names = Vec::new();
    for entry in fs::read_dir(folder)? {
        names.extend(entry?.file_name().to_string_lossy().strip_suffix(extension).map(String::from));
    }
    names.sort();
    let row = |name: &String| {
        format!(
            r#"("{name}", {include}!(concat!(env!("CARGO_MANIFEST_DIR"), "/{folder}/{name}{extension}"))),"#
        )
    };
    Ok(format!("&[{}]", names.iter().map(row).collect::<String>()))
}

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=rules");
    let out = env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?;
    fs::write(Path::new(&out).join("packs.rs"), table("rules", ".ron", "include_str")?)?;
    fs::write(Path::new(&out).join("parts.rs"), table("rules/parts", ".stpz", "include_bytes")?)
}

//! From the bytes of a file to Part 21 text: archives, encodings, and other formats in disguise.

use std::fs::File;
use std::io::{self, Cursor, ErrorKind, Read, Write};
use std::path::Path;

use super::{Fault, decode_unicode, limits};

/// A stream of unknown length may simply be read up to this many bytes.
const UNMEASURED_BYTES: u64 = 60_000_000;
const EXPORT_AGAIN: &str = "export the part again as STEP AP203, AP214 or AP242";

/// The bytes of the file at `path`.
pub(crate) fn load(path: &Path) -> Result<Vec<u8>, Fault> {
    let file = File::open(path).map_err(|error| match error.kind() {
        ErrorKind::NotFound => Fault::Missing,
        _ => Fault::Io(error),
    })?;
    let size = file.metadata()?.len();
    let mut bytes = Vec::with_capacity(within_limit(size)?);
    // A pipe has no size until it has been read, and growing step by step would hold it twice.
    if (&file).take(size.max(UNMEASURED_BYTES) + 1).read_to_end(&mut bytes)? as u64
        > size.max(UNMEASURED_BYTES)
    {
        bytes.reserve_exact(limits::FILE_BYTES as usize + 1 - bytes.len());
        file.take(limits::FILE_BYTES + 1 - bytes.len() as u64).read_to_end(&mut bytes)?;
    }
    within_limit(bytes.len() as u64).map(|_| bytes)
}

fn within_limit(size: u64) -> Result<usize, Fault> {
    match size <= limits::FILE_BYTES {
        true => Ok(size as usize),
        false => Err(Fault::Limit { what: "the file's size in bytes", limit: limits::FILE_BYTES }),
    }
}

/// `open` may be called twice: a large stream is measured before it is kept, so one past the limit takes no memory.
fn unpack(mut open: impl FnMut(&mut dyn Write, u64) -> Result<u64, Fault>) -> Result<Vec<u8>, Fault> {
    let mut bytes = Vec::new();
    if open(&mut bytes, UNMEASURED_BYTES)? == UNMEASURED_BYTES {
        drop(bytes);
        let size = open(&mut io::sink(), limits::FILE_BYTES + 1)?;
        bytes = Vec::with_capacity(within_limit(size)?);
        open(&mut bytes, size)?;
    }
    Ok(bytes)
}

/// Unpacks and decodes `bytes`, and refuses what is not Part 21.
pub(crate) fn part21_text(bytes: Vec<u8>) -> Result<Vec<u8>, Fault> {
    let unpacked = match bytes.as_slice() {
        [0x1f, 0x8b, ..] => unpack(|to, most| gunzip(&bytes, to, most)),
        [b'P', b'K', 3, 4, ..] => unzip(&bytes),
        _ => within_limit(bytes.len() as u64).map(|_| bytes),
    };
    let text = decode_unicode(unpacked.map_err(|fault| match fault {
        Fault::Io(error) => Fault::Archive(error.to_string()),
        other => other,
    })?);
    let start = text.trim_ascii_start();
    if start.is_empty() {
        return Err(Fault::Empty);
    }
    if start.starts_with(b"ISO-10303-21") {
        return Ok(text);
    }
    let head = String::from_utf8_lossy(&start[..start.len().min(4096)]).to_ascii_uppercase();
    if head.starts_with("ISO-10303-21") || head.starts_with("/*") {
        return Ok(text);
    }
    Err(other_format(&text, &head))
}

/// Some transfers pad a file to a whole block, so what follows the last member is ignored.
fn gunzip(mut bytes: &[u8], to: &mut dyn Write, most: u64) -> Result<u64, Fault> {
    let mut size = 0;
    while bytes.starts_with(&[0x1f, 0x8b]) && size < most {
        size += io::copy(&mut flate2::bufread::GzDecoder::new(&mut bytes).take(most - size), to)?;
    }
    Ok(size)
}

fn unzip(bytes: &[u8]) -> Result<Vec<u8>, Fault> {
    let broken = |error: zip::result::ZipError| Fault::Archive(error.to_string());
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(broken)?;
    let mut members = Vec::new();
    for index in 0..archive.len() {
        let mut head = Vec::new();
        archive.by_index(index).map_err(broken)?.take(64).read_to_end(&mut head)?;
        if String::from_utf8_lossy(&decode_unicode(head)).to_uppercase().contains("ISO-10303-21") {
            members.push(index);
        }
    }
    // The third edition of Part 21 names the root of an archive.
    if let Some(root) = archive.index_for_name("ISO-10303.p21") {
        members = vec![root];
    }
    match members[..] {
        [only] => {
            unpack(|to, most| Ok(io::copy(&mut archive.by_index(only).map_err(broken)?.take(most), to)?))
        }
        [] => Err(Fault::OtherFormat("a zip archive with no STEP file in it", EXPORT_AGAIN)),
        _ => Err(Fault::Archive("it holds several STEP files; unpack them into a folder".into())),
    }
}

fn other_format(bytes: &[u8], head: &str) -> Fault {
    let triangles = bytes.get(80..84).and_then(|count| count.try_into().ok());
    let binary_stl =
        triangles.is_some_and(|n| 84 + 50 * u64::from(u32::from_le_bytes(n)) == bytes.len() as u64);
    let iges = matches!(bytes.get(72), Some(b'S' | b'C'))
        && bytes.get(73..80).is_some_and(|n| n.iter().all(|b| b" 01".contains(b)));
    let name = if head.starts_with("VERSION HTTPS://GIT-LFS") {
        return Fault::OtherFormat("a Git LFS pointer", "fetch the file with `git lfs pull`");
    } else if "ISO-10303-21".starts_with(head) {
        return Fault::CutOff { line: 1, place: "in its first line".into() };
    } else if binary_stl || head.starts_with("SOLID") {
        "an STL mesh"
    } else if iges {
        "an IGES file"
    } else if head.starts_with("**ABCDEFGHIJ") || head.contains("PARASOLID") {
        "a Parasolid file"
    } else if head.contains("ACIS") || head.contains("ASM BINARYFILE") {
        "an ACIS file"
    } else if head.starts_with("%PDF") {
        "a PDF document"
    } else if head.starts_with('<') {
        "an XML or HTML document"
    } else {
        "a file that does not begin with ISO-10303-21"
    };
    Fault::OtherFormat(name, EXPORT_AGAIN)
}

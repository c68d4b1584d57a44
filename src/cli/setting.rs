//! The value of `--set`, which several commands take.

pub fn setting(text: &str) -> Result<(String, String), String> {
    let (name, value) = text.split_once('=').ok_or("write NAME=VALUE, as in 'max_wall=8 mm'")?;
    Ok((name.trim().into(), value.trim().into()))
}

//! The error of model and preset files.

/// Why a model cannot be loaded or saved.
///
/// ```
/// let error = recognize::Model::load("Cargo.toml").unwrap_err();
/// assert!(error.to_string().starts_with("Cargo.toml: this is no usable model"));
/// ```
#[derive(Clone, Debug, thiserror::Error)]
#[error("{file}: {cause}")]
#[non_exhaustive]
pub struct ModelError {
    /// The model's path or name.
    pub file: String,
    /// What is wrong, in words for the user.
    pub cause: String,
}

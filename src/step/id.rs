//! Entity numbers.

use std::fmt;

/// The number of an entity in its STEP file: 17 for `#17`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize)]
#[serde(transparent)]
pub struct EntityId(u64);

impl EntityId {
    /// The id of the entity `#number`.
    pub fn new(number: u64) -> Self {
        Self(number)
    }

    /// The number, without its `#`.
    pub fn number(self) -> u64 {
        self.0
    }

    pub(super) fn parse(text: &[u8]) -> Option<Self> {
        let digits = text.strip_prefix(b"#").filter(|digits| (1..19).contains(&digits.len()))?;
        let step = |n: u64, &d: &u8| d.is_ascii_digit().then(|| n * 10 + u64::from(d - b'0'));
        digits.iter().try_fold(0, step).map(Self)
    }
}

impl fmt::Display for EntityId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.0)
    }
}

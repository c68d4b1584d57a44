//! What a generator meant by each thing that it did to a part.

use glam::DVec3;

use super::Kind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::generate) enum Work {
    /// The outside of the part. An inside corner of its outline may be read as a cut.
    Stock {
        is_chamfered: bool,
    },
    /// It only shapes the outside, as a tab or the top of a wall does.
    Trim,
    /// A cut from one way, so that its floor and the walls that stand on it are known.
    Bay(Option<Kind>),
    Makes(Kind),
    /// It makes nothing that has one right name.
    Vague,
}

/// The way from the part to the tool.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::generate) enum Up {
    Along(DVec3),
    /// Away from the `z` axis if this is 1, and towards it if it is -1.
    Radial(f64),
}

impl Up {
    pub fn at(self, point: DVec3) -> DVec3 {
        match self {
            Self::Along(direction) => direction,
            Self::Radial(sign) => point.with_z(0.0).normalize_or_zero() * sign,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(in crate::generate) struct Operation {
    pub work: Work,
    pub up: Up,
    /// The other kinds that its faces could rightly be given.
    pub rivals: &'static [Kind],
    /// One of the 24 machining classes, if that is sure to fit.
    pub class: Option<&'static str>,
}

impl Operation {
    pub const STOCK: Self = Self::new(Work::Stock { is_chamfered: false }, DVec3::Z);

    pub const fn new(work: Work, up: DVec3) -> Self {
        Self { work, up: Up::Along(up), rivals: &[], class: None }
    }

    pub const fn or(self, rivals: &'static [Kind]) -> Self {
        Self { rivals, ..self }
    }

    /// A bay is named by which of its sides, in order, have a wall. One that `is_narrow` is deeper
    /// than its opening is wide.
    pub fn bay(walled: &[bool], is_narrow: bool, up: DVec3) -> Self {
        use Kind::{Pocket, Slot, Step};
        let bay = |kind: Option<Kind>| Self::new(Work::Bay(kind), up);
        match (walled, walled.iter().filter(|&&has_wall| has_wall).count()) {
            (_, walls) if walls == walled.len() => bay(Some(Pocket)),
            (_, 0) => bay(None),
            (_, 1) => bay(Some(Step)),
            (_, 3) if is_narrow => bay(None).or(&[Pocket, Slot]),
            (_, 3) => bay(Some(Pocket)).or(&[Slot]),
            ([first, _, third, _], _) if first == third => bay(Some(Slot)),
            _ => bay(Some(Step)).or(&[Pocket, Slot]),
        }
    }

    pub fn kind(&self) -> Option<Kind> {
        match self.work {
            Work::Bay(kind) => kind,
            Work::Makes(kind) => Some(kind),
            Work::Stock { .. } | Work::Trim | Work::Vague => None,
        }
    }
}

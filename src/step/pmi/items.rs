//! A file's datums, dimensions and geometric tolerances. Lengths are mm and angles degrees.

use serde::Serialize;

use crate::step::EntityId;

/// The product and manufacturing information of one body, as its file states it.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Pmi {
    /// In order of label.
    pub datums: Vec<Datum>,
    /// In order of entity number.
    pub dimensions: Vec<Dimension>,
    /// Likewise.
    pub tolerances: Vec<Tolerance>,
}

/// A datum, with the faces that stand for it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Datum {
    /// Such as `A`.
    pub label: String,
    /// None if it has only placed targets, or only an edge.
    pub faces: Vec<EntityId>,
    /// The places where it is to be touched, if the file gives any.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub targets: Vec<DatumTarget>,
    /// The shape of the product that it belongs to.
    #[serde(skip)]
    pub(crate) owner: Option<EntityId>,
}

/// A point, line or area on which a datum is set up.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct DatumTarget {
    /// Such as `A1`.
    pub label: String,
    /// Its middle, in the body's own coordinates.
    pub point: [f64; 3],
}

/// A size, a distance or an angle.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Dimension {
    /// Its entity.
    pub id: EntityId,
    /// `distance`, `angle`, or the file's name for a size, such as `diameter` or `spherical_radius`.
    #[serde(rename = "type")]
    pub name: String,
    /// Some dimensions have no value, or only limits.
    pub nominal: Option<f64>,
    /// The least value allowed.
    pub lower: Option<f64>,
    /// The greatest.
    pub upper: Option<f64>,
    /// Its tolerance class of ISO 286, such as `H7`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fit: Option<String>,
    /// Whether it is there to be met.
    pub purpose: Purpose,
    /// The file's other notes on it, such as `statistical`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// Those of both ends, for a distance.
    pub faces: Vec<EntityId>,
    /// The faces at each end of a distance or an angle between two things.
    #[serde(skip)]
    pub(crate) ends: Option<[Vec<EntityId>; 2]>,
    /// How far the nominal may be from the geometry, by being rounded for display.
    #[serde(skip)]
    pub(crate) rounding: f64,
    #[serde(skip)]
    pub(crate) owner: Option<EntityId>,
}

impl Dimension {
    pub(crate) fn is_angle(&self) -> bool {
        self.name == "angle"
    }
}

/// What a dimension is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Purpose {
    /// It must be met, within its own limits or general ones.
    Toleranced,
    /// It is exact in theory, and a geometric tolerance says how far the part may be from it.
    Basic,
    /// It only informs.
    Reference,
}

/// One feature control frame.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Tolerance {
    /// Its entity.
    pub id: EntityId,
    /// What it controls.
    #[serde(rename = "type")]
    pub control: Control,
    /// The width of its zone.
    pub value: Option<f64>,
    /// In order of precedence. A common datum is `A-B`.
    pub datums: Vec<String>,
    /// Such as `maximum_material_requirement` and `all_around`.
    pub modifiers: Vec<String>,
    /// Those of each of `datums`.
    pub datum_modifiers: Vec<Vec<String>>,
    /// The shape of its zone, if that is round.
    pub zone: Option<Zone>,
    /// How far its zone is projected.
    pub projected: Option<f64>,
    /// The length or area that `value` holds for: one size, or the two sides of a rectangle.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub per_unit: Vec<f64>,
    /// The displacement of an unequally disposed zone.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub displacement: Option<f64>,
    /// The most that a material modifier may widen the zone to.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub maximum: Option<f64>,
    /// The upper frame of the composite tolerance of which this is a lower one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub refines: Option<EntityId>,
    /// None if it holds all over, or is on an edge.
    pub faces: Vec<EntityId>,
    /// Whether `per_unit` is an area.
    #[serde(skip)]
    pub(crate) is_per_area: bool,
    #[serde(skip)]
    pub(crate) owner: Option<EntityId>,
}

impl Tolerance {
    /// One that is in no file, with no datum and no modifier.
    pub(crate) fn plain(control: Control, value: Option<f64>) -> Self {
        Self {
            id: EntityId::new(0),
            control,
            value,
            datums: Vec::new(),
            modifiers: Vec::new(),
            datum_modifiers: Vec::new(),
            zone: None,
            projected: None,
            per_unit: Vec::new(),
            displacement: None,
            maximum: None,
            refines: None,
            faces: Vec::new(),
            is_per_area: false,
            owner: None,
        }
    }

    pub(crate) fn has_modifier(&self, modifier: &str) -> bool {
        self.modifiers.iter().any(|own| own == modifier)
    }
}

/// A round tolerance zone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Zone {
    /// A cylinder or a circle.
    Diameter,
    /// A sphere.
    SphericalDiameter,
}

/// The geometric characteristics of ISO 1101 and ASME Y14.5.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "the standards' names say it all")]
pub enum Control {
    Angularity,
    CircularRunout,
    Coaxiality,
    Concentricity,
    Cylindricity,
    Flatness,
    LineProfile,
    Parallelism,
    Perpendicularity,
    Position,
    Roundness,
    Straightness,
    SurfaceProfile,
    Symmetry,
    TotalRunout,
}

/// In the order of `Control`, each with its name and its symbol.
const CONTROLS: [(Control, &str, &str); 15] = [
    (Control::Angularity, "angularity", "∠"),
    (Control::CircularRunout, "circular_runout", "↗\u{fe0e}"),
    (Control::Coaxiality, "coaxiality", "◎"),
    (Control::Concentricity, "concentricity", "◎"),
    (Control::Cylindricity, "cylindricity", "⌭"),
    (Control::Flatness, "flatness", "⏥"),
    (Control::LineProfile, "line_profile", "⌒"),
    (Control::Parallelism, "parallelism", "∥"),
    (Control::Perpendicularity, "perpendicularity", "⊥"),
    (Control::Position, "position", "⌖"),
    (Control::Roundness, "roundness", "○"),
    (Control::Straightness, "straightness", "—"),
    (Control::SurfaceProfile, "surface_profile", "⌓"),
    (Control::Symmetry, "symmetry", "⌯"),
    (Control::TotalRunout, "total_runout", "⌰"),
];

impl Control {
    pub(super) fn of_entity(kind: &[u8]) -> Option<Self> {
        let name = kind.strip_suffix(b"_TOLERANCE")?;
        CONTROLS.iter().find(|known| known.1.as_bytes().eq_ignore_ascii_case(name)).map(|known| known.0)
    }

    /// As in the JSON.
    pub(crate) fn name(self) -> &'static str {
        CONTROLS[self as usize].1
    }

    pub(crate) fn symbol(self) -> &'static str {
        CONTROLS[self as usize].2
    }
}

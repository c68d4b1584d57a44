//! The types of the rule language. Numbers carry their dimension, so a length is no angle.

use std::fmt;

use crate::math::index_type;

/// Powers of length and of angle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Dimension {
    pub length: i8,
    angle: i8,
}

impl Dimension {
    pub const NONE: Self = Self { length: 0, angle: 0 };
    pub const LENGTH: Self = Self { length: 1, angle: 0 };
    pub const AREA: Self = Self { length: 2, angle: 0 };
    pub const CURVATURE: Self = Self { length: -1, angle: 0 };
    pub const ANGLE: Self = Self { length: 0, angle: 1 };

    /// Of a product, with `other` raised to `power`.
    pub(crate) fn times(self, other: Self, power: i8) -> Self {
        let add = |a: i8, b: i8| a.saturating_add(b.saturating_mul(power));
        Self { length: add(self.length, other.length), angle: add(self.angle, other.angle) }
    }

    /// What turns millimetres and radians into millimetres and degrees.
    pub fn output_scale(self) -> f64 {
        1f64.to_degrees().powi(self.angle.into())
    }
}

index_type!(
    /// A kind of feature, in the order in which rules first make each.
    KindId
);
index_type!(
    /// A class of the model that the rule files name, whichever model is in use.
    ClassName
);
index_type!(
    /// The name of a role or measure.
    FieldId
);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Base {
    Truth,
    Number(Dimension),
    /// A direction has no dimension, and a point that of length.
    Vector(Dimension),
    Face,
    Feature(KindId),
    Edge,
    Class,
}

/// A base type within `depth` lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Type {
    pub base: Base,
    pub(crate) depth: u8,
}

impl Type {
    pub(crate) const TRUTH: Self = Self::of(Base::Truth);
    pub(crate) const NUMBER: Self = Self::of(Base::Number(Dimension::NONE));
    pub const LENGTH: Self = Self::of(Base::Number(Dimension::LENGTH));
    pub(crate) const AREA: Self = Self::of(Base::Number(Dimension::AREA));
    pub const ANGLE: Self = Self::of(Base::Number(Dimension::ANGLE));
    pub(crate) const DIRECTION: Self = Self::of(Base::Vector(Dimension::NONE));
    pub const POINT: Self = Self::of(Base::Vector(Dimension::LENGTH));
    pub(crate) const FACE: Self = Self::of(Base::Face);
    pub(crate) const FACES: Self = Self::FACE.list();
    pub(crate) const CLASS: Self = Self::of(Base::Class);
    pub(crate) const EDGE: Self = Self::of(Base::Edge);

    /// The types that a defined function's parameters may have, besides kinds of feature.
    pub(crate) const NAMED: [(&str, Self); 10] = [
        ("class", Self::CLASS),
        ("face", Self::FACE),
        ("faces", Self::FACES),
        ("truth", Self::TRUTH),
        ("number", Self::NUMBER),
        ("length", Self::LENGTH),
        ("area", Self::AREA),
        ("angle", Self::ANGLE),
        ("direction", Self::DIRECTION),
        ("point", Self::POINT),
    ];

    pub(crate) const fn of(base: Base) -> Self {
        Self { base, depth: 0 }
    }

    pub(crate) const fn list(self) -> Self {
        Self { depth: self.depth.saturating_add(1), ..self }
    }

    pub(crate) const fn item(self) -> Self {
        Self { depth: self.depth.saturating_sub(1), ..self }
    }

    /// The list that holds values of this type, or this type if it is a list.
    pub(crate) fn gathered(self) -> Self {
        Self { depth: self.depth.max(1), ..self }
    }

    pub fn is_list(self) -> bool {
        self.depth > 0
    }

    pub fn dimension(self) -> Dimension {
        match self.base {
            Base::Number(dimension) | Base::Vector(dimension) => dimension,
            _ => Dimension::NONE,
        }
    }

    /// Whether this is one length or one angle.
    pub(crate) fn is_size(self) -> bool {
        self == Self::LENGTH || self == Self::ANGLE
    }

    /// Whether a reported feature may have a measure of this type.
    pub(crate) fn is_reportable(self) -> bool {
        matches!(
            (self.base, self.depth),
            (Base::Truth | Base::Class, 0) | (Base::Number(_) | Base::Vector(_), 0..=1)
        )
    }

    /// Whether this is a face, a feature, or a list of either.
    pub(crate) fn has_faces(self) -> bool {
        matches!(self.base, Base::Face | Base::Feature(_))
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let named = Self::NAMED.iter().find(|named| named.1 == Self::of(self.base));
        let noun = match (named, self.base) {
            (Some((name, _)), _) => (*name).to_owned(),
            (_, Base::Feature(_)) => "feature".into(),
            (_, Base::Edge) => "kind of edge".into(),
            (_, Base::Number(Dimension::CURVATURE)) => "curvature".into(),
            _ => {
                let Dimension { length, angle } = self.dimension();
                let shape = if matches!(self.base, Base::Vector(_)) { "vector" } else { "value" };
                format!("mm^{length} deg^{angle} {shape}")
            }
        };
        match self.depth {
            0 => write!(f, "{noun}"),
            depth => write!(f, "list of {}{noun}s", "lists of ".repeat(usize::from(depth) - 1)),
        }
    }
}

/// Whether a measure of this name serves only rules, so that it is neither reported nor taken over.
pub(crate) fn is_private(measure: &str) -> bool {
    measure.starts_with('_')
}

pub(crate) struct Kind {
    pub name: String,
    pub fields: Vec<(FieldId, Type)>,
}

/// The kinds of feature that the rules so far make.
#[derive(Default)]
pub(crate) struct Kinds {
    pub kinds: Vec<Kind>,
    field_names: Vec<String>,
}

impl Kinds {
    /// The last kind of this name, which is the user's if a pack has one too.
    pub fn find(&self, name: &str) -> Option<KindId> {
        self.kinds.iter().rposition(|kind| kind.name == name).map(KindId::new)
    }

    pub fn get(&self, id: KindId) -> &Kind {
        &self.kinds[id.index()]
    }

    pub fn add(&mut self, name: &str) -> KindId {
        self.kinds.push(Kind { name: name.into(), fields: Vec::new() });
        KindId::new(self.kinds.len() - 1)
    }

    pub fn field_name(&self, id: FieldId) -> &str {
        &self.field_names[id.index()]
    }

    pub fn field(&self, kind: KindId, name: &str) -> Option<(FieldId, Type)> {
        self.get(kind).fields.iter().copied().find(|field| self.field_name(field.0) == name)
    }

    /// The error is the type that an earlier rule of the kind gave the field.
    pub fn add_field(&mut self, kind: KindId, name: &str, of: Type) -> Result<FieldId, Type> {
        match self.field(kind, name) {
            Some((id, known)) => {
                if known == of {
                    Ok(id)
                } else {
                    Err(known)
                }
            }
            None => {
                let id = FieldId::new(self.field_names.len());
                self.field_names.push(name.into());
                self.kinds[kind.index()].fields.push((id, of));
                Ok(id)
            }
        }
    }
}

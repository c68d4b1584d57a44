//! What built-in functions take and return.

use crate::rules::language::types::{Base, Dimension, Type};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Parameter {
    Is(Type),
    /// A number of any dimension.
    Number,
    Numbers,
    /// A vector of any dimension.
    Vector,
    /// A number or a vector.
    Quantity,
    Quantities,
    Features,
    /// A list of faces or of features.
    Set,
    List,
    /// Anything but a truth or a list.
    Single,
    /// Anything but a truth.
    Value,
    /// Of the first argument's type.
    Alike,
    /// `x => …`, for each `x` of the first argument.
    Each(&'static Parameter),
}

pub(super) const FACE: Parameter = Parameter::Is(Type::FACE);
pub(super) const FACES: Parameter = Parameter::Is(Type::FACES);
pub(super) const DIRECTION: Parameter = Parameter::Is(Type::DIRECTION);
pub(super) const POINT: Parameter = Parameter::Is(Type::POINT);

impl Parameter {
    /// The type as which an argument of type `given` is taken, if it may be.
    pub fn resolve(self, given: Type, first: Option<Type>) -> Option<Type> {
        let (number, vector) = (matches!(given.base, Base::Number(_)), matches!(given.base, Base::Vector(_)));
        let (single, flat, value) = (given.depth == 0, given.depth <= 1, given.base != Base::Truth);
        let fits = match self {
            Self::Is(wanted) => return Some(wanted),
            Self::Alike => return first,
            Self::Number => number && single,
            Self::Vector => vector && single,
            Self::Quantity => (number || vector) && single,
            Self::Single => value && single,
            Self::Value => value,
            Self::Numbers => return (number && flat).then(|| given.gathered()),
            Self::Quantities => return ((number || vector) && flat).then(|| given.gathered()),
            Self::Features => {
                return (matches!(given.base, Base::Feature(_)) && flat).then(|| given.gathered());
            }
            Self::Set => return (given.has_faces() && flat).then(|| given.gathered()),
            Self::List => return value.then(|| given.gathered()),
            Self::Each(_) => false,
        };
        fits.then_some(given)
    }

    pub fn takes(self, given: Type) -> bool {
        self.resolve(given, None) == Some(given)
    }

    /// For a parameter that is not of one type.
    pub fn name(self) -> &'static str {
        match self {
            Self::Number => "number",
            Self::Numbers => "list of numbers",
            Self::Vector => "vector",
            Self::Quantity => "number or vector",
            Self::Quantities => "list of numbers or vectors",
            Self::Features => "list of features",
            Self::Set => "list of faces or features",
            Self::List => "list",
            Self::Single => "single value other than a truth",
            Self::Value | Self::Is(_) | Self::Alike | Self::Each(_) => "value other than a truth",
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Returns {
    Is(Type),
    /// The first argument's type.
    First,
    /// An item of the first argument.
    Item,
    /// Lists like the first argument.
    Lists,
    /// A list of what the last argument gives.
    Gathered,
    /// A number whose dimension is the product of the arguments'.
    NumberProduct,
    /// Likewise, a vector.
    VectorProduct,
}

impl Returns {
    pub fn resolve(self, args: &[Type]) -> Type {
        let product = || args.iter().fold(Dimension::NONE, |all, arg| all.times(arg.dimension(), 1));
        match self {
            Self::Is(of) => of,
            Self::First => args[0],
            Self::Item => args[0].item(),
            Self::Lists => args[0].list(),
            Self::Gathered => args[args.len() - 1].gathered(),
            Self::NumberProduct => Type::of(Base::Number(product())),
            Self::VectorProduct => Type::of(Base::Vector(product())),
        }
    }
}

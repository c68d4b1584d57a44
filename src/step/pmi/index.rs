//! The entities of a file's PMI, and what points at each.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Control;
use crate::step::{Arg, Args, Document, Entity, EntityId, Fault};

/// What an entity that points at another says of it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Link {
    /// The geometry of a shape aspect.
    Geometry,
    /// An aspect that is part of this one, or that it is derived from.
    Part,
    /// The reverse, as from a datum to its features and targets.
    Whole,
    /// The representation that has a dimension's values, or a property's.
    Representation,
    /// A dimension's deviations or fit.
    Limits,
    /// A measure's qualifiers.
    Qualifier,
    /// A zone's projected length.
    Projection,
    /// The upper frame of a composite tolerance.
    UpperFrame,
}

#[derive(Default)]
pub(super) struct Index<'a> {
    pub datums: Vec<Entity<'a>>,
    pub dimensions: Vec<Entity<'a>>,
    pub tolerances: Vec<Entity<'a>>,
    /// Each link is kept as its argument, so that one which dangles fails only the item that needs it.
    links: FxHashMap<(Link, EntityId), Vec<Arg<'a>>>,
    /// The zone of a tolerance, and the properties of a datum target. Each itself points at its owner.
    attached: FxHashMap<EntityId, Vec<Entity<'a>>>,
}

/// The arguments of `kind` in a complex entity, or all those of a simple subtype.
pub(super) fn own_args<'a>(entity: Entity<'a>, kind: &str) -> Args<'a> {
    entity.part(kind).unwrap_or_else(|| entity.args())
}

pub(super) fn is_a(entity: Entity<'_>, kind: &str) -> bool {
    entity.part(kind).is_some()
}

fn is_dimension(kind: &[u8]) -> bool {
    let starts = [&b"DIMENSIONAL_SIZE"[..], b"DIMENSIONAL_LOCATION", b"DIRECTED_DIMENSIONAL_LOCATION"];
    starts.iter().any(|start| kind.starts_with(start))
        || matches!(kind, b"ANGULAR_SIZE" | b"ANGULAR_LOCATION")
}

impl<'a> Index<'a> {
    pub fn of(document: &'a Document) -> Self {
        let mut index = Self::default();
        for entity in document.entities() {
            if entity.kinds().any(is_dimension) {
                index.dimensions.push(entity);
            } else if entity
                .kinds()
                .any(|kind| Control::of_entity(kind).is_some() || kind == b"GEOMETRIC_TOLERANCE")
            {
                index.tolerances.push(entity);
            } else if is_a(entity, "DATUM") {
                index.datums.push(entity);
            } else {
                index.add_links(entity);
            }
        }
        for list in [&mut index.datums, &mut index.dimensions, &mut index.tolerances] {
            list.sort_by_key(|entity| entity.id());
            list.dedup_by_key(|entity| entity.id());
        }
        index
    }

    fn add_links(&mut self, entity: Entity<'a>) {
        // Each with the places of the argument that it leads from, and of that which it leads to.
        let links: &[(Link, usize, usize)] = match entity.kind() {
            b"GEOMETRIC_ITEM_SPECIFIC_USAGE" | b"ITEM_IDENTIFIED_REPRESENTATION_USAGE" => {
                &[(Link::Geometry, 2, 4)]
            }
            b"SHAPE_ASPECT_RELATIONSHIP" | b"SHAPE_ASPECT_DERIVING_RELATIONSHIP" => {
                &[(Link::Part, 2, 3), (Link::Whole, 3, 2)]
            }
            b"DIMENSIONAL_CHARACTERISTIC_REPRESENTATION" | b"SHAPE_DEFINITION_REPRESENTATION" => {
                &[(Link::Representation, 0, 1)]
            }
            b"FEATURE_FOR_DATUM_TARGET_RELATIONSHIP" => &[(Link::Part, 3, 2)],
            b"PLUS_MINUS_TOLERANCE" => &[(Link::Limits, 1, 0)],
            b"MEASURE_QUALIFICATION" => &[(Link::Qualifier, 2, 3)],
            b"PROJECTED_ZONE_DEFINITION" => &[(Link::Projection, 0, 3)],
            b"GEOMETRIC_TOLERANCE_RELATIONSHIP" if entity.args().at(0).string().starts_with("composite") => {
                &[(Link::UpperFrame, 3, 2)]
            }
            b"TOLERANCE_ZONE" | b"TOLERANCE_ZONE_WITH_DATUM" => return self.attach(entity, 4),
            b"PROPERTY_DEFINITION" => return self.attach(entity, 2),
            _ => &[],
        };
        for &(link, from, to) in links {
            let args = entity.args();
            if let Some(from) = args.at(from).id() {
                self.links.entry((link, from)).or_default().push(args.at(to));
            }
        }
    }

    fn attach(&mut self, entity: Entity<'a>, place: usize) {
        for owner in entity.args().at(place).items().into_iter().filter_map(Arg::id) {
            self.attached.entry(owner).or_default().push(entity);
        }
    }

    pub fn attached_to(&self, owner: Entity<'a>) -> impl Iterator<Item = Entity<'a>> {
        self.attached.get(&owner.id()).into_iter().flatten().copied()
    }

    /// What a link leads to from an entity. It may lead to a list.
    pub fn follow(&self, link: Link, from: Entity<'a>) -> Result<Vec<Entity<'a>>, Fault> {
        let args = self.links.get(&(link, from.id())).into_iter().flatten();
        args.flat_map(|arg| arg.items()).filter(|arg| arg.is_set()).map(Arg::entity).collect()
    }

    /// The faces of a shape aspect and of all below it, but for those of datums.
    pub fn faces(&self, aspect: Entity<'a>) -> Result<Vec<EntityId>, Fault> {
        let (mut faces, mut seen, mut waiting) =
            (Vec::new(), FxHashSet::from_iter([aspect.id()]), vec![aspect]);
        while let Some(aspect) = waiting.pop() {
            aspect.spend(1)?;
            let is_face = |item: &&Entity<'_>| is_a(**item, "ADVANCED_FACE") || is_a(**item, "FACE_SURFACE");
            faces.extend(self.follow(Link::Geometry, aspect)?.iter().filter(is_face).map(|face| face.id()));
            let parts = self.follow(Link::Part, aspect)?.into_iter();
            waiting.extend(parts.filter(|&part| !is_a(part, "DATUM") && seen.insert(part.id())));
        }
        Ok(in_order(faces))
    }
}

pub(super) fn in_order(mut faces: Vec<EntityId>) -> Vec<EntityId> {
    faces.sort_unstable();
    faces.dedup();
    faces
}

/// The product's shape that an aspect is of.
pub(super) fn owner_of(aspect: Entity<'_>) -> Option<EntityId> {
    match is_a(aspect, "PRODUCT_DEFINITION_SHAPE") {
        true => Some(aspect.id()),
        false => own_args(aspect, "SHAPE_ASPECT").at(2).id(),
    }
}

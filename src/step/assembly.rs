//! Finds the shapes of a file, and where its assemblies place each.
//!
//! Representations that are related without a transformation share their coordinates, and are merged into
//! one space. Transformations and mapped items are then uses of one space in another. Each path of uses
//! from a shape's space up to a top assembly is one placement of that shape.

use glam::DAffine3;
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::omissions::{Omission, Whereabouts, omissions};
use super::{Args, Document, Entity, EntityId, Fault, Units, limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ShapeKind {
    Solid,
    Surfaces,
}

/// A solid or surface model, with what its representation says of it.
pub(crate) struct Shape<'a> {
    pub entity: Entity<'a>,
    pub kind: ShapeKind,
    pub name: String,
    /// The id of its product, if it has one.
    pub part_number: String,
    pub units: Units,
    /// From the shape's own coordinates to those of the top assembly, once for each use.
    pub placements: Vec<DAffine3>,
}

/// The entities that give a file its structure.
#[derive(Default)]
pub(super) struct Catalogue<'a> {
    pub shapes: Vec<(Entity<'a>, ShapeKind)>,
    pub representations: Vec<Entity<'a>>,
    /// What ties a product or a representation to another file.
    pub documents: Vec<Entity<'a>>,
    replicas: Vec<Entity<'a>>,
    relationships: Vec<Entity<'a>>,
    definitions: Vec<Entity<'a>>,
    occurrences: Vec<Entity<'a>>,
    mapped_items: Vec<Entity<'a>>,
    has_mesh: bool,
}

impl<'a> Catalogue<'a> {
    fn of(document: &'a Document) -> Self {
        let mut all = Self::default();
        for entity in document.entities() {
            match entity.kind() {
                b"MANIFOLD_SOLID_BREP" | b"BREP_WITH_VOIDS" | b"FACETED_BREP" => {
                    all.shapes.push((entity, ShapeKind::Solid));
                }
                b"SHELL_BASED_SURFACE_MODEL" | b"FACE_BASED_SURFACE_MODEL" => {
                    all.shapes.push((entity, ShapeKind::Surfaces));
                }
                b"SHAPE_REPRESENTATION_RELATIONSHIP" => all.relationships.push(entity),
                b"SHAPE_DEFINITION_REPRESENTATION" => all.definitions.push(entity),
                b"CONTEXT_DEPENDENT_SHAPE_REPRESENTATION" => all.occurrences.push(entity),
                b"MAPPED_ITEM" => all.mapped_items.push(entity),
                b"SOLID_REPLICA" => all.replicas.push(entity),
                b"APPLIED_DOCUMENT_REFERENCE" | b"APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT" => {
                    all.documents.push(entity)
                }
                b"TESSELLATED_SOLID" | b"TESSELLATED_SHELL" => all.has_mesh = true,
                b"" => entity.kinds().for_each(|kind| match kind {
                    b"REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION" => all.relationships.push(entity),
                    b"MANIFOLD_SOLID_BREP" => all.shapes.push((entity, ShapeKind::Solid)),
                    b"SHAPE_REPRESENTATION" => all.representations.push(entity),
                    _ => {}
                }),
                kind if kind.ends_with(b"SHAPE_REPRESENTATION") => all.representations.push(entity),
                kind if kind.starts_with(b"TRIANGULATED_") || kind.starts_with(b"COMPLEX_TRIANGULATED_") => {
                    all.has_mesh = true;
                }
                _ => {}
            }
        }
        all
    }
}

/// One use of a representation inside another.
struct Usage<'a> {
    entity: Entity<'a>,
    parent: usize,
    motion: DAffine3,
}

/// Representations by their place in the catalogue, and how they nest.
pub(super) struct Structure<'a> {
    place: FxHashMap<EntityId, usize>,
    /// The representation that holds each item.
    pub holder: FxHashMap<EntityId, usize>,
    /// Representations that share their coordinates.
    pub spaces: UnionFind<usize>,
    pub products: FxHashMap<usize, Entity<'a>>,
    usages: FxHashMap<usize, Vec<Usage<'a>>>,
}

pub(crate) struct Contents<'a> {
    /// There are none only if the file refers to others.
    pub shapes: Vec<Shape<'a>>,
    pub omissions: Vec<Omission>,
}

pub(crate) fn contents(document: &Document) -> Result<Contents<'_>, Fault> {
    let catalogue = Catalogue::of(document);
    let structure = Structure::of(&catalogue)?;
    let mut budget = limits::PLACEMENTS;
    let omissions = omissions(document, &catalogue, &structure, &mut budget)?;
    let refers_outside =
        omissions.iter().any(|own| matches!(own.whereabouts, Whereabouts::File(_) | Whereabouts::Address(_)));
    if catalogue.shapes.is_empty() && !refers_outside {
        return Err(if catalogue.has_mesh { Fault::OnlyMesh } else { Fault::NoBody("") });
    }
    let read = |&(entity, kind): &(_, ShapeKind)| {
        let mut shape = Shape {
            entity,
            kind,
            name: entity.args().at(0).string(),
            part_number: String::new(),
            units: Units::ASSUMED,
            placements: Vec::new(),
        };
        match structure.holder.get(&entity.id()) {
            Some(&holder) => {
                shape.units = units_of(catalogue.representations[holder])?;
                let space = structure.spaces.find(holder);
                let product = structure.products.get(&space).and_then(|&p| number_and_name(p));
                let [number, name] = product.unwrap_or_default();
                let names = [name, number.clone()].into_iter().find(|name| !name.trim().is_empty());
                (shape.name, shape.part_number) = (names.unwrap_or(shape.name), number);
                structure.place(
                    space,
                    DAffine3::IDENTITY,
                    &mut Vec::new(),
                    &mut shape.placements,
                    &mut budget,
                )?;
            }
            None => {
                let context = document.entities().find(|e| e.part("GLOBAL_UNIT_ASSIGNED_CONTEXT").is_some());
                shape.units = context.map_or(Ok(Units::ASSUMED), Units::of)?;
                shape.placements.push(DAffine3::IDENTITY);
            }
        }
        Ok::<_, Fault>(shape)
    };
    let mut shapes: Vec<Shape<'_>> = catalogue.shapes.iter().map(read).collect::<Result<_, _>>()?;
    for &replica in &catalogue.replicas {
        structure.place_replica(&catalogue, replica, &mut shapes, &mut budget)?;
    }
    Ok(Contents { shapes, omissions })
}

pub(super) fn representation_args(representation: Entity<'_>) -> Args<'_> {
    representation.part("REPRESENTATION").unwrap_or_else(|| representation.args())
}

fn units_of(representation: Entity<'_>) -> Result<Units, Fault> {
    let context = representation_args(representation).at(2);
    if context.is_set() { Units::of(context.entity()?) } else { Ok(Units::ASSUMED) }
}

pub(super) fn argument(entity: Entity<'_>, index: usize) -> Option<Entity<'_>> {
    entity.args().at(index).entity().ok()
}

pub(super) fn number_and_name(definition: Entity<'_>) -> Option<[String; 2]> {
    let product = argument(argument(definition, 2)?, 2)?.part("PRODUCT")?;
    Some([0, 1].map(|place| product.at(place).string()))
}

impl<'a> Structure<'a> {
    fn of(catalogue: &Catalogue<'a>) -> Result<Self, Fault> {
        let mut this = Self {
            place: FxHashMap::default(),
            holder: FxHashMap::default(),
            spaces: UnionFind::new(catalogue.representations.len()),
            products: FxHashMap::default(),
            usages: FxHashMap::default(),
        };
        for (place, &representation) in catalogue.representations.iter().enumerate() {
            this.place.insert(representation.id(), place);
            let holds_brep = representation.kind().ends_with(b"BREP_SHAPE_REPRESENTATION");
            for item in representation_args(representation).at(1).list().into_iter().flatten() {
                if holds_brep {
                    // A body that is named but absent must not be lost in silence.
                    this.holder.insert(item.entity()?.id(), place);
                } else if let Some(id) = item.id() {
                    this.holder.entry(id).or_insert(place);
                }
            }
        }
        for plain in catalogue.relationships.iter().filter(|r| !r.kind().is_empty()) {
            let [a, b] = [2, 3].map(|i| plain.args().at(i).id().and_then(|id| this.place.get(&id)));
            if let (Some(&a), Some(&b)) = (a, b) {
                this.spaces.union(a, b);
            }
        }
        for &definition in &catalogue.definitions {
            let product = argument(definition, 0).and_then(|shape| argument(shape, 2));
            if let Some(product) = product.filter(|p| p.kind().starts_with(b"PRODUCT_DEFINITION"))
                && let Some(space) = argument(definition, 1).and_then(|r| this.space(r))
            {
                this.products.entry(space).or_insert(product);
            }
        }
        this.add_relationships(catalogue)?;
        this.add_mapped_items(catalogue)?;
        Ok(this)
    }

    /// The spaces in which others are used.
    pub fn assemblies(&self) -> FxHashSet<usize> {
        self.usages.values().flatten().map(|usage| usage.parent).collect()
    }

    fn space(&self, representation: Entity<'_>) -> Option<usize> {
        self.place.get(&representation.id()).map(|&place| self.spaces.find(place))
    }

    fn add_relationships(&mut self, catalogue: &Catalogue<'a>) -> Result<(), Fault> {
        let assembly_of: FxHashMap<EntityId, EntityId> = (catalogue.occurrences.iter())
            .filter_map(|&occurrence| {
                let usage = argument(argument(occurrence, 1)?, 2)?;
                Some((occurrence.args().at(0).id()?, usage.args().at(3).id()?))
            })
            .collect();
        for &entity in &catalogue.relationships {
            let Some(by) = entity.part("REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION") else {
                continue;
            };
            let args = entity.expect("REPRESENTATION_RELATIONSHIP")?;
            let (first, second) = (args.at(2).entity()?, args.at(3).entity()?);
            let (Some(child), Some(parent)) = (self.space(first), self.space(second)) else {
                continue;
            };
            let (from, to, by) = (units_of(first)?, units_of(second)?, by.at(0).entity()?);
            let motion = match by.part("ITEM_DEFINED_TRANSFORMATION") {
                Some(items) => {
                    let (mut a, mut b) = (items.at(2).entity()?, items.at(3).entity()?);
                    let space = |item: Entity<'_>| self.holder.get(&item.id()).map(|&h| self.spaces.find(h));
                    if space(a) == Some(parent) && space(b) == Some(child) {
                        (a, b) = (b, a);
                    }
                    b.motion(&to)? * a.motion(&from)?.inverse()
                }
                None => by.motion(&to)?,
            };
            // Exporters disagree on which comes first; the product structure settles it.
            let reversed = (self.products.get(&child))
                .is_some_and(|product| assembly_of.get(&entity.id()) == Some(&product.id()));
            let (child, parent, motion) =
                if reversed { (parent, child, motion.inverse()) } else { (child, parent, motion) };
            self.usages.entry(child).or_default().push(Usage { entity, parent, motion });
        }
        Ok(())
    }

    fn add_mapped_items(&mut self, catalogue: &Catalogue<'a>) -> Result<(), Fault> {
        for &entity in &catalogue.mapped_items {
            let Some(&holder) = self.holder.get(&entity.id()) else { continue };
            let map = entity.args().at(1).entity()?.args();
            let source = map.at(1).entity()?;
            let Some(child) = self.space(source) else { continue };
            let target =
                entity.args().at(2).entity()?.motion(&units_of(catalogue.representations[holder])?)?;
            let motion = target * map.at(0).entity()?.motion(&units_of(source)?)?.inverse();
            let parent = self.spaces.find(holder);
            self.usages.entry(child).or_default().push(Usage { entity, parent, motion });
        }
        Ok(())
    }

    /// A replica is one more use of the solid that it copies, perhaps by way of other replicas.
    fn place_replica(
        &self,
        catalogue: &Catalogue<'a>,
        replica: Entity<'a>,
        shapes: &mut [Shape<'a>],
        budget: &mut usize,
    ) -> Result<(), Fault> {
        let Some(&holder) = self.holder.get(&replica.id()) else { return Ok(()) };
        let units = units_of(catalogue.representations[holder])?;
        let (mut solid, mut motion, mut depth) = (replica, DAffine3::IDENTITY, 0);
        while solid.kind() == b"SOLID_REPLICA" {
            motion *= solid.args().at(2).entity()?.motion(&units)?;
            (depth, solid) = (solid.deeper(depth)?, solid.args().at(1).entity()?);
        }
        match shapes.iter_mut().find(|shape| shape.entity.id() == solid.id()) {
            Some(shape) => {
                self.place(self.spaces.find(holder), motion, &mut Vec::new(), &mut shape.placements, budget)
            }
            None => Ok(()),
        }
    }

    /// Walks up from `space` to each top assembly.
    pub fn place(
        &self,
        space: usize,
        motion: DAffine3,
        path: &mut Vec<usize>,
        placements: &mut Vec<DAffine3>,
        budget: &mut usize,
    ) -> Result<(), Fault> {
        let over = |what, limit: usize| Fault::Limit { what, limit: limit as u64 };
        let Some(usages) = self.usages.get(&space) else {
            *budget = budget.checked_sub(1).ok_or(over("the number of placements", limits::PLACEMENTS))?;
            placements.push(motion);
            return Ok(());
        };
        if path.len() >= limits::ASSEMBLY_DEPTH {
            return Err(over("the depth of the assembly", limits::ASSEMBLY_DEPTH));
        }
        path.push(space);
        for usage in usages {
            if path.contains(&usage.parent) {
                return Err(usage.entity.circular());
            }
            self.place(usage.parent, usage.motion * motion, path, placements, budget)?;
        }
        path.pop();
        Ok(())
    }
}

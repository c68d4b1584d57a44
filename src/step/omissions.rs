//! Finds the parts of a file that are no B-rep of its own, so that none is lost in silence.

use glam::DAffine3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::assembly::{Catalogue, Structure, argument, number_and_name, representation_args};
use super::{Document, Entity, EntityId, Fault, printable};

pub(crate) struct Omission {
    /// That of its product, or else its entity number.
    pub name: String,
    pub whereabouts: Whereabouts,
    /// Where the top assembly puts it, once for each use.
    pub placements: Vec<DAffine3>,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Whereabouts {
    /// The path of another STEP file, as this one gives it.
    File(String),
    /// One entity of another file.
    Address(String),
    Mesh,
    /// The type of the entity that holds its shape.
    OtherForm(String),
}

impl Omission {
    /// The start of a warning.
    pub fn describe(&self) -> String {
        let what = match &self.whereabouts {
            Whereabouts::File(file) | Whereabouts::Address(file) => format!("it lies in {file}"),
            Whereabouts::Mesh => "it is only a mesh".into(),
            Whereabouts::OtherForm(kind) => format!("it is given as {kind}, and not as a B-rep"),
        };
        printable(&format!("the part {} is not read: {what}", self.name))
    }
}

pub(super) fn omissions(
    document: &Document,
    catalogue: &Catalogue<'_>,
    structure: &Structure<'_>,
    budget: &mut usize,
) -> Result<Vec<Omission>, Fault> {
    let space_of = |item: EntityId| structure.holder.get(&item).map(|&holder| structure.spaces.find(holder));
    let product_of = |space: usize| structure.products.get(&space).map(|product| product.id());
    let solid_spaces: FxHashSet<usize> =
        catalogue.shapes.iter().filter_map(|shape| space_of(shape.0.id())).collect();
    let solid_products: FxHashSet<EntityId> =
        solid_spaces.iter().filter_map(|&space| product_of(space)).collect();
    let (files, assemblies) = (files_of_products(catalogue), structure.assemblies());

    let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
    for (place, &representation) in catalogue.representations.iter().enumerate() {
        let space = structure.spaces.find(place);
        let has_brep = solid_spaces.contains(&space)
            || product_of(space).is_some_and(|own| solid_products.contains(&own));
        let is_part = product_of(space).is_some() && !has_brep && !assemblies.contains(&space);
        let items: Vec<Entity<'_>> = representation_args(representation)
            .at(1)
            .items()
            .into_iter()
            .filter_map(|item| document.get(item.id()?))
            .collect();
        // A mesh that stands apart from a product's B-rep is a picture of it, and curves beside one are for construction.
        let is_beside_brep = items.iter().any(|item| is_brep(item.kind()));
        let of_items = items.iter().filter_map(|&item| {
            let whereabouts = whereabouts_of(item)?;
            let counts = match whereabouts {
                Whereabouts::Address(_) => true,
                Whereabouts::Mesh => {
                    is_part
                        || is_beside_brep
                            && item.kind() == b"TESSELLATED_SOLID"
                            && !item.args().at(2).is_set()
                }
                _ => is_part || product_of(space).is_some() && item.kind().ends_with(b"_SOLID"),
            };
            counts.then_some((whereabouts, item.id()))
        });
        let file = product_of(space).filter(|_| is_part).and_then(|product| files.get(&product));
        let first = file
            .map(|file| (Whereabouts::File(file.clone()), representation.id()))
            .into_iter()
            .chain(of_items)
            .next();
        if let Some((whereabouts, entity)) = first.filter(|_| seen.insert(space)) {
            let names = structure
                .products
                .get(&space)
                .and_then(|&product| number_and_name(product))
                .unwrap_or_default();
            let name = names.into_iter().rfind(|name| !name.trim().is_empty());
            let name = match name {
                Some(name) if has_brep => format!("{entity} of \"{name}\""),
                Some(name) => format!("\"{name}\""),
                None => entity.to_string(),
            };
            let mut placements = Vec::new();
            structure.place(space, DAffine3::IDENTITY, &mut Vec::new(), &mut placements, budget)?;
            found.push(Omission { name, whereabouts, placements });
        }
    }
    Ok(found)
}

fn is_brep(kind: &[u8]) -> bool {
    matches!(kind, b"MANIFOLD_SOLID_BREP" | b"BREP_WITH_VOIDS" | b"FACETED_BREP" | b"SOLID_REPLICA")
}

/// `None` for what gives no shape, or is read.
fn whereabouts_of(item: Entity<'_>) -> Option<Whereabouts> {
    let kind = item.kind();
    let has = |word: &[u8]| kind.windows(word.len()).any(|own| own == word);
    if let Some(address) = kind.strip_prefix(b"<") {
        let address = address.strip_suffix(b">").unwrap_or(address);
        Some(Whereabouts::Address(String::from_utf8_lossy(address).into()))
    } else if has(b"TESSELLATED_S") || has(b"TRIANGULATED_") {
        Some(Whereabouts::Mesh)
    } else {
        let is_shape = kind.ends_with(b"_SOLID")
            || kind.ends_with(b"_SET")
            || has(b"_WIREFRAME_")
            || has(b"SOLID_WITH_");
        is_shape.then(|| Whereabouts::OtherForm(String::from_utf8_lossy(kind).into()))
    }
}

/// For each product definition that has one, the file that holds its shape.
fn files_of_products(catalogue: &Catalogue<'_>) -> FxHashMap<EntityId, String> {
    let of_kind =
        |kind: &'static [u8]| catalogue.documents.iter().filter(move |entity| entity.kind() == kind);
    let listed = |entity: Entity<'_>, place: usize| -> Vec<EntityId> {
        entity.args().at(place).items().into_iter().filter_map(|item| item.id()).collect()
    };
    let locations: FxHashMap<EntityId, String> = of_kind(b"APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT")
        .flat_map(|&own| {
            listed(own, 3).into_iter().map(move |document| (document, own.args().at(0).string()))
        })
        .collect();
    let mut files = FxHashMap::default();
    for &reference in of_kind(b"APPLIED_DOCUMENT_REFERENCE") {
        let Some(document) = argument(reference, 0).filter(|document| document.kind() == b"DOCUMENT_FILE")
        else {
            continue;
        };
        let location = locations.get(&document.id()).filter(|location| !location.is_empty()).cloned();
        let file = location.unwrap_or_else(|| document.args().at(0).string());
        files.extend(listed(reference, 2).into_iter().map(|product| (product, file.clone())));
    }
    files
}

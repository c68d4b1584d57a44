//! Values as an author would write them.

use crate::math::format_number;
use crate::rules::compile::globals::Globals;
use crate::rules::language::types::{Dimension, Type};
use crate::rules::language::value::{EdgeKind, Value};
use crate::rules::language::vocabulary::World;
use crate::step::EntityId;

/// The most items of a list that are spelt out.
const MOST_ITEMS: usize = 12;

pub(super) fn listed(items: impl IntoIterator<Item = String>) -> String {
    let items: Vec<String> = items.into_iter().collect();
    let rest = items.len().checked_sub(MOST_ITEMS + 1).map(|rest| format!(", and {} more", rest + 1));
    items[..items.len().min(MOST_ITEMS)].join(", ") + &rest.unwrap_or_default()
}

pub(super) fn face_list(ids: &[EntityId]) -> String {
    listed(ids.iter().map(EntityId::to_string))
}

/// The name of a face that was picked, by its place.
pub(super) fn letter(place: usize) -> String {
    if place < 26 { char::from(b'a' + place as u8).into() } else { format!("f{place}") }
}

fn unit(of: Type) -> &'static str {
    match of.dimension() {
        Dimension::LENGTH => " mm",
        Dimension::AREA => " mm2",
        Dimension::ANGLE => " deg",
        Dimension::CURVATURE => " / 1 mm",
        _ => "",
    }
}

pub(super) fn quantity(number: f64, of: Type) -> String {
    match of {
        Type::TRUTH => (number != 0.0).to_string(),
        _ => format_number(number * of.dimension().output_scale()) + unit(of),
    }
}

pub(super) fn show(world: &World<'_>, globals: &Globals, value: &Value, of: Type) -> String {
    match value {
        _ if of.is_list() => {
            format!("[{}]", listed(value.items().iter().map(|item| show(world, globals, item, of.item()))))
        }
        Value::Undefined => (if of == Type::TRUTH { "false" } else { "undefined" }).into(),
        Value::Truth(truth) => truth.to_string(),
        Value::Number(number) => quantity(*number, of),
        Value::Vector(vector) => format!("({}){}", listed(vector.to_array().map(format_number)), unit(of)),
        Value::Face(face) => {
            world.graph.entity_ids([*face]).iter().map(EntityId::to_string).collect::<Vec<_>>().join("+")
        }
        Value::Feature(id) => {
            let kind = &globals.kinds.get(world.kind_of(*id)).name;
            format!("{kind}({})", face_list(&world.graph.entity_ids(world.faces_in(value))))
        }
        Value::Edge(kind) => {
            EdgeKind::NAMED.iter().filter(|named| named.1 == *kind).map(|named| named.0).collect()
        }
        Value::Class(class) => format!("'{}'", globals.classes[class.index()]),
        Value::List(_) => show(world, globals, value, of.list()),
    }
}

//! A scanned file: its compacted text, and an index from entity numbers to places in that text.

use std::sync::atomic::{AtomicUsize, Ordering};

use rustc_hash::FxHashMap;

use super::scan::{Slot, scan};
use super::{EntityId, Fault, container, limits};
use crate::math::deadline;

pub(crate) struct Document {
    text: Vec<u8>,
    slots: Vec<Slot>,
    /// The slot of each low entity number. High numbers are hashed, so they cost no more.
    dense: Vec<u32>,
    sparse: FxHashMap<EntityId, u32>,
    uses: AtomicUsize,
}

const ABSENT: u32 = u32::MAX;

impl Document {
    pub fn parse(bytes: Vec<u8>) -> Result<Self, Fault> {
        let mut text = container::part21_text(bytes)?;
        let slots = scan(&mut text)?;
        let mut dense = vec![ABSENT; 2 * slots.len() + 1024];
        let mut sparse = FxHashMap::default();
        let definition = |slot: &Slot| &text[slot.start as usize..slot.end as usize];
        for (index, slot) in slots.iter().enumerate() {
            let place = match dense.get_mut(slot.id.number() as usize) {
                Some(place) => place,
                None => sparse.entry(slot.id).or_insert(ABSENT),
            };
            if let Some(first) = slots.get(*place as usize)
                && definition(first) != definition(slot)
            {
                let what = format!("entity {} was already defined on line {}", slot.id, first.line);
                return Err(Fault::Syntax { line: slot.line, what });
            }
            *place = index as u32;
        }
        Ok(Self { text, slots, dense, sparse, uses: AtomicUsize::new(0) })
    }

    /// Counts uses of edges or control points, and fails once the file has more than [`limits`] allow.
    pub fn spend(&self, uses: usize) -> Result<(), Fault> {
        let limit = limits::FREE_USES + limits::USES_PER_ENTITY * self.slots.len();
        match self.uses.fetch_add(uses, Ordering::Relaxed) + uses <= limit {
            true => Ok(()),
            false => Err(Fault::Limit {
                what: "the number of uses of edges and control points",
                limit: limit as u64,
            }),
        }
    }

    pub(super) fn text(&self, slot: &Slot) -> &[u8] {
        &self.text[slot.start as usize..slot.end as usize]
    }

    /// Where the entity `id` lies, if the file has it.
    pub(super) fn slot(&self, id: EntityId) -> Option<&Slot> {
        deadline::check();
        let index = self.dense.get(id.number() as usize).or_else(|| self.sparse.get(&id))?;
        self.slots.get(*index as usize)
    }

    /// In the order of the file.
    pub(super) fn slots(&self) -> &[Slot] {
        &self.slots
    }
}

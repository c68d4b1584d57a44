//! A scanned file, whose entities are found by number and parsed when asked for.

use std::sync::atomic::{AtomicUsize, Ordering};

use rustc_hash::{FxHashMap, FxHashSet};

use super::scan::{Slot, scan};
use super::{Entity, EntityId, Fault, container, limits};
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

    pub fn get(&self, id: EntityId) -> Option<Entity<'_>> {
        deadline::check();
        let index = self.dense.get(id.number() as usize).or_else(|| self.sparse.get(&id))?;
        self.slots.get(*index as usize).map(|slot| Entity::new(self, slot))
    }

    /// Counts uses of edges or control points against the file's allowance.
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

    pub fn entities(&self) -> impl Iterator<Item = Entity<'_>> {
        self.slots.iter().map(|slot| Entity::new(self, slot))
    }

    pub(super) fn text(&self, slot: &Slot) -> &[u8] {
        &self.text[slot.start as usize..slot.end as usize]
    }

    /// Follows every reference from `root`, to find one that dangles or leads back to itself.
    pub fn check_references(&self, root: Entity<'_>) -> Result<(), Fault> {
        let (mut open, mut done) = (FxHashSet::default(), FxHashSet::default());
        open.insert(root.id());
        let mut path = vec![(root, root.references())];
        while let Some((entity, references)) = path.last_mut() {
            let Some(id) = references.next() else {
                open.remove(&entity.id());
                done.insert(entity.id());
                path.pop();
                continue;
            };
            let target = entity.follow(id)?;
            if done.contains(&id) {
                continue;
            }
            if !open.insert(id) {
                return Err(target.circular());
            }
            path.push((target, target.references()));
        }
        Ok(())
    }
}

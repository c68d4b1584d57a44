//! A bounding volume hierarchy, for rays, windows and extreme points.
//!
//! It is built from the top down. Each set of boxes is split where the surface area heuristic, taken over
//! a few bins, says that rays will cost least. A node has four children, whose boxes are tested at once
//! in single precision. A query keeps a stack of the children still to visit, the most promising on top,
//! and drops those that its best result so far rules out.
//!
//! Boxes are padded against rounding, so a query may offer an item that only comes very near.

use glam::{DVec3, Vec3A, Vec4};
use smallvec::{SmallVec, smallvec};

use super::{Aabb, Axis, Interval};

/// Marks a child that is an item's place, and not a node's.
const LEAF: u32 = 1 << 31;
const BINS: usize = 12;
/// From this depth on, sets are halved whatever their shape.
const MOST_DEPTH: usize = 24;

/// The least and the greatest corner.
type Corners = [Vec3A; 2];
const EMPTY_BOX: Corners = [Vec3A::INFINITY, Vec3A::NEG_INFINITY];

#[derive(Clone, Copy)]
struct Item {
    corners: Corners,
    place: u32,
}

struct Node {
    /// For each axis, the lower and the upper sides of the children.
    sides: [[Vec4; 2]; 3],
    children: [u32; 4],
}

pub(crate) struct BoxTree {
    nodes: Vec<Node>,
    /// Boxes are kept about this point, in this unit.
    centre: DVec3,
    size: f64,
}

fn union(a: Corners, b: Corners) -> Corners {
    [a[0].min(b[0]), a[1].max(b[1])]
}

/// Half the surface area, to which the chance of being hit by a ray is proportional.
fn half_area([min, max]: Corners) -> f32 {
    let size = (max - min).max(Vec3A::ZERO);
    size.x * (size.y + size.z) + size.y * size.z
}

fn bounds_of(items: &[Item]) -> Corners {
    items.iter().fold(EMPTY_BOX, |all, item| union(all, item.corners))
}

/// Reorders two or more items into the two sets that rays will find cheapest, and gives the first's length.
fn split(items: &mut [Item], depth: usize) -> usize {
    // By place along an axis, or by size, which parts a plate's large faces from the many small ones.
    let keys = |item: &Item| {
        (item.corners[0] + item.corners[1]).extend((item.corners[1] - item.corners[0]).element_sum())
    };
    let [least, most] =
        items.iter().map(keys).fold([Vec4::MAX, Vec4::MIN], |[lo, hi], key| [lo.min(key), hi.max(key)]);
    let scale = (BINS as f32 - 0.01) / (most - least).max(Vec4::splat(1e-9));
    let bin =
        |item: &Item, criterion: usize| (((keys(item) - least) * scale)[criterion] as usize).min(BINS - 1);
    let mut best = (f32::INFINITY, 0, 0);
    for criterion in [(most - least).truncate().max_position(), 3].into_iter().filter(|_| depth < MOST_DEPTH)
    {
        let mut bins = [(EMPTY_BOX, 0.0); BINS];
        for item in items.iter() {
            let (corners, count) = &mut bins[bin(item, criterion)];
            (*corners, *count) = (union(*corners, item.corners), *count + 1.0);
        }
        let (mut after, mut before) = (bins, (EMPTY_BOX, 0.0));
        for i in (0..BINS - 1).rev() {
            after[i] = (union(after[i].0, after[i + 1].0), after[i].1 + after[i + 1].1);
        }
        for last in 0..BINS - 1 {
            before = (union(before.0, bins[last].0), before.1 + bins[last].1);
            let cost = half_area(before.0) * before.1 + half_area(after[last + 1].0) * after[last + 1].1;
            if before.1 * after[last + 1].1 > 0.0 && cost < best.0 {
                best = (cost, criterion, last);
            }
        }
    }
    if best.0 == f32::INFINITY {
        return items.len() / 2;
    }
    let mut first = 0;
    for i in 0..items.len() {
        if bin(&items[i], best.1) <= best.2 {
            items.swap(i, first);
            first += 1;
        }
    }
    first
}

impl BoxTree {
    /// Items are known by their places in `boxes`.
    pub fn new(boxes: impl Iterator<Item = Aabb> + Clone) -> Self {
        let all = boxes.clone().fold(Aabb::EMPTY, Aabb::union);
        let mut tree = Self { nodes: Vec::new(), centre: all.centre(), size: all.diagonal().max(1e-9) };
        let mut items: Vec<Item> =
            boxes.zip(0..).map(|(bounds, place)| Item { corners: tree.padded(bounds), place }).collect();
        tree.build(&mut items, 0);
        tree
    }

    fn local(&self, point: DVec3) -> Vec3A {
        ((point - self.centre) / self.size).as_vec3a()
    }

    fn padded(&self, bounds: Aabb) -> Corners {
        [self.local(bounds.min) - 2e-6, self.local(bounds.max) + 2e-6]
    }

    fn build(&mut self, items: &mut [Item], depth: usize) -> u32 {
        let mut sets: SmallVec<[&mut [Item]; 4]> =
            if items.len() <= 4 { items.chunks_mut(1).collect() } else { smallvec![items] };
        while sets.len() < 4
            && let Some(largest) =
                (0..sets.len()).max_by_key(|&i| sets[i].len()).filter(|&i| sets[i].len() > 1)
        {
            let set = sets.swap_remove(largest);
            let first = split(set, depth);
            sets.extend(<[_; 2]>::from(set.split_at_mut(first)));
        }
        let own = self.nodes.len();
        self.nodes.push(Node { sides: [[Vec4::INFINITY, Vec4::NEG_INFINITY]; 3], children: [0; 4] });
        for (lane, set) in sets.into_iter().enumerate() {
            let corners = bounds_of(set);
            let child = if let [only] = set { only.place | LEAF } else { self.build(set, depth + 1) };
            let node = &mut self.nodes[own];
            node.children[lane] = child;
            for (axis, sides) in node.sides.iter_mut().enumerate() {
                (sides[0][lane], sides[1][lane]) = (corners[0][axis], corners[1][axis]);
            }
        }
        own as u32
    }

    /// Visits items, those of low rank first. `rank` gives each child's, and the bits of those that are
    /// wanted at all. `visit` gives a new `limit`, above which no rank is wanted.
    #[inline(always)]
    fn walk(&self, mut limit: f32, rank: impl Fn(&Node) -> (Vec4, u32), mut visit: impl FnMut(usize) -> f32) {
        // Each level adds at most three entries, and below `MOST_DEPTH` every level halves its sets.
        let (mut stack, mut count) = ([(0.0, 0); 3 * (MOST_DEPTH + 24)], 0);
        let mut next = 0;
        loop {
            if next & LEAF != 0 {
                limit = visit((next & !LEAF) as usize);
            } else {
                let node = &self.nodes[next as usize];
                let ((ranks, wanted), first) = (rank(node), count);
                let (mut wanted, ranks) =
                    (wanted & ranks.cmple(Vec4::splat(limit)).bitmask(), ranks.to_array());
                while wanted != 0 {
                    let (lane, mut place) = (wanted.trailing_zeros() as usize % 4, count);
                    while place > first && stack[place - 1].0 < ranks[lane] {
                        stack[place] = stack[place - 1];
                        place -= 1;
                    }
                    stack[place] = (ranks[lane], node.children[lane]);
                    (count, wanted) = (count + 1, wanted & (wanted - 1));
                }
            }
            let Some(place) = stack[..count].iter().rposition(|entry| entry.0 <= limit) else { return };
            (next, count) = (stack[place].1, place);
        }
    }

    /// Visits what `ray` meets in `range`, the nearer first. `visit` may bring the range's end nearer.
    pub fn along(&self, ray: &Axis, mut range: Interval, mut visit: impl FnMut(usize, &mut Interval)) {
        // Measured from its point nearest to the centre, a ray from afar loses no digits.
        let start = (self.centre - ray.origin).dot(ray.direction);
        let (origin, scale) = (self.local(ray.at(start)), self.size.recip());
        let local = |distance: f64| ((distance - start) * scale) as f32;
        let axes = [0, 1, 2].map(|axis| {
            let step = ray.direction[axis] as f32;
            let inverse = if step.abs() > 1e-20 { step.recip() } else { 1e20 };
            (Vec4::splat(origin[axis]), Vec4::splat(inverse), usize::from(inverse < 0.0))
        });
        let least = Vec4::splat(local(range.lo));
        let entries = |node: &Node| {
            let (mut entry, mut exit) = (least, Vec4::MAX);
            for (sides, &(origin, inverse, near)) in node.sides.iter().zip(&axes) {
                entry = entry.max((sides[near & 1] - origin) * inverse);
                exit = exit.min((sides[!near & 1] - origin) * inverse);
            }
            (entry, entry.cmple(exit).bitmask() & node.filled())
        };
        self.walk(local(range.hi), entries, |item| {
            visit(item, &mut range);
            local(range.hi)
        });
    }

    /// Visits what meets `window`.
    pub fn within(&self, window: Aabb, mut visit: impl FnMut(usize)) {
        let [min, max] = self.padded(window);
        let meets = |node: &Node| {
            let along = |axis: usize| {
                node.sides[axis][0].cmple(Vec4::splat(max[axis]))
                    & node.sides[axis][1].cmpge(Vec4::splat(min[axis]))
            };
            (Vec4::ZERO, (along(0) & along(1) & along(2)).bitmask() & node.filled())
        };
        self.walk(0.0, meets, |item| {
            visit(item);
            0.0
        });
    }

    /// Visits what reaches past `level` along a unit `direction`, the farther first. `visit` may raise the level.
    pub fn beyond(&self, direction: DVec3, mut level: f64, mut visit: impl FnMut(usize, &mut f64)) {
        let (base, unit) = (self.centre.dot(direction), direction.as_vec3());
        let local = |level: f64| ((base - level) / self.size) as f32;
        let depths = |node: &Node| {
            let along = |axis: usize| node.sides[axis][usize::from(unit[axis] > 0.0)] * unit[axis];
            (-(along(0) + along(1) + along(2)), node.filled())
        };
        self.walk(local(level), depths, |item| {
            visit(item, &mut level);
            local(level)
        });
    }
}

impl Node {
    /// The bits of the lanes that have a child.
    fn filled(&self) -> u32 {
        self.sides[0][0].cmple(self.sides[0][1]).bitmask()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn queries_find_what_trying_every_box_finds() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut vector = || DVec3::from([(); 3].map(|()| random.f64() - 0.5));
        for count in [0, 1, 4, 5, 700] {
            // Far from the origin, of all sizes, and with a hundred alike.
            let far = DVec3::splat(1e6);
            let spot = |i: usize| {
                if i > 600 {
                    Aabb::of([far]).grown(1.0)
                } else {
                    Aabb::of([far + vector() * 99.0]).swept(vector() * (i % 30) as f64)
                }
            };
            let boxes: Vec<Aabb> = (0..count).map(spot).collect();
            let tree = BoxTree::new(boxes.iter().copied());
            let check = |found: Vec<usize>, meets: &dyn Fn(Aabb) -> bool| {
                assert!((0..count).all(|i| found.contains(&i) || !meets(boxes[i])));
                assert!(found.iter().all(|&i| meets(boxes[i].grown(0.01))));
            };
            for turn in 0..200 {
                let direction = if turn % 2 == 0 { vector().normalize() } else { -DVec3::AXES[turn % 3] };
                let (ray, range) = (
                    Axis { origin: far + vector() * 60.0 - direction * 1e4, direction },
                    Interval::new(0.0, 1e4 + 20.0),
                );
                let (window, level) =
                    (Aabb::of([far + vector() * 99.0]).grown(9.0), far.dot(direction) + 30.0);
                let [mut along, mut within, mut beyond] = [const { Vec::new() }; 3];
                tree.along(&ray, range, |i, _| along.push(i));
                tree.within(window, |i| within.push(i));
                tree.beyond(direction, level, |i, _| beyond.push(i));
                check(along, &|own| !own.clip(ray.origin, direction, range).is_empty());
                check(within, &|own| own.meets(window));
                check(beyond, &|own| own.reach(direction) > level);
            }
        }
    }
}

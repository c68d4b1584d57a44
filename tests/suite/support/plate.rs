//! A plate with a grid of cells, each of which may have one feature.

use super::writer::Writer;

const PITCH: f64 = 60.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sort {
    BlindHole,
    ThroughHole,
    Pocket,
    Pin,
    Pad,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Detail {
    pub sort: Sort,
    /// From the middle of its cell.
    pub offset: [f64; 2],
    pub width: f64,
    /// How deep or how high.
    pub reach: f64,
}

#[derive(Clone, Debug)]
pub struct Plate {
    pub columns: usize,
    pub thickness: f64,
    pub cells: Vec<Option<Detail>>,
}

impl Detail {
    pub fn kind(self) -> &'static str {
        match self.sort {
            Sort::BlindHole | Sort::ThroughHole => "hole",
            Sort::Pocket => "pocket",
            Sort::Pin | Sort::Pad => "boss",
        }
    }

    pub fn stands(self) -> bool {
        self.kind() == "boss"
    }
}

/// The loops at both ends of a prism's walls.
type Rims = [String; 2];

impl Plate {
    pub fn height(&self) -> f64 {
        self.thickness
            + self.cells.iter().flatten().filter(|own| own.stands()).map(|own| own.reach).fold(0.0, f64::max)
    }

    /// Its top is at a height of 0. The reader puts right whichever faces are inside out.
    pub fn step(&self) -> String {
        let (w, faces) = (&mut Writer::default(), &mut Vec::new());
        let half = [self.columns, self.cells.len().div_ceil(self.columns)]
            .map(|count| count as f64 * PITCH / 2.0 + 20.0);
        let [top, bottom] = block(w, faces, half.map(|own| own - 20.0), half, -self.thickness);
        let (mut tops, mut bottoms) = (vec![top], vec![bottom]);
        for (cell, detail) in self.cells.iter().enumerate() {
            let Some(Detail { sort, offset, width, reach }) = *detail else { continue };
            let place = [cell % self.columns, cell / self.columns];
            let middle = [0, 1].map(|i| (place[i] as f64 + 0.5) * PITCH + offset[i]);
            let level = match sort {
                Sort::ThroughHole => -self.thickness,
                Sort::Pin | Sort::Pad => reach,
                Sort::BlindHole | Sort::Pocket => -reach,
            };
            let [near, far] = match sort {
                Sort::Pocket | Sort::Pad => block(w, faces, middle, [0.7 * width, 0.5 * width], level),
                _ => drum(w, faces, middle, width / 2.0, level),
            };
            tops.push(near);
            if sort == Sort::ThroughHole { bottoms.push(far) } else { faces.push(flat(w, &[far], level)) }
        }
        faces.extend([flat(w, &tops, 0.0), flat(w, &bottoms, -self.thickness)]);
        let solid = w.solid(faces);
        std::mem::take(w).part(&solid)
    }
}

fn flat(w: &mut Writer, loops: &[String], level: f64) -> String {
    let place = w.level(level);
    let plane = w.add(format!("PLANE('',{place})"));
    w.face(loops, &plane, true)
}

fn block(
    w: &mut Writer,
    faces: &mut Vec<String>,
    [x, y]: [f64; 2],
    [long, wide]: [f64; 2],
    level: f64,
) -> Rims {
    let signs = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];
    let [near, far] = [0.0, level].map(|z| signs.map(|[a, b]| w.point([x + a * long, y + b * wide, z])));
    for (i, j) in [(0, 1), (1, 2), (2, 3), (3, 0)] {
        let ring = w.add(format!("POLY_LOOP('',({},{},{},{}))", near[i], near[j], far[j], far[i]));
        let bound = w.add(format!("FACE_OUTER_BOUND('',{ring},.T.)"));
        faces.push(w.add(format!("FACE('',({bound}))")));
    }
    [near, far].map(|corners| w.add(format!("POLY_LOOP('',({}))", corners.join(","))))
}

fn drum(w: &mut Writer, faces: &mut Vec<String>, [x, y]: [f64; 2], radius: f64, level: f64) -> Rims {
    let rings = [0.0, level].map(|z| {
        let (place, vertex) = (w.placement([x, y, z], [0.0, 0.0, 1.0]), w.vertex([x + radius, y, z]));
        let circle = w.add(format!("CIRCLE('',{place},{radius:?})"));
        w.add(format!("EDGE_CURVE('',{vertex},{vertex},{circle},.T.)"))
    });
    let axis = w.placement([x, y, 0.0], [0.0, 0.0, 1.0]);
    let wall = w.add(format!("CYLINDRICAL_SURFACE('',{axis},{radius:?})"));
    faces.push(w.band(&rings[0], &rings[1], &wall, true));
    rings.map(|ring| w.round(&ring, true))
}

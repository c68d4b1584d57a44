//! Packs a body's triangles and edges for the viewer.

use std::io::{self, Write};

use base64::Engine;
use flate2::{Compression, write::ZlibEncoder};
use glam::DVec3;
use serde::Serialize;

use crate::recognize::Drawing;

/// Each array is little-endian, compressed with zlib, and written in base 64.
#[derive(Serialize)]
pub(super) struct Geometry {
    /// Points are given from here, so that single precision is enough in aircraft coordinates.
    centre: [f64; 3],
    /// u32: for each face, how many vertices and triangles it has.
    counts: String,
    /// f32 × 3 for each vertex.
    points: String,
    /// i8 × 3 for each vertex.
    normals: String,
    /// f32 for each vertex: how thick the wall is there, or 0.
    thicknesses: String,
    /// u32 × 3 for each triangle, from its face's first vertex.
    triangles: String,
    /// f32 × 6 for each piece of an edge.
    edges: String,
}

impl Geometry {
    pub fn of(drawing: &Drawing) -> io::Result<Self> {
        let faces = || drawing.faces.iter();
        let vertices = || faces().flat_map(|face| &face.vertices);
        let place = |point: DVec3| (point - drawing.centre).as_vec3().to_array().map(f32::to_le_bytes);
        let counts = faces().flat_map(|face| [face.vertices.len(), face.triangles.len()]);
        let pieces = drawing.edges.iter().flat_map(|edge| edge.windows(2).flatten());
        Ok(Self {
            centre: drawing.centre.into(),
            counts: pack(counts.map(|count| (count as u32).to_le_bytes()))?,
            points: pack(vertices().flat_map(|vertex| place(vertex[0])))?,
            normals: pack(
                vertices()
                    .map(|vertex| vertex[1].to_array().map(|c| ((c * 127.0).round() as i8).cast_unsigned())),
            )?,
            thicknesses: pack(drawing.thicknesses.iter().flatten().map(|thickness| thickness.to_le_bytes()))?,
            triangles: pack(
                faces().flat_map(|face| face.triangles.as_flattened()).map(|index| index.to_le_bytes()),
            )?,
            edges: pack(pieces.flat_map(|&point| place(point)))?,
        })
    }
}

fn pack<const N: usize>(items: impl Iterator<Item = [u8; N]>) -> io::Result<String> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::new(2));
    encoder.write_all(items.collect::<Vec<_>>().as_flattened())?;
    Ok(base64::engine::general_purpose::STANDARD.encode(encoder.finish()?))
}

//! Closes a skin's free sides with walls, and writes the solid as STEP.

use glam::DVec3;
use rstar::RTree;
use rstar::primitives::GeomWithData;
use rustc_hash::FxHashMap;

use super::carrier::{Carrier, Curve};
use super::skin::{Corner, Rail, Skin};
use crate::generate::workpiece::Maker;
use crate::math::Frame;
use crate::step::EntityId;

const HEADER: &str = "ISO-10303-21;
HEADER;
FILE_DESCRIPTION((''),'2;1');
FILE_NAME('','',(''),(''),'recognize','','');
FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));
ENDSEC;
DATA;
#1=APPLICATION_CONTEXT('automotive design');
#2=PRODUCT_CONTEXT('',#1,'mechanical');
#3=PRODUCT('sheet','sheet','',(#2));
#4=PRODUCT_DEFINITION_FORMATION('','',#3);
#5=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');
#6=PRODUCT_DEFINITION('','',#4,#5);
#7=PRODUCT_DEFINITION_SHAPE('','',#6);
#8=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
#9=(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.));
#10=UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(1.E-6),#8,'distance_accuracy_value','');
#11=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((#10))\
GLOBAL_UNIT_ASSIGNED_CONTEXT((#8,#9))REPRESENTATION_CONTEXT('',''));
";
const HEADER_ENTITIES: u64 = 11;

/// The points of a curve's ends, the lesser first, and of its middle.
type CurveKey = ([EntityId; 2], Option<EntityId>);

#[derive(Default)]
struct Writer {
    text: String,
    count: u64,
    points: RTree<GeomWithData<[f64; 3], EntityId>>,
    vertices: FxHashMap<EntityId, EntityId>,
    /// Each edge with the point that it starts at.
    edges: FxHashMap<CurveKey, (EntityId, EntityId)>,
}

/// The STEP text, and the maker of each face.
pub(super) fn write(skin: &Skin) -> (String, FxHashMap<EntityId, Maker>) {
    let mut writer = Writer { text: HEADER.into(), count: HEADER_ENTITIES, ..Writer::default() };
    let (mut faces, mut uses) = (Vec::new(), FxHashMap::<CurveKey, u8>::default());
    for tile in &skin.tiles {
        let [top, bottom] = tile.loops[0][0].at;
        let curves = |side: usize| -> Vec<Vec<Curve>> {
            tile.loops.iter().map(|corners| rails(corners).map(|rail| rail.0.curve(side)).collect()).collect()
        };
        let mut under = curves(1);
        under.iter_mut().for_each(|curves| *curves = curves.iter().rev().map(|c| c.reversed()).collect());
        faces.push((writer.face(&curves(0), tile.carriers[0], [top, top - bottom]), tile.maker));
        faces.push((writer.face(&under, tile.carriers[1], [bottom, bottom - top]), tile.maker));
        curves(0).iter().flatten().for_each(|curve| *uses.entry(writer.key(curve)).or_default() += 1);
    }
    for (rail, wall) in skin.tiles.iter().flat_map(|tile| &tile.loops).flat_map(|corners| rails(corners)) {
        if uses[&writer.key(&rail.curve(0))] == 1 {
            let upright = |[top, bottom]: [DVec3; 2]| Curve { from: bottom, via: None, to: top };
            let (foot, start) = (rail.curve(1), upright(rail.from));
            let outline = vec![foot, upright(rail.to), rail.curve(0).reversed(), start.reversed()];
            let outward = foot.tangent(foot.from).cross(rail.up);
            faces.push((writer.face(&[outline], Carrier::swept(&foot, &start), [foot.from, outward]), wall));
        }
    }
    let shell = writer.add(format!("CLOSED_SHELL('',({}))", list(faces.iter().map(|face| face.0))));
    let solid = writer.add(format!("MANIFOLD_SOLID_BREP('',{shell})"));
    let shape = writer.add(format!("ADVANCED_BREP_SHAPE_REPRESENTATION('',({solid}),#11)"));
    writer.add(format!("SHAPE_DEFINITION_REPRESENTATION(#7,{shape})"));
    (writer.text + "ENDSEC;\nEND-ISO-10303-21;\n", faces.into_iter().collect())
}

fn rails(corners: &[Corner]) -> impl Iterator<Item = (Rail, Maker)> {
    let rail = |(from, to): (&Corner, &Corner)| (Rail::between(from, to, from.at[0] - from.at[1]), from.wall);
    corners.iter().zip(corners.iter().cycle().skip(1)).map(rail)
}

fn list(ids: impl IntoIterator<Item = EntityId>) -> String {
    ids.into_iter().map(|id| id.to_string()).collect::<Vec<_>>().join(",")
}

fn logical(value: bool) -> &'static str {
    if value { ".T." } else { ".F." }
}

impl Writer {
    fn add(&mut self, entity: String) -> EntityId {
        self.count += 1;
        let id = EntityId::new(self.count);
        self.text += &format!("{id}={entity};\n");
        id
    }

    fn point(&mut self, point: DVec3) -> EntityId {
        if let Some(known) = self.points.locate_within_distance(point.to_array(), 1e-14).next() {
            return known.data;
        }
        let id = self.add(format!("CARTESIAN_POINT('',({:.10},{:.10},{:.10}))", point.x, point.y, point.z));
        self.points.insert(GeomWithData::new(point.to_array(), id));
        id
    }

    fn direction(&mut self, direction: DVec3) -> EntityId {
        self.add(format!("DIRECTION('',({:.13},{:.13},{:.13}))", direction.x, direction.y, direction.z))
    }

    fn placement(&mut self, frame: &Frame) -> EntityId {
        let parts = [self.point(frame.origin), self.direction(frame.z), self.direction(frame.x)];
        self.add(format!("AXIS2_PLACEMENT_3D('',{})", list(parts)))
    }

    fn vertex(&mut self, point: EntityId) -> EntityId {
        self.vertices.get(&point).copied().unwrap_or_else(|| {
            let id = self.add(format!("VERTEX_POINT('',{point})"));
            self.vertices.insert(point, id);
            id
        })
    }

    fn key(&mut self, curve: &Curve) -> CurveKey {
        let (from, to) = (self.point(curve.from), self.point(curve.to));
        ([from.min(to), from.max(to)], curve.via.map(|via| self.point(via)))
    }

    fn oriented_edge(&mut self, curve: &Curve) -> EntityId {
        let (key, from, to) = (self.key(curve), self.point(curve.from), self.point(curve.to));
        let (edge, start) = self.edges.get(&key).copied().unwrap_or_else(|| {
            let geometry = match curve.circle() {
                Some((frame, radius)) => format!("CIRCLE('',{},{radius:.10})", self.placement(&frame)),
                None => {
                    let direction = self.direction(curve.tangent(curve.from));
                    format!("LINE('',{from},{})", self.add(format!("VECTOR('',{direction},1.)")))
                }
            };
            let parts = [self.vertex(from), self.vertex(to), self.add(geometry)];
            (self.add(format!("EDGE_CURVE('',{},.T.)", list(parts))), from)
        });
        self.edges.insert(key, (edge, start));
        self.add(format!("ORIENTED_EDGE('',*,*,{edge},{})", logical(start == from)))
    }

    fn face(&mut self, loops: &[Vec<Curve>], carrier: Carrier, [point, outward]: [DVec3; 2]) -> EntityId {
        let bound = |(place, curves): (usize, &Vec<Curve>)| {
            let edges = list(curves.iter().map(|curve| self.oriented_edge(curve)));
            let ring = self.add(format!("EDGE_LOOP('',({edges}))"));
            self.add(format!("FACE_{}BOUND('',{ring},.T.)", if place == 0 { "OUTER_" } else { "" }))
        };
        let bounds = list(loops.iter().enumerate().map(bound));
        let (name, frame, numbers) = match carrier {
            Carrier::Flat => ("PLANE", plane_of(&loops[0], outward), vec![]),
            Carrier::Cylinder(frame, radius) => ("CYLINDRICAL_SURFACE", frame, vec![radius]),
            Carrier::Cone(frame, radius, angle) => ("CONICAL_SURFACE", frame, vec![radius, angle]),
            Carrier::Sphere(frame, radius) => ("SPHERICAL_SURFACE", frame, vec![radius]),
            Carrier::Torus(frame, major, minor) => ("TOROIDAL_SURFACE", frame, vec![major, minor]),
        };
        let numbers: String = numbers.iter().map(|number| format!(",{number:.12}")).collect();
        let placement = self.placement(&frame);
        let surface = self.add(format!("{name}('',{placement}{numbers})"));
        self.add(format!(
            "ADVANCED_FACE('',({bounds}),{surface},{})",
            logical(carrier.has_same_sense(outward, point))
        ))
    }
}

fn plane_of(outline: &[Curve], outward: DVec3) -> Frame {
    let origin = outline[0].from;
    let points: Vec<DVec3> =
        outline.iter().flat_map(|curve| curve.via.into_iter().chain([curve.to])).collect();
    let normal: DVec3 = points.windows(2).map(|pair| (pair[0] - origin).cross(pair[1] - origin)).sum();
    Frame::about(origin, normal.normalize() * normal.dot(outward).signum())
}

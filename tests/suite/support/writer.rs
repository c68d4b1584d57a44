//! Builds small STEP files entity by entity, in forms that the test parts lack.

#[derive(Default)]
pub struct Writer {
    entities: Vec<String>,
}

impl Writer {
    /// Returns the reference, such as `#4`.
    pub fn add(&mut self, entity: impl Into<String>) -> String {
        self.entities.push(entity.into());
        format!("#{}", self.entities.len())
    }

    pub fn point(&mut self, [x, y, z]: [f64; 3]) -> String {
        self.add(format!("CARTESIAN_POINT('',({x:?},{y:?},{z:?}))"))
    }

    pub fn direction(&mut self, [x, y, z]: [f64; 3]) -> String {
        self.add(format!("DIRECTION('',({x:?},{y:?},{z:?}))"))
    }

    pub fn placement(&mut self, origin: [f64; 3], z: [f64; 3]) -> String {
        let (origin, z) = (self.point(origin), self.direction(z));
        self.add(format!("AXIS2_PLACEMENT_3D('',{origin},{z},$)"))
    }

    /// A placement on the z axis.
    pub fn level(&mut self, z: f64) -> String {
        self.placement([0.0, 0.0, z], [0.0, 0.0, 1.0])
    }

    pub fn vertex(&mut self, at: [f64; 3]) -> String {
        let point = self.point(at);
        self.add(format!("VERTEX_POINT('',{point})"))
    }

    /// A whole circle about the z axis, as an edge.
    pub fn ring(&mut self, radius: f64, z: f64) -> String {
        let (place, vertex) = (self.level(z), self.vertex([radius, 0.0, z]));
        let circle = self.add(format!("CIRCLE('',{place},{radius:?})"));
        self.add(format!("EDGE_CURVE('',{vertex},{vertex},{circle},.T.)"))
    }

    /// A loop of one edge.
    pub fn round(&mut self, edge: &str, forward: bool) -> String {
        let oriented = self.add(format!("ORIENTED_EDGE('',*,*,{edge},{})", flag(forward)));
        self.add(format!("EDGE_LOOP('',({oriented}))"))
    }

    pub fn face(&mut self, loops: &[String], surface: &str, outward: bool) -> String {
        let bounds: Vec<String> =
            loops.iter().map(|ring| self.add(format!("FACE_BOUND('',{ring},.T.)"))).collect();
        self.add(format!("ADVANCED_FACE('',({}),{surface},{})", bounds.join(","), flag(outward)))
    }

    /// A flat face at height `z`, bounded by `rings` with the outline first.
    pub fn cap(&mut self, rings: &[&str], z: f64, up: bool) -> String {
        let place = self.level(z);
        let plane = self.add(format!("PLANE('',{place})"));
        let loops: Vec<String> =
            rings.iter().enumerate().map(|(i, ring)| self.round(ring, up == (i == 0))).collect();
        self.face(&loops, &plane, up)
    }

    /// A face between two rings, with no seam.
    pub fn band(&mut self, lower: &str, upper: &str, surface: &str, outward: bool) -> String {
        let loops = [self.round(lower, outward), self.round(upper, !outward)];
        self.face(&loops, surface, outward)
    }

    pub fn shell(&mut self, faces: &[String]) -> String {
        self.add(format!("CLOSED_SHELL('',({}))", faces.join(",")))
    }

    pub fn solid(&mut self, faces: &[String]) -> String {
        let shell = self.shell(faces);
        self.add(format!("MANIFOLD_SOLID_BREP('',{shell})"))
    }

    /// The shell of a cube, as facets that name no planes.
    pub fn cube(&mut self, from: f64, to: f64) -> String {
        let corners: Vec<String> =
            (0..8).map(|i| self.point([1, 2, 4].map(|bit| if i & bit == 0 { from } else { to }))).collect();
        let facets = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]]
            .map(|facet| {
                let ring = self
                    .add(format!("POLY_LOOP('',({}))", facet.map(|i: usize| corners[i].as_str()).join(",")));
                let bound = self.add(format!("FACE_OUTER_BOUND('',{ring},.T.)"));
                self.add(format!("FACE('',({bound}))"))
            });
        self.shell(&facets)
    }

    /// `prefix` is that of the length unit, such as `.MILLI.` or `$`.
    pub fn representation(&mut self, items: &[&str], prefix: &str) -> String {
        let length = self.add(format!("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT({prefix},.METRE.))"));
        let angle = self.add("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))");
        let context = self
            .add(format!("(GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle}))REPRESENTATION_CONTEXT('',''))"));
        self.add(format!("SHAPE_REPRESENTATION('',({}),{context})", items.join(",")))
    }

    /// The file of one body in millimetres.
    pub fn part(mut self, body: &str) -> String {
        self.representation(&[body], ".MILLI.");
        self.text()
    }

    pub fn text(self) -> String {
        let data: String =
            self.entities.iter().enumerate().map(|(i, entity)| format!("#{}={entity};\n", i + 1)).collect();
        format!("ISO-10303-21;\nHEADER;\nENDSEC;\nDATA;\n{data}ENDSEC;\nEND-ISO-10303-21;\n")
    }
}

fn flag(value: bool) -> &'static str {
    if value { ".T." } else { ".F." }
}

//! Writes a STEP file again as the same part: moved, renumbered or in other units.

use glam::{DAffine3, DVec3};

pub struct Entities {
    head: String,
    pub list: Vec<(u64, String)>,
}

impl Entities {
    /// For the test parts, which have no semicolon or `#` in any string.
    pub fn parse(text: &str) -> Self {
        let (head, data) = text.split_once("DATA;").expect("a data section");
        let entity = |statement: &str| {
            let (id, body) = statement.trim().strip_prefix('#')?.split_once('=')?;
            Some((id.trim().parse().ok()?, body.split_whitespace().collect()))
        };
        Self { head: head.into(), list: data.split(';').filter_map(entity).collect() }
    }

    pub fn text(&self) -> String {
        let data: String = self.list.iter().map(|(id, body)| format!("#{id}={body};\n")).collect();
        format!("{}DATA;\n{data}ENDSEC;\nEND-ISO-10303-21;\n", self.head)
    }

    /// The first entity of a type.
    pub fn first(&mut self, kind: &str) -> &mut (u64, String) {
        self.list.iter_mut().find(|entity| entity.1.starts_with(&format!("{kind}("))).expect(kind)
    }

    /// Changes the numbers that end each entity of the given types.
    fn change(&mut self, kinds: &[&str], change: impl Fn(&mut Vec<f64>)) {
        for (_, body) in
            self.list.iter_mut().filter(|e| kinds.iter().any(|kind| e.1.starts_with(&format!("{kind}("))))
        {
            let inner = body.trim_end_matches(')');
            let start = match inner.rfind('#') {
                Some(reference) => reference + inner[reference..].find(',').expect("a number follows"),
                None => inner.rfind('(').expect("a list"),
            } + 1;
            let mut numbers: Vec<f64> =
                inner[start..].split(',').map(|n| n.parse().expect("a number")).collect();
            change(&mut numbers);
            let numbers: Vec<String> = numbers.iter().map(|number| format!("{number:.12E}")).collect();
            *body = format!("{}{}{}", &inner[..start], numbers.join(","), &body[inner.len()..]);
        }
    }

    pub fn transform(&mut self, motion: DAffine3) {
        let apply = |numbers: &mut Vec<f64>, map: &dyn Fn(DVec3) -> DVec3| {
            if numbers.len() == 3 {
                *numbers = map(DVec3::from_slice(numbers)).to_array().into();
            }
        };
        self.change(&["CARTESIAN_POINT"], |numbers| apply(numbers, &|p| motion.transform_point3(p)));
        self.change(&["DIRECTION"], |numbers| apply(numbers, &|d| motion.transform_vector3(d)));
    }

    /// Makes the part larger, by saying that its numbers are of a larger unit.
    pub fn scale(&mut self, factor: f64) {
        self.redefine("LENGTH", factor);
    }

    fn redefine(&mut self, quantity: &str, size: f64) {
        let next = self.list.iter().map(|entity| entity.0).max().unwrap_or(0);
        let unit = self
            .list
            .iter_mut()
            .find(|entity| entity.1.contains(&format!("{quantity}_UNIT()")))
            .expect("a unit");
        let derived = format!("(CONVERSION_BASED_UNIT('',#{}){quantity}_UNIT()NAMED_UNIT(*))", next + 1);
        let base = std::mem::replace(&mut unit.1, derived);
        self.list.push((
            next + 1,
            format!("{quantity}_MEASURE_WITH_UNIT({quantity}_MEASURE({size:E}),#{})", next + 2),
        ));
        self.list.push((next + 2, base));
    }

    /// From millimetres and radians, to a length unit of `millimetres` and to degrees.
    pub fn convert(&mut self, millimetres: f64) {
        let lengths = [
            "CARTESIAN_POINT",
            "CIRCLE",
            "ELLIPSE",
            "CYLINDRICAL_SURFACE",
            "SPHERICAL_SURFACE",
            "TOROIDAL_SURFACE",
        ];
        self.change(&lengths, |numbers| numbers.iter_mut().for_each(|number| *number /= millimetres));
        self.change(&["CONICAL_SURFACE"], |numbers| {
            *numbers = vec![numbers[0] / millimetres, numbers[1].to_degrees()]
        });
        self.redefine("LENGTH", millimetres);
        self.redefine("PLANE_ANGLE", 1f64.to_radians());
    }

    /// Gives each entity the number `new` says, and sorts the file and its shells by those.
    pub fn renumber(&mut self, new: impl Fn(u64) -> u64) {
        for (id, body) in &mut self.list {
            *id = new(*id);
            let mut pieces = body.split('#');
            let mut text = pieces.next().unwrap_or_default().to_owned();
            for piece in pieces {
                let digits = piece.find(|c: char| !c.is_ascii_digit()).unwrap_or(piece.len());
                text +=
                    &format!("#{}{}", new(piece[..digits].parse().expect("a reference")), &piece[digits..]);
            }
            if let Some(faces) = text.strip_prefix("CLOSED_SHELL('',(") {
                let mut faces: Vec<&str> = faces.trim_end_matches(')').split(',').collect();
                faces.sort_unstable();
                text = format!("CLOSED_SHELL('',({}))", faces.join(","));
            }
            *body = text;
        }
        self.list.sort();
    }
}

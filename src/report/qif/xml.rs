//! A small tree of XML elements, which quick-xml writes.

use std::io::{self, Write};

use glam::DVec3;
use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesEnd, BytesStart, BytesText, Event};

use crate::math::rounded;

pub(super) struct Xml {
    name: String,
    attributes: Vec<(&'static str, String)>,
    text: String,
    children: Vec<Xml>,
}

/// Characters that XML cannot hold are replaced.
fn legal(value: impl ToString) -> String {
    value.to_string().replace(|c: char| c.is_control() || c == '\u{fffe}' || c == '\u{ffff}', "\u{fffd}")
}

impl Xml {
    pub fn new(name: impl Into<String>, children: impl IntoIterator<Item = Self>) -> Self {
        Self {
            name: name.into(),
            attributes: Vec::new(),
            text: String::new(),
            children: children.into_iter().collect(),
        }
    }

    pub fn text(name: &str, value: impl ToString) -> Self {
        Self { text: legal(value), ..Self::new(name, []) }
    }

    pub fn numbers(name: &str, numbers: &[f64]) -> Self {
        Self::text(name, numbers.iter().map(f64::to_string).collect::<Vec<_>>().join(" "))
    }

    pub fn direction(name: &str, direction: DVec3) -> Self {
        Self::numbers(name, &direction.normalize().to_array().map(|c| rounded(c, 12)))
    }

    /// A list with its count. QIF allows no empty one.
    pub fn list(name: &str, items: impl IntoIterator<Item = Self>) -> Option<Self> {
        let list = Self::new(name, items);
        let count = list.children.len();
        (count > 0).then(|| list.with("n", count))
    }

    pub fn with(mut self, attribute: &'static str, value: impl ToString) -> Self {
        self.attributes.push((attribute, legal(value)));
        self
    }

    pub fn write_document(&self, out: impl Write) -> io::Result<()> {
        let mut writer = Writer::new_with_indent(out, b' ', 1);
        writer.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
        self.write(&mut writer)?;
        writeln!(writer.get_mut())
    }

    fn write(&self, writer: &mut Writer<impl Write>) -> io::Result<()> {
        let attributes = self.attributes.iter().map(|(name, value)| (*name, value.as_str()));
        let start = BytesStart::new(&self.name).with_attributes(attributes);
        if self.text.is_empty() && self.children.is_empty() {
            return writer.write_event(Event::Empty(start));
        }
        writer.write_event(Event::Start(start))?;
        if !self.text.is_empty() {
            writer.write_event(Event::Text(BytesText::new(&self.text)))?;
        }
        self.children.iter().try_for_each(|child| child.write(writer))?;
        writer.write_event(Event::End(BytesEnd::new(&self.name)))
    }
}

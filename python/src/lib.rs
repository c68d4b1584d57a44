//! The native half of the Python package. Results cross over as JSON, which the Python half makes objects of.

use std::borrow::Cow;
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use pyo3::exceptions::{PyException, PyValueError};
use pyo3::prelude::*;
use recognize::{Diff, Format, LengthUnit, Recognizer, Report, Revision};

pyo3::create_exception!(_native, NativeReadError, PyException, "Its arguments are the file and the cause.");

/// What is worked out besides features and their sizes.
#[derive(Clone, Copy)]
enum Extra {
    Nothing,
    Probes,
    Drawing,
    Graphs,
}

/// The options of the command, and a recogniser for each `Extra` that has been wanted.
struct Setup {
    options: Vec<String>,
    recognizers: [OnceLock<Result<Recognizer, String>>; 4],
}

impl Setup {
    fn recognizer(&self, extra: Extra) -> PyResult<&Recognizer> {
        let prepare = |plain: Recognizer| match extra {
            Extra::Nothing => plain,
            Extra::Probes => Format::Qif.prepare(plain),
            Extra::Drawing => Format::Html.prepare(plain),
            Extra::Graphs => plain.with_graphs(),
        };
        let made = self.recognizers[extra as usize]
            .get_or_init(|| recognize::cli::recognizer(&self.options).map(prepare));
        made.as_ref().map_err(|message| PyValueError::new_err(message.clone()))
    }
}

enum Source {
    /// An assembly that refers to other files must be read where it lies.
    Path(PathBuf),
    Bytes(String, Vec<u8>),
}

impl Source {
    fn read(&self, setup: &Setup, extra: Extra) -> PyResult<Report> {
        let recognizer = setup.recognizer(extra)?;
        let outcome = match self {
            Self::Path(path) => recognizer.read_file(path),
            Self::Bytes(name, bytes) => recognizer.read_bytes(name, bytes.clone()),
        };
        outcome.map_err(|error| NativeReadError::new_err((error.file, error.cause)))
    }
}

#[pyclass(frozen)]
struct Reader(Arc<Setup>);

#[pymethods]
impl Reader {
    #[new]
    fn new(py: Python<'_>, options: Vec<String>) -> PyResult<Self> {
        let setup = Setup { options, recognizers: Default::default() };
        py.detach(|| setup.recognizer(Extra::Nothing).map(drop))?;
        Ok(Self(Arc::new(setup)))
    }

    fn read_path(&self, py: Python<'_>, path: PathBuf) -> PyResult<Reading> {
        py.detach(|| {
            let report = Source::Path(path.clone()).read(&self.0, Extra::Nothing)?;
            // With its bytes at hand, a report outlives its file.
            let stands_alone = report.is_whole() && report.bodies.iter().all(|body| body.file.is_none());
            let bytes = (stands_alone && path.is_file()).then(|| std::fs::read(&path)).transpose()?;
            let source = bytes.map_or(Source::Path(path), |bytes| Source::Bytes(report.file.clone(), bytes));
            Ok(Reading { setup: self.0.clone(), source, report, with_graphs: OnceLock::new() })
        })
    }

    fn read_bytes(&self, py: Python<'_>, name: String, bytes: &[u8]) -> PyResult<Reading> {
        let source = Source::Bytes(name, bytes.into());
        let report = py.detach(|| source.read(&self.0, Extra::Nothing))?;
        Ok(Reading { setup: self.0.clone(), source, report, with_graphs: OnceLock::new() })
    }
}

/// A report, with what is needed to read its part again for probe points, triangles or graphs.
#[pyclass(frozen)]
struct Reading {
    setup: Arc<Setup>,
    source: Source,
    report: Report,
    with_graphs: OnceLock<Report>,
}

type Bytes = Cow<'static, [u8]>;
/// The faces of each node; the rows of the nodes, the arcs and the rows of the arcs; and the widths of the rows.
type Graph = (Vec<Vec<u64>>, [Bytes; 3], [usize; 2]);

fn unit_of(is_inch: bool) -> LengthUnit {
    if is_inch { LengthUnit::Inch } else { LengthUnit::Millimetre }
}

#[pymethods]
impl Reading {
    fn is_in_doubt(&self) -> bool {
        self.report.is_in_doubt()
    }

    fn render(&self, py: Python<'_>, format: &str, is_inch: bool) -> PyResult<Bytes> {
        let (format, extra) = match format {
            "table" => (Format::Table, None),
            "list" => (Format::List, None),
            "json" => (Format::Json, None),
            "csv" => (Format::Csv, None),
            "xlsx" => (Format::Xlsx, None),
            "qif" => (Format::Qif, Some(Extra::Probes)),
            "html" => (Format::Html, Some(Extra::Drawing)),
            _ => {
                return Err(PyValueError::new_err(format!(
                    "there is no format {format:?}; there are table, list, json, csv, xlsx, qif and html"
                )));
            }
        };
        py.detach(|| {
            let report = extra
                .map_or_else(|| Ok(self.report.clone()), |extra| self.source.read(&self.setup, extra))?;
            let mut out = Vec::new();
            format.begin(&mut out)?;
            format.write(&Ok(report), unit_of(is_inch), &mut out)?;
            Ok(out.into())
        })
    }

    /// Numbers are little-endian.
    fn graph(&self, py: Python<'_>, body: usize) -> PyResult<Graph> {
        py.detach(|| {
            let report = match self.with_graphs.get() {
                Some(report) => report,
                None => self
                    .source
                    .read(&self.setup, Extra::Graphs)
                    .map(|own| self.with_graphs.get_or_init(|| own))?,
            };
            let graph = report.bodies.get(body).and_then(|body| body.graph.as_ref());
            let graph = graph.ok_or_else(|| PyValueError::new_err("an open surface has no graph"))?;
            let floats = |numbers: &[f32]| numbers.iter().flat_map(|own| own.to_le_bytes()).collect();
            let arcs = graph.arcs.as_flattened().iter().flat_map(|own| own.to_le_bytes()).collect();
            let faces =
                graph.faces.iter().map(|faces| faces.iter().map(|face| face.number()).collect()).collect();
            Ok((
                faces,
                [floats(&graph.nodes), arcs, floats(&graph.arc_rows)],
                [graph.node_width, graph.arc_width],
            ))
        })
    }

    /// The JSON of what differs in a `new` revision.
    fn diff(&self, py: Python<'_>, new: &Self) -> PyResult<Bytes> {
        py.detach(|| {
            let mut out = Vec::new();
            Diff::between(&Revision::of(&self.report), &Revision::of(&new.report)).write_json(&mut out)?;
            Ok(out.into())
        })
    }
}

#[pyfunction]
fn run_command(py: Python<'_>, words: Vec<OsString>) -> u8 {
    py.detach(|| recognize::cli::run(words))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{NativeReadError, Reader, Reading, run_command};
}

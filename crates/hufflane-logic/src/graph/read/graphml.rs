//! GraphML. Only XML's five predefined entities are known, so none can be made to expand.

use std::collections::HashMap;

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};

use super::attributes::{Attributes, choose_weight, value_of};
use super::collector::Collector;
use super::{GraphFile, ReadOptions};
use crate::input::{Input, Line, ReadError, Separator};
use crate::labels::Names;

struct Edge {
    line: u64,
    ends: [String; 2],
    attributes: Attributes,
}

#[derive(Default)]
struct Document {
    names: Names,
    edges: Vec<Edge>,
    /// The name of each key that edges can have, by its id.
    keys: HashMap<String, String>,
    defaults: Attributes,
    /// The open elements, each with the name of the attribute that it is about.
    open: Vec<(String, Option<String>)>,
    graphs: usize,
}

fn attribute(tag: &BytesStart, name: &str) -> Result<Option<String>, String> {
    let found = tag.try_get_attribute(name).map_err(|error| error.to_string())?;
    let value =
        found.map(|found| found.normalized_value(XmlVersion::Implicit1_0).map(String::from));
    value.transpose().map_err(|error| error.to_string())
}

impl Document {
    fn start(&mut self, tag: &BytesStart, line: u64) -> Result<(), String> {
        let element: String = tag.local_name().into_inner().to_owned();
        let required = |name: &str| -> Result<String, String> {
            attribute(tag, name)?
                .filter(|value| !value.is_empty())
                .ok_or(format!("<{element}> has no {name}"))
        };
        let (parent, inherited) =
            self.open.last().map_or(("", None), |(name, key)| (name, key.clone()));
        let mut key = None;
        match (parent, element.as_str()) {
            ("", "graphml") => {}
            ("", _) => return Err(format!("expected <graphml>, found <{element}>")),
            ("graphml", "key")
                if matches!(attribute(tag, "for")?.as_deref(), None | Some("edge" | "all")) =>
            {
                let id = required("id")?;
                let name = attribute(tag, "attr.name")?.unwrap_or(id.clone());
                self.keys.insert(id, name.clone());
                key = Some(name);
            }
            ("key", "default") => self
                .defaults
                .extend(inherited.map(|name| (key.insert(name).clone(), String::new()))),
            ("graphml", "graph") if self.graphs > 0 => {
                return Err("this is a second graph; keep one".to_owned());
            }
            ("graphml", "graph") => self.graphs += 1,
            ("graph", "node") => _ = self.names.index_of(&required("id")?),
            ("graph", "hyperedge") => return Err("a hyperedge is no edge of a graph".to_owned()),
            ("graph", "edge") => {
                let ends = [required("source")?, required("target")?];
                self.edges.push(Edge { line, ends, attributes: Vec::new() });
            }
            ("edge", "data") => {
                let id = required("key")?;
                let name = key.insert(self.keys.get(&id).cloned().unwrap_or(id));
                self.edges
                    .last_mut()
                    .into_iter()
                    .for_each(|edge| edge.attributes.push((name.clone(), String::new())));
            }
            _ => {}
        }
        self.open.push((element, key));
        Ok(())
    }

    fn text(&mut self, text: &str) {
        let attributes = match self.open.last() {
            Some((element, Some(_))) if element == "default" => Some(&mut self.defaults),
            Some((element, Some(_))) if element == "data" => {
                self.edges.last_mut().map(|edge| &mut edge.attributes)
            }
            _ => None,
        };
        if let Some((_, value)) = attributes.and_then(|attributes| attributes.last_mut()) {
            *value += text.trim();
        }
    }

    fn parse(text: &str) -> Result<Self, ReadError> {
        let (mut reader, mut this) = (quick_xml::Reader::from_str(text), Self::default());
        reader.config_mut().expand_empty_elements = true;
        let (mut line, mut counted) = (1, 0);
        loop {
            let position = (reader.buffer_position() as usize).clamp(counted, text.len());
            line += memchr::memchr_iter(b'\n', &text.as_bytes()[counted..position]).count() as u64;
            counted = position;
            let fail = |message: String| ReadError::syntax(line, format!("as GraphML: {message}"));
            match reader.read_event().map_err(|error| fail(error.to_string()))? {
                Event::Start(tag) => this.start(&tag, line).map_err(fail)?,
                Event::End(_) => _ = this.open.pop(),
                Event::Text(text) => this.text(&text),
                Event::CData(text) => this.text(&text),
                // Left as it stands, which no weight can be.
                Event::GeneralRef(name) => this.text(&format!("&{};", &*name)),
                Event::Eof if this.open.is_empty() && this.graphs > 0 => return Ok(this),
                Event::Eof => return Err(fail("the file ends before a whole graph".to_owned())),
                _ => {}
            }
        }
    }
}

pub(super) fn read(input: &mut Input, options: ReadOptions) -> Result<GraphFile, ReadError> {
    let Document { mut names, edges, defaults, .. } = Document::parse(&input.whole_text()?)?;
    let with_defaults = edges.first().map(|edge| (&edge.ends, &defaults));
    let all =
        with_defaults.into_iter().chain(edges.iter().map(|edge| (&edge.ends, &edge.attributes)));
    let (weight, sample) = choose_weight(input, all, options)?;
    let mut collector = Collector::new(options);
    for Edge { line, ends, attributes } in &edges {
        let line = Line { bytes: b"", number: *line };
        collector.edge(line, names.index_of(&ends[0]), names.index_of(&ends[1]))?;
        if let Some(name) = &weight {
            let value = value_of(attributes, name).or(value_of(&defaults, name));
            collector.weight(line, Some(value.unwrap_or_default().as_bytes()))?;
        }
    }
    let count = names.len();
    let file = collector.finish(input, names.into_labels(), count, Separator::Blanks)?;
    sample.report(input, format!("{}, in GraphML", file.counts()));
    Ok(file)
}

//! GraphML. Only XML's five predefined entities are known, so none can be made to expand.

use std::collections::HashMap;

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};

use super::attributes::{Attributes, choose_weight, value_of};
use super::collector::Collector;
use super::file::GraphFile;
use super::options::ReadOptions;
use super::vertex_weights::Gathered;
use crate::input::message::{Setting, message};
use crate::input::table::headings::{self, is_heading};
use crate::input::{Input, Line, Names, ReadError, ReadErrorKind, Separator};

/// Stands for an element of another namespace, or inside a value, whatever its name.
const FOREIGN: &str = "?";

struct Edge {
    line: u64,
    ends: [String; 2],
    attributes: Attributes,
}

struct Node {
    line: u64,
    id: String,
    attributes: Attributes,
}

#[derive(Default)]
struct Document {
    names: Names,
    nodes: Vec<Node>,
    edges: Vec<Edge>,
    /// The name of each key, by its id.
    keys: HashMap<String, String>,
    /// Each with the kind of element that it is for.
    defaults: Vec<(String, (String, String))>,
    key_domain: String,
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
                if matches!(
                    attribute(tag, "for")?.as_deref(),
                    None | Some("edge" | "node" | "all")
                ) =>
            {
                self.key_domain = attribute(tag, "for")?.unwrap_or("all".to_owned());
                let id = required("id")?;
                let name = attribute(tag, "attr.name")?.unwrap_or(id.clone());
                self.keys.insert(id, name.clone());
                key = Some(name);
            }
            ("key", "default") => {
                key = inherited;
                let default =
                    key.clone().map(|name| (self.key_domain.clone(), (name, String::new())));
                self.defaults.extend(default);
            }
            ("graphml", "graph") if self.graphs > 0 => {
                return Err("this is a second graph; keep one".to_owned());
            }
            ("graphml", "graph") => self.graphs += 1,
            ("graph", "node") => {
                let id = required("id")?;
                self.names.index_of(&id);
                self.nodes.push(Node { line, id, attributes: Vec::new() });
            }
            ("graph", "hyperedge") => return Err("a hyperedge is no edge of a graph".to_owned()),
            ("graph", "edge") => {
                let ends = [required("source")?, required("target")?];
                self.edges.push(Edge { line, ends, attributes: Vec::new() });
            }
            ("edge" | "node", "data") => {
                let id = required("key")?;
                let name = key.insert(self.keys.get(&id).cloned().unwrap_or(id));
                let attribute = (name.clone(), String::new());
                self.attributes_of(parent == "edge")
                    .into_iter()
                    .for_each(|all| all.push(attribute.clone()));
            }
            _ => {}
        }
        self.open.push((element, key));
        Ok(())
    }

    /// Those of the last edge, or of the last node.
    fn attributes_of(&mut self, is_edge: bool) -> Option<&mut Attributes> {
        if is_edge {
            self.edges.last_mut().map(|edge| &mut edge.attributes)
        } else {
            self.nodes.last_mut().map(|node| &mut node.attributes)
        }
    }

    fn defaults_for(&self, element: &str) -> Attributes {
        let own = self.defaults.iter().filter(|(domain, _)| domain == element || domain == "all");
        own.map(|(_, default)| default.clone()).collect()
    }

    fn text(&mut self, text: &str) {
        let attribute = match &self.open[..] {
            [.., (element, Some(_))] if element == "default" => {
                self.defaults.last_mut().map(|default| &mut default.1)
            }
            [.., (parent, _), (element, Some(_))] if element == "data" => {
                self.attributes_of(parent == "edge").and_then(|all| all.last_mut())
            }
            _ => None,
        };
        if let Some((_, value)) = attribute {
            *value += text.trim();
        }
    }

    /// They are the one attribute of nodes that is named as a weight or a cost.
    fn vertex_weights(&self, options: ReadOptions) -> Result<Gathered, ReadError> {
        let (mut weights, defaults) = (Gathered::new(options), self.defaults_for("node"));
        let own = self.nodes.iter().flat_map(|node| &node.attributes);
        let for_nodes = self.defaults.iter().filter(|default| default.0 == "node");
        let mut names = own
            .chain(for_nodes.map(|default| &default.1))
            .map(|(name, _)| name)
            .filter(|name| is_heading(name, headings::VERTEX_WEIGHT));
        let Some(name) = names.next().filter(|_| weights.notice(None)) else { return Ok(weights) };
        if let Some(other) = names.find(|other| *other != name) {
            let message = message!(
                "both {name} and {other} could be the weight of a node; rename one, or give the weights in a table, with ",
                Setting::Weights
            );
            return Err(ReadError::new(ReadErrorKind::Ambiguous, None, message));
        }
        for Node { line, id, attributes } in &self.nodes {
            if let Some(value) = value_of(attributes, name).or(value_of(&defaults, name)) {
                weights.add(Line { bytes: b"", number: *line }, id, Some(value.as_bytes()))?;
            }
        }
        Ok(weights)
    }

    fn parse(text: &str) -> Result<Self, ReadError> {
        let (mut reader, mut this) = (quick_xml::NsReader::from_str(text), Self::default());
        let mut root_namespace = None;
        reader.config_mut().expand_empty_elements = true;
        let (mut line, mut counted) = (1, 0);
        loop {
            let position = (reader.buffer_position() as usize).clamp(counted, text.len());
            line += memchr::memchr_iter(b'\n', &text.as_bytes()[counted..position]).count() as u64;
            counted = position;
            let fail = |message: String| ReadError::syntax(line, format!("as GraphML: {message}"));
            let (namespace, event) =
                reader.read_resolved_event().map_err(|error| fail(error.to_string()))?;
            match event {
                Event::Start(tag) => {
                    let namespace = format!("{namespace:?}");
                    let is_own = *root_namespace.get_or_insert(namespace.clone()) == namespace;
                    let is_inside_other = this.open.last().is_some_and(|open| {
                        [FOREIGN, "data", "default"].contains(&open.0.as_str())
                    });
                    if is_own && !is_inside_other {
                        this.start(&tag, line).map_err(fail)?;
                    } else {
                        this.open.push((FOREIGN.to_owned(), None));
                    }
                }
                Event::End(_) => _ = this.open.pop(),
                Event::Text(text) => this.text(&text),
                Event::CData(text) => this.text(&text),
                Event::GeneralRef(name) => {
                    // An unknown one is left as it stands, which no weight can be.
                    let written = format!("&{};", &*name);
                    this.text(
                        &quick_xml::escape::unescape(&written).unwrap_or(written.as_str().into()),
                    );
                }
                Event::Eof if this.open.is_empty() && this.graphs > 0 => return Ok(this),
                Event::Eof => return Err(fail("the file ends before a whole graph".to_owned())),
                _ => {}
            }
        }
    }
}

pub(super) fn read(input: &mut Input, options: ReadOptions) -> Result<GraphFile, ReadError> {
    let document = Document::parse(&input.whole_text()?)?;
    let (vertex_weights, defaults) =
        (document.vertex_weights(options)?, document.defaults_for("edge"));
    let Document { mut names, edges, .. } = document;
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
    vertex_weights.attach(file, None, input)
}

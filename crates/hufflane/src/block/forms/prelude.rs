//! What every form needs.

pub(crate) use super::form::{Estimate, Form, Needs};
pub(crate) use crate::arena::{Arena, Memory};
pub(crate) use crate::block::analyze::analysis::Analysis;
pub(crate) use crate::block::decode::reader::SectionReader;
pub(crate) use crate::block::encode::spec::SectionSpec;
pub(crate) use crate::block::encode::writer::SectionWriter;
pub(crate) use crate::fields::Body;
pub(crate) use crate::kind::{Kind, Kinds};
pub(crate) use crate::{Corruption, ErrorKind};

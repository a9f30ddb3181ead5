//! What every form needs.

pub(super) use super::form::{Estimate, Form, Needs};
pub(super) use super::job::Job;
pub(super) use super::outlook::Outlook;
pub(super) use super::part::Part;
pub(super) use super::source::Source;
pub(super) use crate::arena::{Arena, Memory};
pub(super) use crate::fields::Body;
pub(super) use crate::kind::{Kind, Kinds};
pub(super) use crate::{Corruption, ErrorKind};

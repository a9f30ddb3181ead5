//! What every form needs.

pub(super) use super::form::Form;
pub(super) use super::job::Job;
pub(super) use super::kind::{Kind, Nesting};
pub(super) use super::source::Source;
pub(super) use super::survey::Outlook;
pub(super) use crate::fields::Body;
pub(super) use crate::scratch::carve;
pub(super) use crate::{Corruption, ErrorKind};

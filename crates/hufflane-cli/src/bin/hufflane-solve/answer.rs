//! Where answers go, and what is said of a wrong one.

use std::io::BufWriter;

use hufflane_cli::streams::Patient;

pub type Out = BufWriter<Patient>;

/// For an answer that fails its check.
pub const OUR_FAULT: &str = "the answer failed its check, which is a bug in Hufflane";

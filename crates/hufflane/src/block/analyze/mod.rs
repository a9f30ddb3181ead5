//! What a sample says about some bytes. Forms ask through an [`Analysis`](analysis::Analysis).

pub(super) mod analysis;
pub(super) mod floats;
pub(super) mod lags;
pub(super) mod pairing;
pub(super) mod sampling;
pub(super) mod segments;
pub(super) mod stats;
pub(super) mod steps;
pub(super) mod structure;

//! Giving an encoder a reference.

use super::anchors::index;
use crate::dictionary::Shared;
use crate::reference::Indexed;
use crate::{EncodeOptions, Reference};

impl EncodeOptions {
    /// Writes a patch: each block may copy from anywhere in `reference`, which the decoder needs too. It makes `Fast`
    /// work as `Balanced` does, and takes the place of any dictionary. Blocks stay independent of each other unless
    /// there is a [`window`](Self::window) or a [`history`](Self::history).
    ///
    /// This call indexes the reference, in up to a quarter of its size, and clones of the options share that. If the
    /// reference cannot be used, [`check`](Self::check) and the encoder's calls say why.
    #[must_use]
    pub fn reference(mut self, reference: Reference) -> Self {
        let bytes = Some(reference.as_bytes()).filter(|bytes| bytes.len() <= Reference::MAX_LEN);
        let anchors = bytes.and_then(|bytes| index(self.kernels, bytes).ok());
        self.reference = Some(Shared::new(Indexed { reference, anchors }));
        self
    }
}

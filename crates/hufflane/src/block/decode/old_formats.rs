//! Which kinds may stand in which section, in formats 1 and 2.

use crate::kind::Kind::{
    self, Coded, Decimals, Numbers, Pairs, Planes, Repeats, Run, Sparse, Stored,
};

/// Whether a section of `parent` may have this `kind`. That parent is itself a section of
/// `grandparent`, unless it is a block.
pub(crate) fn allows(grandparent: Option<Kind>, parent: Kind, is_first: bool, kind: Kind) -> bool {
    match (parent, kind) {
        (_, Stored | Run) => true,
        (Decimals, _) => kind == Numbers,
        (_, Coded) | (Planes | Numbers, Repeats) | (Planes | Numbers | Repeats, Pairs | Sparse) => {
            true
        }
        // A bitmap, of a body that is no bitmap itself.
        (Sparse, Sparse) => is_first && grandparent != Some(Sparse),
        _ => false,
    }
}

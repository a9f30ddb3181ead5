//! What is known of the elements and records in some bytes.

#[cfg(not(target_has_atomic = "ptr"))]
use alloc::boxed::Box as Shared;
#[cfg(target_has_atomic = "ptr")]
use alloc::sync::Arc as Shared;
use core::fmt;
use core::num::NonZeroUsize;

/// The order of the bytes in a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ByteOrder {
    /// The lowest byte comes first, as on x86 and Arm.
    Little,
    /// The highest byte comes first, as in FITS, classic NetCDF and network protocols.
    Big,
}

/// Some bytes of a record that are read as one number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Field {
    pub width: usize,
    pub order: ByteOrder,
}

impl Field {
    /// The widths that the format has. A stated field may have any other.
    pub const WIDTHS: [usize; 5] = [1, 2, 3, 4, 8];

    /// A single byte has no order, and counts as little-endian.
    pub const fn new(width: usize, order: ByteOrder) -> Self {
        Self { width, order: if width == 1 { ByteOrder::Little } else { order } }
    }

    /// The width of the little-endian element that holds it in a section.
    pub fn element_width(self) -> usize {
        self.width.next_power_of_two()
    }

    /// Whether it is such an element already.
    pub fn is_native(self) -> bool {
        self.order == ByteOrder::Little && self.width == self.element_width()
    }
}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.width, self.order) {
            (1, _) => f.write_str("1 byte"),
            (width, ByteOrder::Little) => write!(f, "{width} bytes, little-endian"),
            (width, ByteOrder::Big) => write!(f, "{width} bytes, big-endian"),
        }
    }
}

/// The user's hints are the shape of a block, and each form gives its sections theirs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    /// The bytes in an element.
    pub width: Option<usize>,
    /// The elements in a row.
    pub row_length: Option<usize>,
}

impl Shape {
    pub const UNKNOWN: Self = Self { width: None, row_length: None };

    pub const fn of_width(width: usize) -> Self {
        Self { width: Some(width), row_length: None }
    }
}

/// The hints that concern whole blocks alone, since a section is little-endian and has no records.
#[derive(Clone, Debug, Default)]
pub(crate) struct Stated {
    pub order: Option<ByteOrder>,
    /// Never 0, so that `None` has no undefined bytes. The optimiser tests them, and valgrind reports that.
    pub record_width: Option<NonZeroUsize>,
    /// They add up to the record's width.
    pub fields: Option<Shared<[Field]>>,
}

//! The two functions by which HDF5 finds the filter.
//!
//! Every HDF5 plugin defines these names. A crate of their own makes them an object of their own in the
//! static library, which a linker leaves out when it builds another plugin.
#![no_std]
#![allow(unsafe_code, reason = "this is where the crate meets C")]

use core::ffi::{c_int, c_void};

unsafe extern "C" {
    safe fn hufflane_hdf5_filter() -> *const c_void;
}

/// The type of a filter is 0.
#[unsafe(no_mangle)]
pub extern "C" fn H5PLget_plugin_type() -> c_int {
    0
}

/// The filter's `H5Z_class2_t`.
#[unsafe(no_mangle)]
pub extern "C" fn H5PLget_plugin_info() -> *const c_void {
    hufflane_hdf5_filter()
}

//! Names the shared library, so that a program does not record the path that it was linked from.

use std::env::var;

/// It ends with the number of the ABI, which no release may break.
const SONAME: &str = "libhufflane_c.so.0";

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if !var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "linux") {
        return;
    }
    println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,{SONAME}");
    // A program that is linked in cargo's own folder asks for the library there by that name.
    #[cfg(unix)]
    if let Some(built) =
        std::path::Path::new(&var("OUT_DIR").unwrap_or_default()).ancestors().nth(3)
        && let Err(error) = std::os::unix::fs::symlink("libhufflane_c.so", built.join(SONAME))
        && error.kind() != std::io::ErrorKind::AlreadyExists
    {
        println!("cargo::warning=no link {SONAME} could be made in {}: {error}", built.display());
    }
}

//! Builds the C library for the wheel to carry as its HDF5 filter.
//!
//! The native module cannot be that filter, since a program without Python could not load it. Cargo cannot
//! yet hand one package the shared library of another, so it is run again.

use std::env::var;
use std::error::Error;
use std::fs;
use std::path::Path;
use std::process::Command;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    if !cfg!(feature = "hdf5-filter") {
        return Ok(());
    }
    for path in ["src", "Cargo.toml", "build.rs"] {
        println!("cargo::rerun-if-changed=../hufflane-c/{path}");
        println!("cargo::rerun-if-changed=../hufflane/{path}");
    }
    println!("cargo::rerun-if-changed=../hufflane-c/plugin");
    let (out, target, profile) = (var("OUT_DIR")?, var("TARGET")?, var("PROFILE")?);
    let mut cargo = Command::new(var("CARGO")?);
    cargo.args([
        "rustc",
        "--lib",
        "--crate-type=cdylib",
        "--manifest-path=../hufflane-c/Cargo.toml",
    ]);
    cargo
        .args(["--target", &target, "--target-dir", &out])
        .args((profile == "release").then_some("--release"));
    // It inherits this build's flags. Without maturin's `-crt-static`, musl has no shared libraries.
    if !cargo.status()?.success() {
        return Err("the HDF5 filter did not build".into());
    }
    let name = match var("CARGO_CFG_TARGET_OS")?.as_str() {
        "windows" => "hufflane_c.dll",
        "macos" => "libhufflane_c.dylib",
        _ => "libhufflane_c.so",
    };
    let (built, plugin) =
        (Path::new(&out).join(target).join(profile), Path::new(&out).join("plugin"));
    fs::create_dir_all(&plugin)?;
    fs::copy(built.join(name), plugin.join(name))?;
    Ok(())
}

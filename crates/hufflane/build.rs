//! Names the targets that have vector kernels. A soft-float target, such as a kernel's, has none.

fn main() {
    let cfg =
        |name: &str| -> String { std::env::var(format!("CARGO_CFG_{name}")).unwrap_or_default() };
    let has =
        |feature: &str| -> bool { cfg("TARGET_FEATURE").split(',').any(|one| one == feature) };
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(vectors, x86_vectors, neon_vectors, wasm_vectors)");
    // The npm package's build sets this. It leaves out the portable kernels and outlines, and sorts with less code.
    println!("cargo::rustc-check-cfg=cfg(hufflane_js)");
    let family = match cfg("TARGET_ARCH").as_str() {
        "x86_64" if has("sse2") => "x86",
        "aarch64" if has("neon") && cfg("TARGET_ENDIAN") == "little" => "neon",
        "wasm32" if has("simd128") => "wasm",
        _ => return,
    };
    println!("cargo::rustc-cfg=vectors\ncargo::rustc-cfg={family}_vectors");
}

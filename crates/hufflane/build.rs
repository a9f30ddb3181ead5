//! Names the targets that have vector kernels. A soft-float target, such as a kernel's, has none.

fn main() {
    let cfg =
        |name: &str| -> String { std::env::var(format!("CARGO_CFG_{name}")).unwrap_or_default() };
    let has =
        |feature: &str| -> bool { cfg("TARGET_FEATURE").split(',').any(|one| one == feature) };
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(x86_vectors, neon_vectors)");
    match cfg("TARGET_ARCH").as_str() {
        "x86_64" if has("sse2") => println!("cargo::rustc-cfg=x86_vectors"),
        "aarch64" if has("neon") && cfg("TARGET_ENDIAN") == "little" => {
            println!("cargo::rustc-cfg=neon_vectors");
        }
        _ => {}
    }
}

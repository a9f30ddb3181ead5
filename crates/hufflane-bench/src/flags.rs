//! Keeps flags such as `-C target-cpu=native` from flattering the lesser back ends.

use hufflane::Backend;

/// Whether this build has instructions that the machines of `backend` lack.
pub fn flatters(backend: Backend) -> bool {
    match backend {
        _ if backend == Backend::best() => false,
        Backend::Portable => cfg!(target_feature = "avx2"),
        Backend::Avx2 => cfg!(target_feature = "avx512f"),
        _ => false,
    }
}

pub fn print_left_out() {
    for backend in Backend::ALL.iter().filter(|&&backend| flatters(backend)) {
        println!("\nThe {backend} back end is left out: its machines could not run this build.");
    }
}

//! What the CRC-32 costs on the machines that the lesser back ends are for.
//!
//! crc32fast takes the CPU's widest routine whatever Hufflane's back end is, and has no switch. So
//! the routines are timed here on their own, and a lesser back end is charged the difference.

use std::hint::black_box;
use std::sync::LazyLock;

use hufflane::Backend;

use crate::race::is_ours;
use crate::timer::quickest;

/// One of Hufflane's blocks, which is in the cache when it is checked.
const BLOCK_BYTES: usize = 128 << 10;
/// Under 256 bytes crc32fast keeps to its 128-bit routine. Calls that do not depend on each other
/// overlap, so they run only a little slower than that routine's long loop.
const NARROW_CALL_BYTES: usize = 240;
const ROUNDS: usize = 50;

/// For each routine, the seconds that a GB takes.
struct Costs {
    widest: f64,
    narrow: f64,
    tables: f64,
}

static COSTS: LazyLock<Costs> = LazyLock::new(|| {
    let mut block = vec![0; BLOCK_BYTES];
    fastrand::Rng::with_seed(1).fill(&mut block);
    let routines: [fn(&[u8]) -> u32; 3] = [crc32fast::hash, in_narrow_calls, by_tables];
    let mut best = [f64::INFINITY; 3];
    for _ in 0..ROUNDS {
        for (routine, best) in routines.iter().zip(&mut best) {
            *best = best.min(quickest(|| _ = black_box(routine(black_box(&block)))));
        }
    }
    let [widest, narrow, tables] = best.map(|seconds| seconds * 1e9 / BLOCK_BYTES as f64);
    Costs { widest, narrow, tables }
});

fn in_narrow_calls(block: &[u8]) -> u32 {
    block.chunks(NARROW_CALL_BYTES).fold(0, |all, call| all ^ crc32fast::hash(call))
}

fn by_tables(block: &[u8]) -> u32 {
    let mut hasher = crc32fast::Hasher::internal_new_baseline(0, 0);
    hasher.update(block);
    hasher.finalize()
}

/// The slowest routine among the machines that run `backend` by choice, and its cost.
fn routine_of(backend: Backend) -> Option<(&'static str, f64)> {
    match backend {
        _ if backend == Backend::best() => None,
        Backend::Avx2 => Some(("128-bit carry-less multiplies", COSTS.narrow)),
        Backend::Portable => Some(("tables", COSTS.tables)),
        _ => None,
    }
}

pub fn surcharge_seconds_per_gigabyte(backend: Backend) -> f64 {
    routine_of(backend).map_or(0.0, |(_, cost)| (cost - COSTS.widest).max(0.0))
}

/// Says what the entries of these names were charged.
pub fn print_note(names: &[&str]) {
    for &backend in Backend::ALL.iter().rev() {
        let has_row = names.iter().any(|name| is_ours(name) && name.ends_with(backend.name()));
        if let Some((routine, cost)) = routine_of(backend).filter(|_| has_row) {
            println!(
                "\nHufflane's {backend} row includes {:.0} ms a GB in each direction, for a CRC by \
                 {routine} ({:.1} GB/s) in place of this CPU's ({:.1} GB/s).",
                1e3 * surcharge_seconds_per_gigabyte(backend),
                1.0 / cost,
                1.0 / COSTS.widest
            );
        }
    }
}

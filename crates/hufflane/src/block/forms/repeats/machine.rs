//! Telling from a sample whether a block is machine code whose addresses should be made absolute.

use crate::block::analyze::sampling::golden_places;
use crate::kernel::Machine;
use crate::lz::far::FarMatches;
use crate::lz::has_many_long_copies;

/// Together they show some hundred calls, even if only a part of the block is code.
const STRETCHES: usize = 64;
const STRETCH_BYTES: usize = 512;
/// With fewer calls, there is nothing to gain. Code has one in about 60 bytes.
const MOST_BYTES_PER_CALL: usize = 512;

pub(super) fn of(data: &[u8], far: FarMatches) -> Option<Machine> {
    let room = data.len().checked_sub(STRETCH_BYTES).filter(|&room| room > 0)?;
    let count = STRETCHES.min(data.len() / STRETCH_BYTES);
    let (mut x86, mut arm64) = (0, [0; 4]);
    for start in golden_places(room).take(count).map(|start| start - start % 4) {
        for (place, bytes) in data[start..start + STRETCH_BYTES].windows(8).enumerate() {
            // A call within 16 MiB either way, but not to the next instruction, as in code that is yet to be linked.
            x86 += usize::from(
                (bytes[0] == 0xE8) & (bytes[4].wrapping_add(1) < 2) & (bytes[1..3] != [0; 2]),
            );
            // The same, after one of the instructions that most often set up its arguments.
            let is_call = matches!(bytes[7], 0x94 | 0x97) & (bytes[4..6] != [0; 2]);
            arm64[place % 4] +=
                usize::from(is_call & matches!(bytes[3], 0x52 | 0x91 | 0xAA | 0xF9));
        }
    }
    let heads = (0..4).map(|head| (arm64[head], Machine::Arm64 { head }));
    let (calls, machine) = heads.chain([(x86, Machine::X86)]).max_by_key(|&(calls, _)| calls)?;
    (calls * MOST_BYTES_PER_CALL > count * STRETCH_BYTES && !has_copies(data, far))
        .then_some(machine)
}

/// Two copies of a program differ in every absolute address. From about a quarter of the block, that costs more than the rest gains.
fn has_copies(data: &[u8], far: FarMatches) -> bool {
    /// A shorter copy is mostly a function's body between two calls.
    const LONG_BYTES: usize = 1 << 10;
    let lens = far.placed(0).map(|found| found.bytes.len());
    4 * lens.filter(|&len| len >= LONG_BYTES).sum::<usize>() > data.len()
        || has_many_long_copies(data)
}

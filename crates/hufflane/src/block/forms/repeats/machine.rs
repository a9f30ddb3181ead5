//! Telling whether a block is machine code whose addresses should be made absolute.

use crate::block::analyze::sampling::golden_places;
use crate::kernel::{Machine, at};
use crate::lz::far::FarMatches;

/// Together they show some hundred calls, even if only a part of the block is code.
const STRETCHES: usize = 64;
const STRETCH_BYTES: usize = 512;
/// With fewer calls, there is nothing to gain. Code has one in about 60 bytes.
const MOST_BYTES_PER_CALL: usize = 512;
/// A call and a few bytes beside it.
const SITE_BYTES: usize = 8;
type Site = [u8; SITE_BYTES];

pub(super) fn of(data: &[u8], far: FarMatches) -> Option<Machine> {
    let room = data.len().checked_sub(STRETCH_BYTES).filter(|&room| room > 0)?;
    let count = STRETCHES.min(data.len() / STRETCH_BYTES);
    let starts = || golden_places(room).take(count).map(|start| start - start % 4);
    let sample = |machine: Machine| {
        let (head, step) = if let Machine::Arm64 { head } = machine { (head, 4) } else { (0, 1) };
        let places = starts().flat_map(move |start| {
            (start + head..start + STRETCH_BYTES - SITE_BYTES).step_by(step)
        });
        places.map(|place| *at(data, place)).filter(move |site| is_call(machine, site))
    };
    let machines = (0..4).map(|head| Machine::Arm64 { head }).chain([Machine::X86]);
    let (calls, machine) = machines
        .map(|machine| (sample(machine).count(), machine))
        .max_by_key(|&(calls, _)| calls)?;
    let is_code = calls * MOST_BYTES_PER_CALL > count * STRETCH_BYTES;
    (is_code && !has_copies(machine, (data, far), sample(machine))).then_some(machine)
}

#[inline(always)]
fn is_call(machine: Machine, site: &Site) -> bool {
    match machine {
        // Within 16 MiB either way, but not to the next instruction, as in code that is yet to be linked.
        Machine::X86 => site[0] == 0xE8 && site[4].wrapping_add(1) < 2 && site[1..3] != [0; 2],
        // The same, after one of the instructions that most often set up its arguments.
        Machine::Arm64 { .. } => {
            matches!(site[7], 0x94 | 0x97)
                && site[4..6] != [0; 2]
                && matches!(site[3], 0x52 | 0x91 | 0xAA | 0xF9)
        }
    }
}

/// Whether many calls repeat as they are. Two copies of a program differ in every absolute address.
fn has_copies(
    machine: Machine,
    (data, far): (&[u8], FarMatches),
    sample: impl Iterator<Item = Site>,
) -> bool {
    /// From this share of the calls, that costs about as much as the others gain.
    const MOST_COPIED: f32 = 1.0 / 3.0;
    const SLOTS: usize = 1024;
    let slot = |site: Site| -> usize {
        (u64::from_le_bytes(site).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - SLOTS.ilog2()))
            as usize
    };
    // The calls of the sample, and how often the block has each outside its far matches.
    let (mut sites, mut counts) = ([Site::default(); SLOTS], [0_u8; SLOTS]);
    sample.for_each(|site| sites[slot(site)] = site);
    let (mut far, mut total, mut in_far) = (far.placed(0).peekable(), 0, 0);
    // At every place, since a copy need not be aligned as its source is.
    for place in (0..data.len() - SITE_BYTES).filter(|&place| is_call(machine, at(data, place))) {
        let site = *at(data, place);
        while far.next_if(|found| found.bytes.end < place + SITE_BYTES).is_some() {}
        total += 1;
        if far.peek().is_some_and(|found| found.bytes.start <= place) {
            in_far += 1;
        } else if sites[slot(site)] == site {
            counts[slot(site)] = counts[slot(site)].saturating_add(1);
        }
    }
    // Of calls that are alike, all but the first are copies.
    let seen = || counts.iter().filter(|&&count| count > 0);
    let firsts =
        seen().map(|&count| 1.0 / f32::from(count)).sum::<f32>() / seen().count().max(1) as f32;
    firsts * ((total - in_far) as f32) < (1.0 - MOST_COPIED) * total as f32
}

//! Making the addresses in machine code absolute, and relative again.
//!
//! An instruction names its target by the distance from itself, so two calls of one function differ. With its
//! position added, they are the same bytes. Each step keeps the bits that chose it, so it can be undone in any data.

use super::fill::pack_flags;
use crate::kernel::{at, at_mut};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Machine {
    X86,
    /// Its instructions start after so many bytes, from 0 to 3.
    Arm64 {
        head: usize,
    },
}

/// So many places are marked at a time, since a loop of unknown length is what compiles to vectors.
const TILE: usize = 512;
/// The byte that marks an x86 instruction, and the 4 of its address.
const SITE_BYTES: usize = 5;

#[inline(always)]
pub fn make_absolute(machine: Machine, code: &mut [u8]) {
    match machine {
        Machine::X86 => make_x86_absolute(code),
        Machine::Arm64 { head } => shift_arm64(code, head, |address| address),
    }
}

#[inline(always)]
pub fn make_relative(machine: Machine, code: &mut [u8]) {
    match machine {
        Machine::X86 => make_x86_relative(code),
        Machine::Arm64 { head } => shift_arm64(code, head, u32::wrapping_neg),
    }
}

#[inline(always)]
fn make_x86_absolute(code: &mut [u8]) {
    let mut done = 0;
    for start in (0..code.len()).step_by(TILE) {
        for (word, mut sites) in marked_sites(code, start).into_iter().enumerate() {
            while sites != 0 {
                let marked = start + 64 * word + sites.trailing_zeros() as usize;
                sites &= sites - 1;
                // A new address may itself hold a mark, or stand before one.
                let (mut site, mut end) = (marked.max(done), marked + 1);
                while site < end.min(code.len()) {
                    if is_x86_mark(site.checked_sub(1).map_or(0, |before| code[before]), code[site])
                        && shift_x86(code, site, site as u32)
                    {
                        end = site + SITE_BYTES + 1;
                    }
                    site += 1;
                }
                done = site;
            }
        }
    }
}

#[inline(always)]
fn make_x86_relative(code: &mut [u8]) {
    // Backwards, a step changes no mark that is still to come.
    for start in (0..code.len().div_ceil(TILE)).rev().map(|tile| tile * TILE) {
        let (mut listed, mut count) = ([0; TILE + 4], 0);
        for (word, mut sites) in marked_sites(code, start).into_iter().enumerate() {
            // Four at a time whatever there is, since the count is too hard to predict for a branch.
            let end = count + sites.count_ones() as usize;
            while {
                for place in &mut listed[count..count + 4] {
                    *place = (64 * word) as u16 + sites.trailing_zeros() as u16;
                    sites &= sites.wrapping_sub(1);
                }
                count += 4;
                sites != 0
            } {}
            count = end;
        }
        for site in listed[..count].iter().rev().map(|&place| start + usize::from(place)) {
            shift_x86(code, site, (site as u32).wrapping_neg());
        }
    }
}

/// Whether `byte` is the opcode of a call, or the ModRM of a `mov` or a `lea` from an address relative to RIP.
#[inline(always)]
fn is_x86_mark(before: u8, byte: u8) -> bool {
    (byte == 0xE8) | ((byte & 0xC7 == 0x05) & ((before == 0x8B) | (before == 0x8D)))
}

/// A bit for each mark in the tile from `start`.
#[inline(always)]
fn marked_sites(code: &[u8], start: usize) -> [u64; TILE / 64] {
    let (tile, mut flags) = (&code[start..code.len().min(start + TILE)], [0; TILE]);
    // Nothing stands before the first byte of all.
    let skipped = usize::from(start == 0);
    flags[0] = is_x86_mark(0, tile[0]).into();
    let pairs = code[start + skipped - 1..].iter().zip(&tile[skipped..]);
    for (flag, (&before, &byte)) in flags[skipped..].iter_mut().zip(pairs) {
        *flag = is_x86_mark(before, byte).into();
    }
    let mut bitmap = [0; TILE / 8];
    pack_flags(&flags, &mut bitmap);
    core::array::from_fn(|word| u64::from_le_bytes(*at(&bitmap, 8 * word)))
}

/// Adds to the address after a mark, if that is within 16 MiB either way. Returns whether it is.
#[inline(always)]
fn shift_x86(code: &mut [u8], site: usize, by: u32) -> bool {
    if site + SITE_BYTES > code.len() {
        return false;
    }
    let bytes = at_mut::<4>(code, site + 1);
    let (address, is_near) = (u32::from_le_bytes(*bytes), bytes[3].wrapping_add(1) < 2);
    let shifted = ((address.wrapping_add(by) << 7) as i32 >> 7) as u32;
    *bytes = core::hint::select_unpredictable(is_near, shifted, address).to_le_bytes();
    is_near
}

/// Adds the `signed` number of its word to each `BL`, and that of its page to each `ADRP`.
#[inline(always)]
fn shift_arm64(code: &mut [u8], head: usize, signed: impl Fn(u32) -> u32) {
    let words = code.get_mut(head..).unwrap_or_default().as_chunks_mut::<4>().0;
    for (number, bytes) in words.iter_mut().enumerate() {
        let (word, number) = (u32::from_le_bytes(*bytes), number as u32);
        let call = word & 0xFC00_0000 | word.wrapping_add(signed(number)) & 0x03FF_FFFF;
        let page = (word >> 29 & 3 | word >> 3 & 0x1F_FFFC).wrapping_add(signed(number >> 10));
        let paging = word & 0x9F00_001F | (page & 3) << 29 | (page & 0x1F_FFFC) << 3;
        let other = if word & 0x9F00_0000 == 0x9000_0000 { paging } else { word };
        *bytes = if word >> 26 == 0x25 { call } else { other }.to_le_bytes();
    }
}

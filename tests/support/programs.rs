//! Made-up machine code: a few common instructions, and calls and loads of a few targets.

use fastrand::Rng;

const TARGETS: usize = 200;

fn targets(len: usize, rng: &mut Rng) -> Vec<u32> {
    Vec::from_iter((0..TARGETS).map(|_| rng.u32(..=len as u32)))
}

/// For x86-64.
pub fn x86(len: usize, seed: u64) -> Vec<u8> {
    let (mut rng, mut code) = (Rng::with_seed(seed), Vec::new());
    let targets = targets(len, &mut rng);
    while code.len() < len {
        for _ in 0..rng.usize(1..5) {
            code.extend([0x48, 0x89, 0xC0 + rng.u8(..16)]);
        }
        code.extend(if rng.bool() { &[0xE8][..] } else { &[0x48, 0x8D, 0x35] });
        let next = code.len() as u32 + 4;
        code.extend(targets[rng.usize(..TARGETS)].wrapping_sub(next).to_le_bytes());
    }
    code.truncate(len);
    code
}

/// For arm64. The seed also picks how many bytes stand before the first instruction.
pub fn arm64(len: usize, seed: u64) -> Vec<u8> {
    let (mut rng, mut words) = (Rng::with_seed(seed), Vec::new());
    let targets = targets(len / 4, &mut rng);
    while 4 * words.len() < len {
        let page = (targets[rng.usize(..TARGETS)] >> 10).wrapping_sub(words.len() as u32 >> 10);
        words.push(0x9000_0000 | (page & 3) << 29 | (page & 0x1F_FFFC) << 3);
        for _ in 0..rng.usize(1..4) {
            words.push(0xAA10_03E0 | rng.u32(..4) << 16 | rng.u32(..4));
        }
        let distance = targets[rng.usize(..TARGETS)].wrapping_sub(words.len() as u32);
        words.push(0x9400_0000 | distance & 0x03FF_FFFF);
    }
    let head = std::iter::repeat_n(0, seed as usize % 4);
    head.chain(words.into_iter().flat_map(u32::to_le_bytes)).take(len).collect()
}

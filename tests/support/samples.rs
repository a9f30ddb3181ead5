//! Made-up data, with the statistics that lead to each kind of block.

use fastrand::Rng;

use crate::tables;

/// Makes this many bytes from a seed.
pub type Maker = fn(usize, u64) -> Vec<u8>;

/// Every maker, by name.
pub const ALL: [(&str, Maker); 26] = [
    ("text", text),
    ("noise", noise),
    ("constant", constant),
    ("dna", dna),
    ("hex", hex),
    ("sparse", sparse),
    ("all bytes", all_bytes),
    ("samples16", samples16),
    ("floats32", floats32),
    ("floats64", floats64),
    ("mixed", mixed),
    ("stereo", stereo),
    ("pixels", pixels),
    ("timestamps", timestamps),
    ("grid", grid),
    ("decimals32", decimals32),
    ("decimals64", decimals64),
    ("log", log),
    ("mesh", mesh),
    ("records", records),
    ("audio24", audio24),
    ("ocean", ocean),
    ("scaled", scaled),
    ("table", tables::table),
    ("json lines", tables::json_lines),
    ("reads", tables::reads),
];

fn each<const N: usize>(
    len: usize,
    seed: u64,
    mut make: impl FnMut(&mut Rng) -> [u8; N],
) -> Vec<u8> {
    let mut rng = Rng::with_seed(seed);
    std::iter::repeat_with(|| make(&mut rng)).flatten().take(len).collect()
}

/// Between 0 and `count`, mostly low.
fn skewed(rng: &mut Rng, count: usize, power: u32) -> usize {
    // By 64 bits, or WebAssembly would get other samples, and so another table than the golden one.
    (0..power).fold(count, |below, _| 1 + rng.u64(..below as u64) as usize) - 1
}

fn bell(rng: &mut Rng) -> f64 {
    rng.f64() + rng.f64() + rng.f64() - 1.5
}

/// Letters about as uneven as those of prose.
pub fn text(len: usize, seed: u64) -> Vec<u8> {
    const LETTERS: &[u8] = b" etaoinshrdlucmwfgypb,.\nvkIT'\"AHS-WBMxO!?;jqzCEDFGLNPRY0123456789()";
    each(len, seed, |rng| [LETTERS[skewed(rng, LETTERS.len(), 2)]])
}

/// Does not compress.
pub fn noise(len: usize, seed: u64) -> Vec<u8> {
    each(len, seed, |rng| rng.u64(..).to_le_bytes())
}

/// One byte, repeated.
pub fn constant(len: usize, seed: u64) -> Vec<u8> {
    vec![seed as u8; len]
}

/// Four letters, unevenly.
pub fn dna(len: usize, seed: u64) -> Vec<u8> {
    each(len, seed, |rng| match rng.u8(..130) {
        ..70 => *b"A",
        70..107 => *b"T",
        107..127 => *b"G",
        _ => *b"C",
    })
}

/// Sixteen letters: one more than pairs have.
pub fn hex(len: usize, seed: u64) -> Vec<u8> {
    each(len, seed, |rng| [rng.digit(16) as u8])
}

/// Zeros, with any other byte now and then.
pub fn sparse(len: usize, seed: u64) -> Vec<u8> {
    each(len, seed, |rng| [if rng.u8(..) < 12 { skewed(rng, 256, 2) as u8 } else { 0 }])
}

/// All 256 values, down to the longest codes.
pub fn all_bytes(len: usize, seed: u64) -> Vec<u8> {
    each(len, seed, |rng| [(skewed(rng, 256, 2) as u8).wrapping_mul(77)])
}

/// Sound, as 16-bit integers.
pub fn samples16(len: usize, seed: u64) -> Vec<u8> {
    each(len, seed, |rng| ((bell(rng) * 900.0) as i16).to_le_bytes())
}

/// A model's weights.
pub fn floats32(len: usize, seed: u64) -> Vec<u8> {
    each(len, seed, |rng| (bell(rng) as f32 / 20.0).to_le_bytes())
}

/// Measurements.
pub fn floats64(len: usize, seed: u64) -> Vec<u8> {
    each(len, seed, |rng| (bell(rng) / 20.0).to_le_bytes())
}

/// Two channels of smooth sound, as 16-bit integers.
pub fn stereo(len: usize, seed: u64) -> Vec<u8> {
    let mut time = 0.0_f64;
    each(len, seed, |rng| {
        time += 1.0;
        let sample = |pitch: f64, rng: &mut Rng| {
            (wave(time * pitch) * 20_000.0 + bell(rng) * 3.0) as i16 as u16
        };
        (u32::from(sample(0.002, rng)) | u32::from(sample(0.0031, rng)) << 16).to_le_bytes()
    })
}

/// Between -1 and 1, once for each whole `turns`. Unlike a sine, it is the same on every machine.
pub(crate) fn wave(turns: f64) -> f64 {
    let phase = turns.fract() * 2.0 - 1.0;
    4.0 * phase * (1.0 - phase.abs())
}

/// Red, green and blue, each drifting.
pub fn pixels(len: usize, seed: u64) -> Vec<u8> {
    let mut colour = [40_u8, 120, 200];
    each(len, seed, |rng| {
        colour = colour.map(|value| value.wrapping_add_signed(rng.i8(-2..=2)));
        colour
    })
}

/// Nanoseconds, rising by whole seconds.
pub fn timestamps(len: usize, seed: u64) -> Vec<u8> {
    let mut time = 1_700_000_000_123_456_789_u64;
    each(len, seed, |rng| {
        time += skewed(rng, 60, 2) as u64 * 1_000_000_000;
        time.to_le_bytes()
    })
}

/// The elements in a row of [`grid`].
pub const GRID_ROW: usize = 250;

/// Rough rows of 16-bit heights, each much like the one above.
pub fn grid(len: usize, seed: u64) -> Vec<u8> {
    let (mut rng, mut column) = (Rng::with_seed(!seed), 0);
    let mut row: Vec<i16> = (0..GRID_ROW)
        .scan(0, |height, _| Some(*height + rng.i16(-300..300)).inspect(|next| *height = *next))
        .collect();
    each(len, seed, |rng| {
        column = (column + 1) % GRID_ROW;
        row[column] += rng.i16(-1..=1);
        row[column].to_le_bytes()
    })
}

/// Hundredths that drift about 0, and now and then a value that is no decimal.
fn readings(rng: &mut Rng, hundredths: &mut i32) -> Result<i32, u8> {
    *hundredths = (*hundredths + rng.i32(-9..=9)).clamp(-4000, 4000);
    if rng.u8(..) < 3 { Err(rng.u8(..6)) } else { Ok(*hundredths) }
}

/// Readings of two decimal places, among NaNs, -0.0, infinities and subnormals.
pub fn decimals32(len: usize, seed: u64) -> Vec<u8> {
    const MISFITS: [u32; 6] = [0x7FC0_0000, 0xFF80_1234, 0x8000_0000, 0x7F80_0000, 1, 0x3EAA_AAAB];
    let mut hundredths = 150;
    each(len, seed, |rng| {
        let reading = readings(rng, &mut hundredths);
        reading
            .map_or_else(|odd| MISFITS[usize::from(odd)], |value| (value as f32 / 100.0).to_bits())
            .to_le_bytes()
    })
}

/// The same in 64 bits.
pub fn decimals64(len: usize, seed: u64) -> Vec<u8> {
    const MISFITS: [u64; 6] =
        [0x7FF8 << 48, 0xFFF0 << 48 | 0x1234, 1 << 63, 0xFFF0 << 48, 1, 0x3FD5_5555_5555_5555];
    let mut hundredths = 150;
    each(len, seed, |rng| {
        let reading = readings(rng, &mut hundredths);
        reading
            .map_or_else(
                |odd| MISFITS[usize::from(odd)],
                |value| (f64::from(value) / 100.0).to_bits(),
            )
            .to_le_bytes()
    })
}

/// A server's log.
pub fn log(len: usize, seed: u64) -> Vec<u8> {
    const EVENTS: [&str; 4] = [
        "INFO accepted a connection from",
        "INFO served /index.html to",
        "WARN timed out waiting for",
        "ERROR lost",
    ];
    let (mut rng, mut second) = (Rng::with_seed(seed), 0);
    let line = || {
        second += rng.u32(..3);
        format!(
            "2026-03-01 {second:06} {} 10.0.{}.{}\n",
            EVENTS[skewed(&mut rng, 4, 1)],
            rng.u8(..4),
            rng.u8(..)
        )
        .into_bytes()
    };
    std::iter::repeat_with(line).flatten().take(len).collect()
}

/// Rising 32-bit indices whose steps repeat, though they themselves never do.
pub fn mesh(len: usize, seed: u64) -> Vec<u8> {
    let (steps, mut index, mut at) = (noise(700, seed), 0_u32, 0);
    each(len, seed, |_| {
        (index, at) = (index + 1 + u32::from(steps[at] % 64), (at + 1) % steps.len());
        index.to_le_bytes()
    })
}

/// Records of 19 bytes: a clock, a big-endian count, a float of hundredths, a flag and a noisy level.
pub fn records(len: usize, seed: u64) -> Vec<u8> {
    let (mut time, mut count, mut value) = (1_700_000_000_000_u64, 70_000_u32, 2000);
    each(len, seed, |rng| -> [u8; 19] {
        (time, count, value) =
            (time + rng.u64(900..1100), count + rng.u32(..300), value + rng.i32(-9..=9));
        let (price, level) = (value as f32 / 100.0, (bell(rng) * 900.0) as i16);
        let fields: [&[u8]; 5] = [
            &time.to_le_bytes(),
            &count.to_be_bytes(),
            &price.to_le_bytes(),
            &[rng.u8(..3)],
            &level.to_le_bytes(),
        ];
        fields.concat().try_into().unwrap()
    })
}

/// A tone in samples of 3 bytes.
pub fn audio24(len: usize, seed: u64) -> Vec<u8> {
    let mut time = 0.0_f64;
    each(len, seed, |rng| {
        time += 1.0;
        let [bytes @ .., _] =
            ((wave(time * 0.003_17) * 3e6 + bell(rng) * 40.0) as i32).to_le_bytes();
        bytes
    })
}

/// Big-endian floats of hundredths, with short stretches of a fill value.
pub fn ocean(len: usize, seed: u64) -> Vec<u8> {
    let (mut value, mut is_land) = (1500, false);
    each(len, seed, |rng| {
        is_land ^= rng.u8(..if is_land { 4 } else { 12 }) == 0;
        value += if is_land { 0 } else { rng.i32(-12..=12) };
        (if is_land { -1e34 } else { value as f32 / 100.0 }).to_be_bytes()
    })
}

/// Counts with a scale and an offset, in `f64`.
pub fn scaled(len: usize, seed: u64) -> Vec<u8> {
    let mut count = 0;
    each(len, seed, |rng| {
        count = (count + rng.i32(-3..=3)).clamp(-60, 60);
        (f64::from(count) / 546.123 + 271.3).to_le_bytes()
    })
}

/// Stretches of the first ten kinds.
pub fn mixed(len: usize, seed: u64) -> Vec<u8> {
    let mut rng = Rng::with_seed(seed);
    let mut data = Vec::new();
    while data.len() < len {
        let (_, make) = ALL[rng.usize(..10)];
        data.extend(make(rng.usize(1..=1 + len / 3).min(len - data.len()), rng.u64(..)));
    }
    data
}

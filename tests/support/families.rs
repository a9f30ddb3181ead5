//! Data of many families and scales, each drawn from a seed: a process, the way its values are
//! stored, and what else befalls them.

use fastrand::Rng;

use crate::samples;

/// Some `len` bytes, and words that say what they are.
pub fn drawn(len: usize, seed: u64) -> (String, Vec<u8>) {
    let rng = &mut Rng::with_seed(seed);
    let (mut name, mut data) = match rng.u8(..9) {
        0 => {
            let (name, make) = samples::ALL[rng.usize(..samples::ALL.len())];
            (name.to_owned(), make(len, seed))
        }
        1 => words(len, rng),
        2 if len > 1000 => {
            let cut = rng.usize(..len);
            let [first, second] = [cut, len - cut].map(|len| drawn(len, rng.u64(..)));
            (format!("{}, then {}", first.0, second.0), [first.1, second.1].concat())
        }
        3 => records(len, rng),
        _ => numbers(len, rng),
    };
    if rng.u8(..5) == 0 {
        name += ", behind a header";
        data.splice(..0, samples::text(rng.usize(1..200), seed));
    }
    data.truncate(len);
    (name, data)
}

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

/// Strings from a small vocabulary, one of which may be far commoner than the rest.
fn words(len: usize, rng: &mut Rng) -> (String, Vec<u8>) {
    let (count, letters) = (pick(rng, &[2, 4, 14, 200, 5000]), pick(rng, &[2, 4, 15, 64, 255]));
    let (longest, common) = (pick(rng, &[1, 2, 3, 8, 40]), pick(rng, &[0.0, 0.0, 0.75, 0.95]));
    let shortest = pick(rng, &[1, longest]);
    let mut vocabulary: Vec<Vec<u8>> = (0..count)
        .map(|_| (0..rng.usize(shortest..=longest)).map(|_| rng.u8(..=letters)).collect())
        .collect();
    vocabulary[0].fill(0);
    let word = || &vocabulary[if rng.f64() < common { 0 } else { rng.usize(..count) }];
    let data = std::iter::repeat_with(word).flatten().copied().take(len).collect();
    (format!("{count} words of {shortest} to {longest} of {letters} letters, {common} zeros"), data)
}

/// Stores a value.
type Storage = (&'static str, fn(f64, &mut Vec<u8>));

/// All but the last have a fixed width.
const STORAGES: [Storage; 20] = [
    ("u8", |value, out| out.push(value as i64 as u8)),
    ("i16", |value, out| out.extend((value as i16).to_le_bytes())),
    ("big-endian i16", |value, out| out.extend((value as i16).to_be_bytes())),
    ("i24", |value, out| out.extend(&(value as i32).to_le_bytes()[..3])),
    ("big-endian i24", |value, out| out.extend(&(value as i32).to_be_bytes()[1..])),
    ("big-endian i64", |value, out| out.extend((value as i64).to_be_bytes())),
    ("big-endian tenths in f64", |value, out| out.extend((value.round() / 10.0).to_be_bytes())),
    ("scaled counts in i16", |value, out| out.extend(((value.round() * 3.7) as i16).to_le_bytes())),
    ("i32", |value, out| out.extend((value as i32).to_le_bytes())),
    ("i64 of thousands", |value, out| out.extend((value as i64 * 1000).to_le_bytes())),
    ("bfloat16", |value, out| out.extend(&(value as f32).to_le_bytes()[2..])),
    ("bfloat16 in f32", |value, out| {
        out.extend(((value as f32).to_bits() >> 16 << 16).to_le_bytes())
    }),
    ("f32", |value, out| out.extend((value as f32).to_le_bytes())),
    ("big-endian f32", |value, out| out.extend((value as f32).to_be_bytes())),
    ("hundredths in f32", |value, out| out.extend((value.round() as f32 / 100.0).to_le_bytes())),
    ("256ths in f32", |value, out| out.extend((value.round() as f32 / 256.0).to_le_bytes())),
    ("f32 in f64", |value, out| out.extend(f64::from(value as f32).to_le_bytes())),
    ("tenths in f64", |value, out| out.extend((value.round() / 10.0).to_le_bytes())),
    ("scaled counts in f64", |value, out| {
        out.extend((value.round() * 0.0018311 + 271.3).to_le_bytes())
    }),
    ("text", |value, out| out.extend(format!("{value:.1},").bytes())),
];

/// Some series of numbers, as the fields of records.
fn records(len: usize, rng: &mut Rng) -> (String, Vec<u8>) {
    let storages = Vec::from_iter(
        (0..pick(rng, &[2, 3, 7, 40])).map(|_| pick(rng, &STORAGES[..STORAGES.len() - 1])),
    );
    let widths = Vec::from_iter(storages.iter().map(|(_, store)| {
        let mut one = Vec::new();
        store(0.0, &mut one);
        one.len()
    }));
    let count = len.div_ceil(widths.iter().sum());
    let fields = Vec::from_iter(
        storages.iter().zip(&widths).map(|(&storage, width)| series(count * width, storage, rng).1),
    );
    let record = |index: usize| {
        fields.iter().zip(&widths).flat_map(move |(field, width)| &field[index * width..][..*width])
    };
    (format!("records of {widths:?}"), (0..count).flat_map(record).copied().collect())
}

fn numbers(len: usize, rng: &mut Rng) -> (String, Vec<u8>) {
    series(len, pick(rng, &STORAGES), rng)
}

fn series(len: usize, (storage, store): Storage, rng: &mut Rng) -> (String, Vec<u8>) {
    let process = pick(rng, &["noise", "walk", "waves", "steps", "levels", "ramps"]);
    let scale = pick(rng, &[0.02, 0.7, 3.0, 23.0, 400.0, 9000.0, 3e6]);
    let (offset, channels) =
        (pick(rng, &[0.0, 0.0, 10.0]) * scale, pick(rng, &[1, 1, 1, 2, 3, 24]));
    let (gaps, fill) =
        (pick(rng, &[0.0, 0.0, 0.0, 0.02, 0.5, 0.9]), pick(rng, &[0.0, -9999.0, f64::NAN]));
    let gap_len = pick(rng, &[1, 300]);

    let bell = |rng: &mut Rng| 2.0 * (rng.f64() + rng.f64() + rng.f64() - 1.5);
    let levels: Vec<f64> = (0..pick(rng, &[3, 16, 200])).map(|_| bell(rng)).collect();
    let mut states: Vec<f64> = (0..channels).map(|_| bell(rng)).collect();
    let (mut data, mut is_gap) = (Vec::new(), false);
    for index in 0.. {
        if data.len() >= len {
            break;
        }
        let (state, time) = (&mut states[index % channels], (index / channels) as f64);
        let value = match process {
            "noise" => bell(rng),
            "walk" => {
                *state += bell(rng) / 30.0;
                *state
            }
            "waves" => *state * samples::wave(time / 700.0) + samples::wave(time / 9100.0),
            "steps" => {
                *state = if rng.u8(..40) == 0 { bell(rng) } else { *state };
                *state
            }
            "levels" => pick(rng, &levels),
            _ => *state + time % 360.0 / 100.0,
        };
        if index % gap_len == 0 {
            is_gap = rng.f64() < gaps;
        }
        store(if is_gap { fill } else { value * scale + offset }, &mut data);
    }
    let gaps = format!("{gaps} of them {fill} in runs of {gap_len}");
    (format!("{channels} x {process} of {scale} about {offset} as {storage}, {gaps}"), data)
}

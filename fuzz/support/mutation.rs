//! Changing one part of a stream and keeping the rest valid.
//!
//! A changed byte in a coded section nearly always fails that section's lanes, and the form around
//! it never sees the change. So sections are decoded, changed and coded again, and every length
//! around them is repaired.

use fastrand::Rng;
use hufflane::raw::Kind;
use hufflane::{EncodeOptions, Level, Planes};
use hufflane_tests::{blocks_of, programs, samples};
use libfuzzer_sys::fuzzer_mutate;

use crate::body::Body;
use crate::{REFERENCE, TABLE, layout};

/// Longer bodies are not coded again, which would take most of the time.
const MOST_RECODED_BYTES: usize = 1 << 14;

/// A variant of the stream in `wire`, or now and then a new one from the encoder.
pub fn mutated(wire: &[u8], rng: &mut Rng) -> Vec<u8> {
    let mut bodies: Vec<Body> = layout::blocks(wire).into_iter().map(|block| block.body).collect();
    if bodies.is_empty() || rng.u8(..32) == 0 {
        return layout::stream(&fresh_blocks(rng));
    }
    let chosen = rng.usize(..bodies.len());
    if rng.u8(..4) == 0 {
        bodies = vec![bodies.swap_remove(chosen)];
        mutate_body(&mut bodies[0], None, rng);
    } else {
        mutate_body(&mut bodies[chosen], None, rng);
    }
    layout::stream(&bodies)
}

fn fresh_blocks(rng: &mut Rng) -> Vec<Body> {
    let makers = samples::ALL.map(|(_, make)| make);
    let make = rng.choice([&makers[..], &[programs::x86, programs::arm64]].concat()).unwrap();
    let most = MOST_RECODED_BYTES >> rng.u8(..6);
    let data = make(rng.usize(1..most), rng.u64(..));
    if rng.u8(..4) == 0 {
        let data = [&data[..], &REFERENCE.as_bytes()[..999], &data].concat();
        let options = blocks_of(data.len() / 3).window(1 << rng.u8(10..16)).unwrap();
        return Body::encoded(&data, options.reference(REFERENCE.clone()));
    }
    // A second block that starts inside an element has a head.
    let options = blocks_of(rng.usize(data.len() / 2..2 * data.len()).max(64));
    Body::encoded(&data, any_forms(options, rng))
}

fn any_forms(options: EncodeOptions, rng: &mut Rng) -> EncodeOptions {
    let levels = [Level::Fast, Level::Fast, Level::Balanced, Level::Best, Level::Max];
    let options = options.level(rng.choice(levels).unwrap()).history(false);
    match rng.u8(..8) {
        0 => options.table(TABLE.clone()),
        1 => options.row_length(samples::GRID_ROW),
        2 => options.models(false),
        3 => options.element_width(1 << rng.u8(..4)).unwrap(),
        4 => options.record_width(rng.usize(1..40)).unwrap(),
        _ => options,
    }
}

/// `holder` is the kind of the body that this one is a section of.
fn mutate_body(body: &mut Body, holder: Option<Kind>, rng: &mut Rng) {
    if rng.u8(..8) > 0
        && let Some(mut parts) = body.parts()
    {
        match rng.choice(&mut parts.sections) {
            Some(section) if rng.u8(..3) > 0 => mutate_body(section, Some(body.kind), rng),
            _ => mutate_bytes(rng.choice(&mut parts.fields).unwrap(), rng),
        }
        body.bytes = parts.joined();
    } else if rng.u8(..4) > 0
        && (1..=MOST_RECODED_BYTES).contains(&body.decoded_len)
        && let Some(mut data) = body.decoded().filter(|data| !data.is_empty())
    {
        mutate_data(&mut data, rng);
        *body = recoded(&data, holder, rng);
    } else if holder.is_none() && rng.u8(..4) == 0 {
        body.decoded_len = body.decoded_len.saturating_add_signed(rng.isize(-64..=64));
    } else {
        mutate_bytes(&mut body.bytes, rng);
    }
}

/// Mostly in a form that the encoder would put in its place.
fn recoded(data: &[u8], holder: Option<Kind>, rng: &mut Rng) -> Body {
    let options = EncodeOptions::new();
    let options = match holder {
        Some(_) if rng.u8(..8) == 0 => return Body::stored(data),
        Some(_) if rng.u8(..4) == 0 => any_forms(options, rng),
        None | Some(Kind::Decimals | Kind::Escape) => any_forms(options, rng),
        Some(Kind::Planes | Kind::Numbers) => any_forms(options, rng).planes(Planes::Off),
        Some(_) => options.planes(Planes::Off).models(false),
    };
    Body::encoded(data, options).swap_remove(0)
}

/// Keeps the length, which the body around a section dictates.
fn mutate_data(data: &mut [u8], rng: &mut Rng) {
    let start = if rng.u8(..4) == 0 { 0 } else { rng.usize(..data.len()) };
    let other = rng.usize(..data.len());
    let extreme = rng.choice([0, 1, 0x7F, 0x80, 0xFE, 0xFF]).unwrap();
    match rng.u8(..6) {
        0 => data[start..].fill(extreme),
        1 => data[start..].iter_mut().take(64).for_each(|byte| *byte = rng.u8(..)),
        // Sums and counts over the section stay as they were.
        2 | 3 => data.swap(start, other),
        4 => data[start] = extreme,
        _ => data[start] = rng.u8(..),
    }
}

fn mutate_bytes(bytes: &mut Vec<u8>, rng: &mut Rng) {
    let len = bytes.len();
    if len > 0 && rng.u8(..4) > 0 {
        // Tables and other fields stand at the front.
        let front = if rng.bool() { len.min(48) } else { len };
        let byte = &mut bytes[rng.usize(..front)];
        *byte = if rng.bool() { *byte ^ 1 << rng.u8(..8) } else { rng.u8(..) >> rng.u8(..4) };
    } else {
        bytes.resize(len + 8, 0);
        let new_len = fuzzer_mutate(bytes, len, len + 8);
        bytes.truncate(new_len);
    }
}

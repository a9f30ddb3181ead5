use super::baseline::TABLE_INTERVAL;
use super::*;
use crate::element::Element;
use crate::pieces::Cut;
use crate::race::{entry, race};

fn random(len: usize, alphabet: u8) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(1);
    (0..len).map(|_| rng.u8(..=alphabet)).collect()
}

/// After a checked round trip.
fn size(codec: impl PieceCodec + 'static, cut: Cut, input: &[u8]) -> f64 {
    race(&mut [entry("peer", codec, cut)], input, 1).unwrap()[0].size
}

#[test]
fn the_huffman_peers_store_what_a_code_barely_shrinks() {
    let noise = random(300_000, 253);
    assert_eq!(size(PivCo::new(), Cut::Whole, &noise), 1.0);
    assert_eq!(size(Huff0::new(), Cut::Whole, &noise), 1.0);

    let nibbles = random(300_000, 15);
    assert!(size(PivCo::new(), Cut::Whole, &nibbles) < 0.51);
    assert!(size(Huff0::new(), Cut::Whole, &nibbles) < 0.51);
}

#[test]
fn one_stream_and_a_shared_table_each_shrink_short_messages() {
    let (nibbles, cut) = (random(10_000, 15), Cut::Every(100));
    let one_stream = size(Huff0::with(Streams::One), cut, &nibbles);
    assert!(one_stream < size(Huff0::new(), cut, &nibbles));
    let shared = SharedHuff0::variants(&nibbles).unwrap().into_iter();
    assert!(shared.map(|codec| size(codec, cut, &nibbles)).fold(1.0, f64::min) < one_stream);
}

#[test]
fn a_shared_table_takes_bytes_that_training_did_not_see() {
    let mut sent = random(10_000, 15);
    sent.iter_mut().step_by(50).for_each(|byte| *byte = 200);
    for codec in SharedHuff0::variants(&random(10_000, 15)).unwrap() {
        assert!(size(codec, Cut::Every(333), &sent) < 0.7);
    }
}

#[test]
fn the_shuffle_gives_each_byte_of_an_element_its_own_plane() {
    for element in [Element::U16, Element::U32, Element::U64] {
        let width = element.width();
        let mut array = vec![0; width * (TABLE_INTERVAL + 37)];
        let noise = random(array.len() / width, 255);
        array.iter_mut().skip(1).step_by(width).zip(noise).for_each(|(to, byte)| *to = byte);
        let size = size(Shuffled::new(Huff0::new(), element), Cut::Whole, &array);
        assert!((size * width as f64 - 1.0).abs() < 0.001);
    }
}

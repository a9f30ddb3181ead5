//! Dictionaries: trained, saved, and named by the streams that need them.

use allocation_counter::measure;
use hufflane::{
    Compressor, DecodeOptions, Decompressor, Dictionary, EncodeOptions, ErrorKind, Level, Planes,
    compress, decompress,
};
use hufflane_tests::{LEVELS, flushed, lines, pack, samples, text_table};

fn trained(seed: u64) -> Dictionary {
    Dictionary::train(lines(&samples::log(100_000, seed)), 4096)
}

fn restore(packed: &[u8], dictionaries: &[&Dictionary]) -> Result<Vec<u8>, hufflane::Error> {
    let options =
        dictionaries.iter().copied().cloned().fold(DecodeOptions::new(), DecodeOptions::dictionary);
    Decompressor::with_options(options).decompress(packed)
}

#[test]
fn unseen_lines_take_half_at_every_level_and_stand_alone() {
    let (dictionary, log) = (trained(1), samples::log(10_000, 2));
    for level in LEVELS {
        let mut sizes = [0, 0];
        for line in lines(&log) {
            let packed =
                pack(line, EncodeOptions::new().level(level).dictionary(dictionary.clone()));
            assert_eq!(restore(&packed, &[&dictionary]).unwrap(), line);
            sizes = [sizes[0] + packed.len(), sizes[1] + compress(line).len()];
        }
        assert!(2 * sizes[0] < sizes[1], "{sizes:?}");
    }
}

#[test]
fn any_data_comes_back_and_is_never_much_larger_for_a_dictionary() {
    let dictionary = trained(1);
    for (make, len) in [samples::noise, samples::mixed, samples::log, samples::stereo]
        .into_iter()
        .flat_map(|make| [0, 1, 9, 300, 5000, 65_536, 70_000].map(|len| (make, len)))
    {
        let (data, options) = (make(len, 3), EncodeOptions::new().level(Level::Balanced));
        let with = options.clone().dictionary(dictionary.clone());
        let packed = pack(&data, with.clone());
        assert!(packed.len() <= pack(&data, options).len() + 2, "{len}");
        assert!(restore(&packed, &[&dictionary]).unwrap() == data);
        for with in [with.clone().block_size(1000).unwrap(), with] {
            assert!(restore(&flushed(data.chunks(3000), with), &[&dictionary]).unwrap() == data);
        }
    }
}

#[test]
fn a_decoder_holds_several_and_names_the_one_that_it_lacks() {
    let (old, new, line) = (trained(1), trained(2), samples::log(200, 4));
    for (used, other) in [(&old, &new), (&new, &old)] {
        let packed = pack(&line, EncodeOptions::new().dictionary(used.clone()));
        assert_eq!(restore(&packed, &[&old, &new]).unwrap(), line);
        let error = restore(&packed, &[other]).unwrap_err();
        assert!(
            matches!(*error.kind(), ErrorKind::DictionaryNeeded { needed, .. } if needed == used.id())
        );
        assert!(error.to_string().contains(&format!("{:08x}", used.id())), "{error}");
    }
}

#[test]
fn a_message_costs_no_copy_of_the_dictionary() {
    let (dictionary, line) = (trained(1), samples::log(200, 5));
    let mut sender = Compressor::with_options(EncodeOptions::new().dictionary(dictionary.clone()));
    let mut receiver = Decompressor::with_options(DecodeOptions::new().dictionary(dictionary));
    let mut round_trip = || assert_eq!(receiver.decompress(&sender.compress(&line)).unwrap(), line);
    round_trip();
    assert!(measure(round_trip).bytes_total < 1000);
}

#[test]
fn training_takes_any_samples_and_keeps_to_its_length() {
    let log = samples::log(50_000, 6);
    let sets = [vec![], vec![&b""[..]], vec![b"a"], vec![&log], lines(&log).collect()];
    for (set, max_len) in
        sets.iter().flat_map(|set| [0, 1, 100, 2000, usize::MAX].map(|len| (set, len)))
    {
        let dictionary = Dictionary::train(set, max_len);
        assert!(dictionary.to_bytes().len() <= max_len.saturating_add(700), "{max_len}");
        assert_eq!(
            Dictionary::from_bytes(&dictionary.to_bytes()).unwrap(),
            Dictionary::train(set, max_len)
        );
        let packed = pack(&log[..500], EncodeOptions::new().dictionary(dictionary.clone()));
        assert_eq!(restore(&packed, &[&dictionary]).unwrap(), log[..500]);
    }
}

#[test]
fn a_saved_dictionary_that_is_cut_or_changed_is_refused() {
    let saved = Dictionary::train(lines(&samples::log(5000, 7)), 1000).to_bytes();
    for at in 0..saved.len() {
        let mut changed = saved.clone();
        changed[at] ^= 1;
        assert!(
            Dictionary::from_bytes(&changed).is_err()
                && Dictionary::from_bytes(&saved[..at]).is_err()
        );
    }
    assert_eq!(
        *Dictionary::from_bytes(&text_table().to_bytes()).unwrap_err().kind(),
        ErrorKind::NotADictionary
    );
    assert!(decompress(&saved).unwrap_err().to_string().contains("dictionary"));
}

#[test]
fn one_sample_or_a_few_make_a_dictionary_that_helps() {
    let log = samples::log(6000, 8);
    let noise = samples::noise(2000, 8);
    let (seen, unseen) = log.split_at(3000);
    let line = lines(seen).next().unwrap();
    let mut changed = line.to_vec();
    changed[20] ^= 1;
    for (set, message, most_percent) in [
        (vec![line], &changed[..], 50),
        (vec![seen], &unseen[..300], 60),
        (lines(seen).take(4).collect(), &unseen[..300], 80),
        (noise.chunks(100).collect(), &noise[..100], 50),
    ] {
        let dictionary = Dictionary::train(&set, 16 << 10);
        let packed = pack(message, EncodeOptions::new().dictionary(dictionary.clone()));
        assert_eq!(restore(&packed, &[&dictionary]).unwrap(), message);
        let without = pack(message, EncodeOptions::new().level(Level::Balanced)).len();
        assert!(100 * packed.len() < most_percent * without, "{} of {without}", packed.len());
    }
}

#[test]
fn no_other_option_drops_a_dictionary_or_a_history_that_was_asked_for() {
    let (dictionary, log) = (trained(1), samples::log(5000, 9));
    let plain = EncodeOptions::new();
    for options in [plain.clone(), plain.clone().planes(Planes::Four), plain.models(false)] {
        let packed = pack(&log[..200], options.clone().dictionary(dictionary.clone()));
        assert!(2 * packed.len() < pack(&log[..200], options.clone()).len());
        assert_eq!(restore(&packed, &[&dictionary]).unwrap(), log[..200]);

        let chained = flushed(lines(&log), options.clone().history(true));
        assert!(2 * chained.len() < flushed(lines(&log), options).len());
        assert_eq!(decompress(&chained).unwrap(), log);
    }
}

#[test]
fn a_message_of_any_length_is_helped_at_every_level() {
    let words = samples::noise(4000, 1);
    let dictionary = Dictionary::train([&words], 4096);
    for len in [65_536, 65_537, 140_000, 1_100_000] {
        let data = [&words[..], &samples::log(len - words.len(), 1)].concat();
        let without = pack(&data, EncodeOptions::new().level(Level::Balanced)).len();
        let formats = [(Level::Fast, 4), (Level::Best, 4)]
            .into_iter()
            .chain((len < 100_000).then_some((Level::Fast, 3)));
        for (level, version) in formats {
            let options = EncodeOptions::new().level(level).format_version(version).unwrap();
            let packed = pack(&data, options.dictionary(dictionary.clone()));
            assert!(
                packed.len() + 3000 < without,
                "{len} at {level}: {} of {without}",
                packed.len()
            );
            assert!(restore(&packed, &[&dictionary]).unwrap() == data);
        }
    }
}

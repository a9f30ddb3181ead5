//! The public prefix codes: textbook cases, corner cases, and brute force.

use hufflane::prefix::{Bits, Builder, Code, CodeError, Codeword, Node};

fn cost<S>(code: &Code<S>) -> f64 {
    code.costs().unwrap().code_bits
}

fn explicit(pairs: &[(char, &str)]) -> Result<Code<char>, CodeError> {
    Code::from_codewords(pairs.iter().map(|&(symbol, bits)| (symbol, bits.parse().unwrap())))
}

fn numbered(counts: &[u64]) -> impl Iterator<Item = (usize, u64)> {
    counts.iter().copied().enumerate()
}

fn fibonacci(n: usize) -> Vec<u64> {
    std::iter::successors(Some((1u64, 1u64)), |&(a, b)| Some((b, a.checked_add(b)?)))
        .map(|p| p.0)
        .take(n)
        .collect()
}

#[test]
fn textbook_costs() {
    let dna = Code::from_counts([('A', 70), ('C', 3), ('G', 20), ('T', 37)]).costs().unwrap();
    assert_eq!((dna.code_bits, dna.fixed_bits), (213.0, 260.0));

    for (weights, bits, fixed) in
        [(&[0.4, 0.3, 0.2, 0.1][..], 1.9, 2.0), (&[0.32, 0.25, 0.20, 0.18, 0.05], 2.23, 3.0)]
    {
        let costs =
            Code::from_weights(weights.iter().copied().enumerate()).unwrap().costs().unwrap();
        assert!((costs.code_bits - bits).abs() < 1e-12 && (costs.fixed_bits - fixed).abs() < 1e-12);
    }

    let tokens: Vec<_> =
        "for| |each| |rose|,| |a| |rose| |is| |a| |rose|,| |the| |rose".split('|').collect();
    let rose = Code::from_symbols(tokens.iter().copied());
    assert_eq!(
        (tokens.len(), rose.len(), cost(&rose), rose.costs().unwrap().fixed_bits),
        (21, 8, 53.0, 63.0)
    );
    assert_eq!(rose.encode(&tokens).unwrap().len(), 53);
}

#[test]
fn textbook_shapes() {
    let caterpillar = Code::from_counts(numbered(&fibonacci(40)));
    assert_eq!(caterpillar.lengths().map(|(_, len)| len).max(), Some(39));
    assert!(Code::from_counts(numbered(&[7; 64])).lengths().all(|(_, len)| len == 6));
    let dyadic = Code::from_counts(numbered(&[8, 4, 2, 1, 1])).costs().unwrap();
    assert_eq!(dyadic.code_bits, dyadic.entropy_bits);
}

#[test]
fn explicit_codewords_decode_the_textbook_message() {
    let code = explicit(&[('A', "1"), ('T', "01"), ('G', "000"), ('C', "001")]).unwrap();
    let bits: Bits = "000101100110100000101".parse().unwrap();
    assert_eq!(String::from_iter(code.decode(&bits).unwrap()), "GATACATGCT");
    assert_eq!(code.encode("GATACATGCT".chars()).unwrap(), bits);
    assert_eq!(code.costs(), None);
}

#[test]
fn a_broken_prefix_property_names_the_pair() {
    let error = explicit(&[('A', "0"), ('B', "1"), ('C', "00"), ('D', "01")]).unwrap_err();
    assert_eq!(error.to_string(), "not a prefix code: 'A' = 0 is the start of 'C' = 00");
    let morse = explicit(&[('T', "1"), ('A', "01"), ('N', "10"), ('E', "0")]).unwrap_err();
    assert_eq!(morse.to_string(), "not a prefix code: 'E' = 0 is the start of 'A' = 01");
    assert!(matches!(explicit(&[('A', "01"), ('B', "01")]), Err(CodeError::NotPrefixFree { .. })));
}

#[test]
fn no_symbols_one_symbol_and_zero_weights() {
    let empty = Code::<u8>::from_counts([]);
    assert!(empty.is_empty() && empty.root().is_none() && cost(&empty) == 0.0);
    assert_eq!(empty.decode(&empty.encode([0u8; 0]).unwrap()).unwrap(), []);
    assert!(matches!(
        empty.decode(&"0".parse().unwrap()),
        Err(CodeError::InvalidBits { position: 0, .. })
    ));

    let single = Code::from_symbols("aaa".chars());
    assert_eq!(single.encode("aaa".chars()).unwrap().to_string(), "000");
    assert!(matches!(
        single.decode(&"001".parse().unwrap()),
        Err(CodeError::InvalidBits { position: 2, .. })
    ));

    let zeros = Code::from_counts([('a', 0), ('b', 5), ('c', 0)]);
    assert_eq!(format!("{zeros:?}"), "{'b': 0, 'a': 10, 'c': 11}");
    assert_eq!(zeros.costs().unwrap().entropy_bits, 0.0);
}

#[test]
fn bad_input_is_refused_with_its_place() {
    for weight in [f64::NAN, -1.0, f64::INFINITY, f64::MAX] {
        assert!(matches!(
            Code::from_weights([(0, 1.0), (1, weight)]),
            Err(CodeError::InvalidWeight { index: 1, .. })
        ));
    }
    let code = Code::from_counts([('a', 2), ('b', 1), ('c', 1)]);
    assert!(matches!(code.encode("abx".chars()), Err(CodeError::UnknownSymbol { index: 2, .. })));
    assert!(matches!(
        code.decode(&"01".parse().unwrap()),
        Err(CodeError::Truncated { position: 1, .. })
    ));
    assert!(matches!(
        Code::from_lengths([(0, 1), (1, 1), (2, 5)]),
        Err(CodeError::Oversubscribed { length: 5, .. })
    ));
    assert!(matches!(
        Code::from_lengths([(0, 1), (1, 0)]),
        Err(CodeError::InvalidLength { index: 1, .. })
    ));
    assert!(matches!(
        Code::from_lengths([(0, 65)]),
        Err(CodeError::InvalidLength { index: 0, .. })
    ));
    assert!(matches!(
        Code::from_lengths([(7, 2), (1, 2), (7, 2)]),
        Err(CodeError::DuplicateSymbol { first: 0, second: 2, .. })
    ));
    assert!(matches!(
        Builder::new().max_length(2).counts(numbered(&[1; 5])),
        Err(CodeError::TooManySymbols { symbols: 5, limit: 2, .. })
    ));
    assert!(matches!(
        "012".parse::<Bits>(),
        Err(CodeError::InvalidDigit { index: 2, digit: '2', .. })
    ));
    assert!("".parse::<Codeword>().is_err() && "1".repeat(65).parse::<Codeword>().is_err());
    assert_eq!(Bits::from_bytes(vec![0xFF], 9), None);
    assert_eq!(Bits::from_bytes(vec![0xFF, 1], 3), "111".parse().ok());
}

#[test]
fn huge_counts_and_deep_trees() {
    let huge =
        Code::from_counts([(0, u64::MAX), (1, u64::MAX), (2, u64::MAX - 1), (2, u64::MAX), (3, 1)]);
    assert_eq!(huge.lengths().collect::<Vec<_>>(), [(&2, 1), (&0, 2), (&1, 3), (&3, 3)]);

    let deep = Code::from_counts(numbered(&fibonacci(90)));
    assert_eq!(deep.lengths().map(|(_, len)| len).max(), Some(64));
    assert_eq!(deep.lengths().map(|(_, len)| 1u128 << (64 - len)).sum::<u128>(), 1 << 64);
    let message: Vec<usize> = (0..90).chain((0..90).rev()).collect();
    assert_eq!(deep.decode(&deep.encode(&message).unwrap()).unwrap(), message);
}

/// The least cost over all rising lengths up to `limit` that keep Kraft's inequality.
fn brute_force(falling: &[u64], shortest: u32, limit: u32, space: u64) -> Option<u64> {
    let Some((&weight, rest)) = falling.split_first() else { return Some(0) };
    let costs = (shortest..=limit).filter_map(|len| {
        Some(
            weight * len as u64
                + brute_force(rest, len, limit, space.checked_sub(1 << (limit - len))?)?,
        )
    });
    costs.min()
}

fn weight_below_the_root(node: Node<usize>) -> f64 {
    node.children()
        .into_iter()
        .flatten()
        .map(|child| child.weight().unwrap() + weight_below_the_root(child))
        .sum()
}

#[test]
fn codes_are_optimal_under_every_limit_and_within_the_entropy_bounds() {
    let mut rng = fastrand::Rng::with_seed(3);
    for _ in 0..1500 {
        let mut counts: Vec<u64> =
            (0..rng.usize(2..=9)).map(|_| rng.u64(0..1024) >> rng.u32(0..10)).collect();
        let code = Code::from_counts(numbered(&counts));
        let costs = code.costs().unwrap();
        assert!(costs.entropy_bits <= costs.code_bits + 1e-6);
        assert!(costs.code_bits <= costs.entropy_bits + costs.total_weight + 1e-6);
        assert_eq!(weight_below_the_root(code.root().unwrap()), costs.code_bits);

        counts.sort_by(|a, b| b.cmp(a));
        assert_eq!(Some(costs.code_bits as u64), brute_force(&counts, 1, 8, 1 << 8));
        for limit in counts.len().next_power_of_two().ilog2()..8 {
            let limited = Builder::new().max_length(limit as u8).counts(numbered(&counts)).unwrap();
            assert!(limited.lengths().all(|(_, len)| len as u32 <= limit));
            assert_eq!(
                Some(cost(&limited) as u64),
                brute_force(&counts, 1, limit, 1 << limit),
                "{counts:?}"
            );
        }
    }
}

#[test]
fn the_order_of_the_input_does_not_matter() {
    let mut rng = fastrand::Rng::with_seed(4);
    for _ in 0..200 {
        let mut counts: Vec<_> =
            (0..rng.u32(1..60)).map(|symbol| (symbol, rng.u64(0..5))).collect();
        let code = Code::from_counts(counts.clone());
        for (a, b) in counts
            .iter()
            .flat_map(|a| counts.iter().map(move |b| (a, b)))
            .filter(|(a, b)| a.0 < b.0 && a.1 == b.1)
        {
            assert!(code.codeword(&a.0).unwrap().len() <= code.codeword(&b.0).unwrap().len());
        }
        rng.shuffle(&mut counts);
        assert!(Code::from_counts(counts).iter().eq(code.iter()));
        let mut lengths: Vec<_> = code.lengths().map(|(&symbol, len)| (symbol, len)).collect();
        rng.shuffle(&mut lengths);
        assert!(Code::from_lengths(lengths).unwrap().iter().eq(code.iter()));
    }
}

#[test]
fn random_sparse_codes_round_trip() {
    let mut rng = fastrand::Rng::with_seed(5);
    for _ in 0..200 {
        let mut words = vec![String::new()];
        for _ in 0..rng.usize(1..60) {
            let parent = words.swap_remove(if rng.bool() {
                words.len() - 1
            } else {
                rng.usize(..words.len())
            });
            words.extend(["0", "1"].map(|bit| parent.clone() + bit));
        }
        rng.shuffle(&mut words);
        words.truncate(rng.usize(1..=words.len()));
        let code = Code::from_codewords(words.iter().map(|word| word.parse().unwrap()).enumerate())
            .unwrap();
        let message: Vec<usize> = (0..100).map(|_| rng.usize(..words.len())).collect();
        let bits = code.encode(&message).unwrap();
        assert_eq!(
            bits.to_string(),
            message.iter().map(|&at| words[at].as_str()).collect::<String>()
        );
        assert_eq!(code.decode(&bits).unwrap(), message);
    }
}

#[test]
fn a_million_symbols() {
    let code = Code::from_counts((0..1_000_000u64).map(|rank| (rank, 1 + 10_000_000 / (rank + 1))));
    let message: Vec<u64> = (0..1_000_000).step_by(7).collect();
    assert_eq!(code.decode(&code.encode(&message).unwrap()).unwrap(), message);
}

#[test]
fn the_tree_prints() {
    let code = Code::from_counts([('a', 2), ('b', 1), ('c', 1)]);
    assert_eq!(
        code.root().unwrap().to_string(),
        "root (4)\n├─ 0 'a' (2)\n└─ 1 (2)\n   ├─ 10 'b' (1)\n   └─ 11 'c' (1)\n"
    );
}

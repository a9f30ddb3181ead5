//! Code lengths, shared tables and lanes.

use super::input::{Input, Ruled, crc32, require};

#[derive(Clone)]
pub struct Code {
    /// How many symbols have a code.
    pub count: usize,
    symbols: [u8; 256],
    /// LEN, BASE and MASK.
    slots: [(usize, usize, usize); 64],
}

impl Code {
    /// Takes the length and the value of each symbol that has a code.
    fn new(mut lengths: Vec<(usize, u8)>) -> Ruled<Code> {
        require(lengths.iter().all(|(len, _)| (1..=12).contains(len)), "code-length")?;
        lengths.sort_unstable();
        let mut code = Code { count: lengths.len(), symbols: [0; 256], slots: [(6, 0, 0); 64] };
        for (entry, &(_, symbol)) in code.symbols.iter_mut().zip(&lengths) {
            *entry = symbol;
        }
        let (mut place, mut first) = (0u8, 0);
        for alike in lengths.chunk_by(|a, b| a.0 == b.0) {
            let len = alike[0].0;
            let mask = (1 << len.saturating_sub(6)) - 1;
            for p in 0..(alike.len() * 64).div_ceil(1 << len) {
                require(place < 64, "code-space")?;
                let slot = usize::from(place.reverse_bits() >> 2);
                code.slots[slot] = (len, first + (p << len) / 64, mask);
                place += 1;
            }
            first += alike.len();
        }
        require(place > 0, "code-space")?;
        Ok(code)
    }

    /// The code in which the first `count` symbols, a power of two, all have the same length.
    pub fn flat(count: usize) -> Code {
        Code::new((0..count).map(|s| (count.ilog2() as usize, s as u8)).collect()).unwrap()
    }

    pub fn is_below(&self, limit: usize) -> bool {
        self.symbols.iter().all(|&symbol| usize::from(symbol) < limit)
    }

    /// The symbol that the low bits of `x` stand for, and its length.
    pub fn look_up(&self, x: usize) -> (u8, usize) {
        let (len, base, mask) = self.slots[x & 63];
        (self.symbols[(base + ((x >> 6) & mask)) % 256], len)
    }

    pub fn read(input: &mut Input) -> Ruled<Code> {
        let head = input.number(1)?;
        let (shortest, width) = (head & 15, head >> 4);
        require(width <= 4, "reserved")?;
        let groups = input.number(4)?;
        let mut symbols = Vec::new();
        for g in (0..32u8).filter(|g| (groups >> g) & 1 == 1) {
            let present = input.number(1)?;
            symbols.extend((0..8u8).filter(|i| (present >> i) & 1 == 1).map(|i| 8 * g + i));
        }
        let excesses = input.take((width * symbols.len()).div_ceil(8))?;
        let bit = |at: usize| usize::from(excesses[at / 8] >> (at % 8)) & 1;
        let excess = |i: usize| (0..width).map(|k| bit(i * width + k) << k).sum::<usize>();
        Code::new(symbols.iter().enumerate().map(|(i, &s)| (shortest + excess(i), s)).collect())
    }
}

pub struct Table {
    pub id: usize,
    pub code: Code,
}

impl Table {
    pub fn load(saved: &[u8]) -> Option<Table> {
        let (content, stated) = saved.split_at_checked(133)?;
        let nibbles = content.strip_prefix(b"HFLT\x01")?;
        let crc = crc32(&[content]);
        let len = |s: u8| usize::from(nibbles[usize::from(s / 2)] >> (s % 2 * 4)) & 15;
        let code = Code::new((0..=255).map(|s| (len(s), s)).collect()).ok()?;
        (stated == crc.to_le_bytes()).then_some(Table { id: crc as usize & 0xFFFF, code })
    }
}

pub fn lanes(input: &mut Input, n: usize, code: &Code) -> Ruled<Vec<u8>> {
    let log = input.number(1)?;
    require(log <= 8, "reserved")?;
    let count = 1 << log;
    require(n >= 2 * count, "lane-start")?;
    let spare = input.take((n - 2 * count) % count)?;
    let mut states = (0..count).map(|_| input.number(2)).collect::<Ruled<Vec<usize>>>()?;
    for state in &mut states {
        *state |= input.number(2)? << 16;
    }
    require(states.iter().all(|state| state >> 16 != 0), "lane-start")?;

    let mut words = Input { rest: input.take(input.rest.len())?, if_short: "lane-end" };
    let mut out = Vec::new();
    for j in 0..n - 2 * count - spare.len() {
        let x = &mut states[j % count];
        let (symbol, len) = code.look_up(*x);
        out.push(symbol);
        *x >>= len;
        if *x < 65536 {
            *x = (*x << 16) | words.number(2)?;
        }
    }
    require(words.rest.is_empty() && states.iter().all(|state| state >> 16 == 1), "lane-end")?;
    out.extend(states.iter().flat_map(|&state| (state as u16).to_le_bytes()));
    out.extend(spare);
    Ok(out)
}

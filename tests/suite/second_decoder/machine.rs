//! The last step of repeats that are machine code.

#[derive(Clone, Copy)]
pub enum Machine {
    X86,
    Arm64 { head: usize },
}

impl Machine {
    pub fn make_relative(self, b: &mut [u8]) {
        match self {
            Machine::X86 => x86(b),
            Machine::Arm64 { head } => arm64(b, head),
        }
    }
}

fn x86(b: &mut [u8]) {
    for i in (0..b.len().saturating_sub(4)).rev() {
        let is_call = b[i] == 0xE8;
        let is_load = i > 0 && matches!(b[i - 1], 0x8B | 0x8D) && b[i] & 0xC7 == 0x05;
        if (is_call || is_load) && matches!(b[i + 4], 0x00 | 0xFF) {
            let mut a = (read(b, i + 1) - i as i64).rem_euclid(1 << 25);
            if a >= 1 << 24 {
                a += (1 << 32) - (1 << 25);
            }
            write(b, i + 1, a);
        }
    }
}

fn arm64(b: &mut [u8], h: usize) {
    for k in 0..b.len().saturating_sub(h) / 4 {
        let mut word = read(b, h + 4 * k);
        if bits(word, 26, 31) == 37 {
            word = with_bits(word, 0, 25, (bits(word, 0, 25) - k as i64).rem_euclid(1 << 26));
        }
        if bits(word, 31, 31) == 1 && bits(word, 24, 28) == 16 {
            let p = bits(word, 29, 30) + 4 * bits(word, 5, 23);
            let p = (p - k as i64 / 1024).rem_euclid(1 << 21);
            word = with_bits(with_bits(word, 29, 30, p % 4), 5, 23, p / 4);
        }
        write(b, h + 4 * k, word);
    }
}

/// A `u32`, widened so that the page's sums need not wrap.
fn read(b: &[u8], at: usize) -> i64 {
    u32::from_le_bytes([b[at], b[at + 1], b[at + 2], b[at + 3]]).into()
}

fn write(b: &mut [u8], at: usize, number: i64) {
    b[at..at + 4].copy_from_slice(&number.to_le_bytes()[..4]);
}

/// As on the page, both ends count.
fn bits(word: i64, low: u32, high: u32) -> i64 {
    (word % (2 << high)) >> low
}

fn with_bits(word: i64, low: u32, high: u32, number: i64) -> i64 {
    word - (bits(word, low, high) << low) + (number << low)
}

//! The text that a spelling gives for a number, in a column of digits or decimals.

use super::input::{Ruled, require};

pub fn digits(spelling: &[u8], mut number: u64) -> Vec<u8> {
    let mut text = spelling.to_vec();
    for digit in text.iter_mut().rev().filter(|byte| byte.is_ascii_digit()).take(18) {
        *digit = b'0' + (number % 10) as u8;
        number /= 10;
    }
    text
}

pub fn decimal(spelling: &[u8], x: i64, p: usize) -> Ruled<Vec<u8>> {
    let Some(at) = spelling.iter().position(u8::is_ascii_digit) else {
        return Ok(spelling.to_vec());
    };
    let a = usize::from(spelling[at] - b'0');
    // This byte need not be a digit, since b goes up to 15.
    let b = spelling.get(at + 1).and_then(|byte| byte.checked_sub(48)).ok_or("spelling")?;
    let b = usize::from(b);
    require(b <= p && a + p <= 16, "spelling")?;
    let number = if a == 0 { String::new() } else { with_point(x, p, a, b) };
    Ok([&spelling[..at], number.as_bytes(), &spelling[at + 2..]].concat())
}

/// Writes x / 10^p with at least `a` digits before the point and `b` after it.
fn with_point(x: i64, p: usize, a: usize, b: usize) -> String {
    let digits = format!("{:016}", x.unsigned_abs() % 10u64.pow(16));
    let (mut whole, mut fraction) = digits.split_at(16 - p);
    while whole.len() > a && whole.starts_with('0') {
        whole = &whole[1..];
    }
    while fraction.len() > b && fraction.ends_with('0') {
        fraction = &fraction[..fraction.len() - 1];
    }
    let sign = if x < 0 { "-" } else { "" };
    let point = if fraction.is_empty() { "" } else { "." };
    [sign, whole, point, fraction].concat()
}

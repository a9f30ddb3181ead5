//! Made-up text that has columns.

use fastrand::Rng;

const TOWNS: [&str; 7] = ["Oslo", "Lima", "Accra", "São Paulo", "Perth", "Hanoi", "Quito"];

fn lines(len: usize, seed: u64, mut line: impl FnMut(u64, &mut Rng) -> String) -> Vec<u8> {
    let mut rng = Rng::with_seed(seed);
    (0..).flat_map(|number| line(number, &mut rng).into_bytes()).take(len).collect()
}

fn clock(seconds: u64) -> String {
    let [day, hour, minute] = [86_400, 3600, 60].map(|unit| seconds / unit);
    format!("2026-03-{:02}T{:02}:{:02}:{:02}", day % 28 + 1, hour % 24, minute % 60, seconds % 60)
}

/// Comma-separated values with a header: an id, a time, a town, two measurements and a note.
pub fn table(len: usize, seed: u64) -> Vec<u8> {
    let (mut seconds, mut heat, mut level) = (0, 40, 500_000);
    lines(len, seed, |number, rng| {
        if number == 0 {
            return "id,time,town,heat,level,note\n".into();
        }
        (seconds, heat, level) =
            (seconds + rng.u64(..9), heat + rng.i32(-9..=9), level + rng.i32(-99..=99));
        let heat =
            if rng.u8(..60) == 0 { "NA".into() } else { format!("{:.2}", f64::from(heat) / 100.0) };
        let note = ["", "", "checked", "\"late, again\""][rng.usize(..4)];
        format!(
            "{number:06},{},{},{heat},{},{note}\n",
            clock(seconds),
            TOWNS[rng.usize(..7)],
            f64::from(level) / 1000.0
        )
    })
}

/// JSON objects, of which some have a key more than others.
pub fn json_lines(len: usize, seed: u64) -> Vec<u8> {
    let mut seconds = 0;
    lines(len, seed, |number, rng| {
        seconds += rng.u64(..3);
        let (town, [x, y]) = (TOWNS[rng.usize(..7)], [(); 2].map(|()| rng.f64() - 0.5));
        let error = if rng.u8(..9) == 0 { r#""error":"no route, try again","# } else { "" };
        format!(
            "{{\"time\":\"{}Z\",\"id\":{},{error}\"town\":\"{town}\",\"at\":[{x:.3},{y:.1e}],\"bytes\":{}}}\n",
            clock(seconds),
            70_000 + number,
            rng.u16(..)
        )
    })
}

/// Sequencing reads, of four lines each.
pub fn reads(len: usize, seed: u64) -> Vec<u8> {
    lines(len, seed, |number, rng| {
        let mut draw = |letters: &[u8]| {
            String::from_iter((0..60).map(|_| char::from(letters[rng.usize(..letters.len())])))
        };
        let (bases, qualities) = (draw(b"ACGT"), draw(b"JJJJJJJJJF@:"));
        format!(
            "@M7:12:FC4:1:{}:{}:{} 1:N:0\n{bases}\n+\n{qualities}\n",
            1101 + number / 900,
            rng.u16(1000..),
            3 * number
        )
    })
}

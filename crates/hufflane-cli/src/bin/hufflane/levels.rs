//! Levels as gzip and zstd spell them: `-9`, `-19`, `-c19`.

use std::ffi::OsString;

use clap::{Arg, Command};
use clap_lex::RawArgs;
use hufflane::Level;

/// The hidden flag that takes such a number.
pub const NUMBERED: &str = "level-number";

/// Every level of gzip and zstd looks for short repeats, so no number stands for `Fast`.
pub fn of_number(digits: &str) -> Result<Level, &'static str> {
    match digits.parse() {
        Ok(0..=6_u8) => Ok(Level::Balanced),
        Ok(7..=15) => Ok(Level::Best),
        _ if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) => {
            Ok(Level::Max)
        }
        _ => Err("expected a number"),
    }
}

/// The command line with each run of digits among the short flags as one long flag. Clap would take
/// `-12` for `-1 -2`.
pub fn spelt_out(command: &Command, words: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let takes_value = |is_it: &dyn Fn(&Arg) -> bool| -> bool {
        let wants_one =
            |flag: &Arg| flag.get_action().takes_values() && !flag.is_require_equals_set();
        command.get_arguments().any(|flag| is_it(flag) && wants_one(flag))
    };
    let words = RawArgs::new(words);
    let (mut cursor, mut spelt) = (words.cursor(), Vec::new());
    // At first, because the first word is the command's own name.
    let mut is_value = true;
    while let Some(word) = words.next(&mut cursor) {
        let was_value = std::mem::take(&mut is_value);
        let Some(mut letters) = word.to_short().filter(|_| !was_value) else {
            spelt.push(word.to_value_os().to_owned());
            if word.is_escape() && !was_value {
                spelt.extend(words.remaining(&mut cursor).map(OsString::from));
            } else if let Some((Ok(name), None)) = word.to_long().filter(|_| !was_value) {
                is_value = takes_value(&|flag| flag.get_long() == Some(name));
            }
            continue;
        };
        let mut is_in_number = false;
        while let Some(letter) = letters.next_flag() {
            let mut flag = OsString::from("-");
            match letter {
                Ok(digit @ '0'..='9') => {
                    if !std::mem::replace(&mut is_in_number, true) {
                        spelt.push(format!("--{NUMBERED}=").into());
                    }
                    spelt.last_mut().expect("the flag is there").push(digit.to_string());
                    continue;
                }
                Ok(letter)
                    if command.get_arguments().any(|flag| flag.get_short() == Some(letter)) =>
                {
                    flag.push(letter.to_string());
                    if takes_value(&|flag| flag.get_short() == Some(letter)) {
                        letters
                            .next_value_os()
                            .map_or_else(|| is_value = true, |rest| flag.push(rest));
                    }
                }
                // Clap knows -h and -V, and names any other in its error.
                Ok(letter) if letter != '-' => flag.push(letter.to_string()),
                _ => flag = word.to_value_os().to_owned(),
            }
            is_in_number = false;
            spelt.push(flag);
        }
    }
    spelt
}

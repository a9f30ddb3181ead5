//! Numbers as a spreadsheet shows them: with a currency sign, or with their thousands set apart.

const CURRENCIES: [char; 12] = ['$', '€', '£', '¥', '₹', '₩', '₽', '₺', '₪', '₴', '₦', '￥'];
/// Where these are written, a comma sets thousands apart.
const POINT_CURRENCIES: [char; 6] = ['$', '£', '¥', '₹', '₩', '￥'];
const GAPS: [char; 6] = [' ', '\u{A0}', '\u{202F}', '\u{2009}', '\'', '’'];

pub(super) struct Amount {
    /// Without the currency and the thousands separators.
    pub plain: String,
    pub currency: Option<char>,
    /// The point or comma that stood between thousands.
    pub thousands: Option<char>,
}

/// Groups have three digits, or in India two before the last.
fn is_grouped(whole: &str, mark: char) -> bool {
    let groups = Vec::from_iter(whole.trim_start_matches(['-', '+']).split(mark));
    let [first, middle @ .., last] = &groups[..] else { return false };
    let have = |len: usize| middle.iter().all(|group| group.len() == len);
    groups.iter().all(|group| group.bytes().all(|byte| byte.is_ascii_digit()))
        && (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && last.len() == 3
        && (have(3) || (mark == ',' && have(2)))
}

impl Amount {
    /// A single point or comma before three digits could start a fraction. It is taken out only if it is
    /// `known` to stand between thousands, or if the currency says so.
    pub fn of(text: &str, known: Option<char>) -> Self {
        let (sign, unsigned) = text.strip_prefix('-').map_or(("", text), |rest| ("-", rest));
        let bare = unsigned.strip_prefix(CURRENCIES).or(unsigned.strip_suffix(CURRENCIES));
        let currency = bare.and_then(|_| text.chars().find(|sign| CURRENCIES.contains(sign)));
        let text = [sign, bare.map_or(unsigned, str::trim)].concat();
        let is_anglo = unsigned.starts_with(POINT_CURRENCIES);
        let sets_apart = |&mark: &char| {
            let decimal = |character: char| matches!(character, '.' | ',') && character != mark;
            let (whole, fraction) = text.split_once(decimal).unwrap_or((&text, ""));
            let is_sure = GAPS.contains(&mark)
                || known == Some(mark)
                || (is_anglo && mark == ',')
                || whole.len() < text.len()
                || whole.matches(mark).count() > 1;
            is_sure && is_grouped(whole, mark) && !fraction.contains(mark)
        };
        let mark = [',', '.'].into_iter().chain(GAPS).find(sets_apart);
        let plain = text.replace(|character| Some(character) == mark, "");
        Self { plain, currency, thousands: mark.filter(|mark| !GAPS.contains(mark)) }
    }
}

//! The words that people put above columns.

pub(super) const SOURCE: &str = "source from src start origin tail fromnodeid";
pub(super) const TARGET: &str = "target to dst dest destination end head tonodeid";
pub(super) const END: &str = "node vertex u v";
pub(super) const NUMBERING: &str = "id edge index no";
pub(crate) const WEIGHT: &str = "weight cost length distance dist value w";
pub(crate) const VERTEX: &str = "vertex node name id label";
pub(crate) const VERTEX_WEIGHT: &str = "weight cost price w";

pub(super) const POINT: &str = "name id label node city point index no";
pub(super) const LATITUDE: &str = "lat latitude";
pub(super) const LONGITUDE: &str = "lon lng long longitude";

pub(crate) const SET: &str = "set sets name subset";
pub(crate) const COST: &str = "cost costs weight price";
pub(crate) const LIST: &str = "elements members items covers";
pub(crate) const ELEMENT: &str = "element member item";
pub(crate) const NEED: &str = "skill skills requirement elements items";
pub(crate) const HOLDER: &str = "employee worker person staff candidate test site facility team";
pub(super) const LEVEL: &str = "level proficiency rating grade experience";
pub(super) const HEIGHT: &str = "alt altitude elevation height";
pub(super) const X: &str = "x easting";
pub(super) const Y: &str = "y northing";
pub(super) const SITE: &str = "site sites facility depot store station warehouse candidate hub supplier \
                               hospital clinic school shelter tower library plant";
pub(super) const PLACE: &str = "place places customer client demand";
/// These are more often covered than chosen, but can be both.
pub(super) const SETTLEMENT: &str = "town village city zip postcode tract district household";
pub(crate) const SITE_COST: &str = "cost costs price rent";
/// What a table says of a site or a place, besides its distances.
pub(crate) const FIGURE: &str = "population pop people demand capacity weight total totals sum average avg \
                                 mean min max minimum maximum nearest lat latitude lon longitude";
pub(super) const DISTANCE: &str =
    "distance dist length km miles metres meters minutes time duration";
pub(crate) const ELEMENT_NAME: &str = "element name id label place town city item";
pub(crate) const ELEMENT_WEIGHT: &str = "weight w population pop people demand";
pub(super) const TOTAL: &str = "total totals sum";

/// Whether a cell is one of the headings in `words`. Case does not matter, nor a unit in brackets, a
/// number, or a last word such as `id`: `Source ID`, `node_2` and `Cost (EUR)` are headings, and
/// `Set A` and `start_time` are not.
pub(crate) fn is_heading(cell: &str, words: &str) -> bool {
    let before_unit = cell.split(['(', '[']).next().unwrap_or_default().to_lowercase();
    let parts: Vec<&str> = before_unit
        .split(|character: char| !character.is_alphabetic())
        .filter(|part| !part.is_empty())
        .collect();
    matches!(parts[..], [word] | [word, "id" | "name" | "node" | "vertex"] if words.split(' ').any(|known| known == word))
}

/// Whether any word of a cell is among `words`, as `lat` is in `start_lat`.
pub(crate) fn mentions(cell: &str, words: &str) -> bool {
    cell.split(|character: char| !character.is_alphabetic()).any(|part| is_heading(part, words))
}

/// Whether a row of this name sums up the others.
pub(crate) fn is_total(name: &str) -> bool {
    is_heading(name.to_lowercase().trim_start_matches("grand "), TOTAL)
}

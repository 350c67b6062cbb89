//! The role that a name suggests.
//!
//! A wrong guess must fall on the safe side. So one word is enough to make a name an obstacle's,
//! while a floor or an annotation must have no other word: a `floor lamp` is no floor.

use super::group::Role;

const BLOCKING: &str =
    "obstacle wall window column pillar hole inaccessible blocked keepout no non not";
/// Doors, in the languages that CAD files are most often drawn in.
const DOOR: &str = "door doorway tür türen tuer tueren porte puerta porta deur deuren dörr dörrar dør \
                    døre dører ovi ovet drzwi dveře dvere kapı ajtó дверь двери двері";
/// The same in scripts that put no spaces between words.
const DOOR_SIGNS: [&str; 4] = ["门", "門", "ドア", "扉"];
/// Beside a word for a door, these name something that blocks: `door frame`, `2-door cabinet`.
const NO_DOORWAY: &str = "frame fram jamb locked closed shut cabinet cupboard wardrobe locker fridge \
                          refrigerator car furniture furn glaz fenster fenêtre ventana finestre окна \
                          wand wände mur muro стены";
const NO_DOORWAY_SIGNS: [&str; 5] = ["窗", "窓", "墙", "壁", "柜"];
/// What CAD blocks of windows are called. They often share a layer with the doors.
const WINDOW: &str = "wind win wdw";
/// Words that say nothing, as in `jps-exits` and `building_outline`.
const FILLERS: &str =
    "a area building floorplan jps layer main map outer plan point position robot site space zone";
/// A name has one of these roles only if all its other words are fillers.
const VOCABULARY: [(Role, &str); 6] = [
    (
        Role::Walkable,
        "walkable walkablearea boundary border outline footprint floor room corridor hall hallway \
         workspace free",
    ),
    (Role::Door, "opening"),
    (
        Role::Skipped,
        "exit opening route journey distribution parameter text txt anntext label note title legend \
         anno annotation dim dimension defpoint",
    ),
    (Role::Obstacle, WINDOW),
    (Role::Start, "start"),
    (Role::Goal, "goal"),
];
/// Parts of a building that a plan shows although they lie above or below the floor.
#[cfg(feature = "maps")]
const OFF_THE_FLOOR: &str = "header lintel beam joist truss rafter roof overhang ceiling clng footer \
                             footing foundation fndn stem slab grid axis axes";

pub(in crate::formats::map) fn role_of(name: &str) -> Option<Role> {
    let name = without_xref(name);
    let mut words = words(name);
    words.retain(|word| !is_in(FILLERS, word));
    let has_any = |list: &str| words.iter().any(|word| is_in(list, word));
    let has_sign = |signs: &[&str]| signs.iter().any(|sign| name.contains(sign));
    if has_any(BLOCKING) {
        return Some(Role::Obstacle);
    }
    if has_any(DOOR) || has_sign(&DOOR_SIGNS) {
        let blocks = has_any(NO_DOORWAY) || has_any(WINDOW) || has_sign(&NO_DOORWAY_SIGNS);
        return Some(if blocks { Role::Obstacle } else { Role::Door });
    }
    // The AIA's layer names put all annotation under ANNO, as in A-ANNO-SYMB.
    if has_any("anno") {
        return Some(Role::Skipped);
    }
    let fits = |list: &str| !words.is_empty() && words.iter().all(|word| is_in(list, word));
    let (role, _) = VOCABULARY.into_iter().find(|(_, list)| fits(list))?;
    Some(role)
}

/// Whether a name such as `Floor 1` numbers a storey, whose layer holds its walls too.
#[cfg(feature = "maps")]
pub(super) fn is_storey(name: &str) -> bool {
    let name = without_xref(name);
    name.contains(|letter: char| letter.is_ascii_digit())
        && words(name).iter().any(|word| word == "floor")
}

/// Whether the name is that of a beam, a footing or the like, which robots pass under or over.
#[cfg(feature = "maps")]
pub(super) fn is_off_the_floor(name: &str) -> bool {
    let words = words(without_xref(name));
    words.iter().any(|word| is_in(OFF_THE_FLOOR, word))
}

/// Whether `name` is an id that an SVG editor made up, such as `rect1611-2`.
#[cfg(feature = "maps")]
pub(in crate::formats::map) fn is_numbered(name: &str) -> bool {
    let stem =
        name.trim_end_matches(|letter: char| letter.is_ascii_digit() || "-_".contains(letter));
    let elements = [
        "path", "rect", "circle", "ellipse", "line", "polyline", "polygon", "g", "use",
    ];
    stem.len() < name.len() && elements.contains(&stem)
}

/// A layer's name without that of the external reference that it came from: `House|A-DOOR` while
/// that is attached, and `House$0$A-DOOR` once it is bound.
pub(super) fn without_xref(name: &str) -> &str {
    name.rsplit(['$', '|']).next().unwrap_or(name)
}

/// The words of a name in lower case. `camelCase` has two.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut previous = ' ';
    for letter in name.chars() {
        if !letter.is_alphabetic() || (previous.is_lowercase() && letter.is_uppercase()) {
            spaced.push(' ');
        }
        if letter.is_alphabetic() {
            spaced.extend(letter.to_lowercase());
        }
        previous = letter;
    }
    spaced.split_whitespace().map(String::from).collect()
}

/// Whether `list` has `word` or its singular.
fn is_in(list: &str, word: &str) -> bool {
    list.split(' ')
        .any(|known| known == word || Some(known) == word.strip_suffix('s'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_door_is_known_under_its_usual_names_only() {
        let doors = [
            "A-DOOR-SWING",
            "Interior Doors",
            "Wall St$0$A-DOOR",
            "TÜREN",
            "Двери",
            "防火门",
        ];
        for name in doors {
            assert_eq!(role_of(name), Some(Role::Door), "{name}");
        }
        for name in ["Doors and windows", "2-door cabinet", "A-DOOR-FRAM", "门窗"] {
            assert_eq!(role_of(name), Some(Role::Obstacle), "{name}");
        }
        for name in ["outdoor", "floor lamp", "Doors|A-EQPM"] {
            assert_eq!(role_of(name), None, "{name}");
        }
    }
}

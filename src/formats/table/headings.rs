//! What the heading of a column says that it holds.

use crate::formats::roster::End;
use crate::formats::text;

/// Words that add nothing to the name of a coordinate or a size.
const QUALIFIERS: [&str; 19] = [
    "pos",
    "position",
    "pose",
    "coord",
    "coordinate",
    "loc",
    "location",
    "point",
    "center",
    "centre",
    "robot",
    "body",
    "footprint",
    "map",
    "utm",
    "m",
    "cm",
    "mm",
    "deg",
];

/// What a table is read for, which decides between columns if it has several of a kind.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Purpose {
    pub end: Option<End>,
    /// Whether the map is in longitude and latitude.
    pub is_in_degrees: bool,
}

/// A way to name two coordinates.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Axes {
    Cartesian,
    Geographic,
    Compass,
}

impl Axes {
    /// The names of the axis to the right, and of the axis upwards.
    fn names(self) -> [&'static [&'static str]; 2] {
        match self {
            Self::Cartesian => [&["x"], &["y"]],
            Self::Geographic => [&["lon", "lng", "long", "longitude"], &["lat", "latitude"]],
            Self::Compass => [
                &["east", "easting", "e", "rechtswert"],
                &["north", "northing", "n", "hochwert"],
            ],
        }
    }

    fn by_preference(purpose: Purpose) -> [Self; 3] {
        if purpose.is_in_degrees {
            [Self::Geographic, Self::Cartesian, Self::Compass]
        } else {
            [Self::Cartesian, Self::Compass, Self::Geographic]
        }
    }
}

/// The columns of the two coordinates, if one heading fits each better than all others do.
pub(super) fn coordinates(cells: &[String], purpose: Purpose) -> Option<(Axes, [usize; 2])> {
    let headings: Vec<Vec<String>> = cells.iter().map(|cell| words(cell)).collect();
    Axes::by_preference(purpose).into_iter().find_map(|axes| {
        let [x, y] = axes
            .names()
            .map(|names| best_column(&headings, names, purpose.end));
        let columns = [x?, y?];
        (x != y).then_some((axes, columns))
    })
}

/// Whether `cells` are a header for the starts or for the goals.
pub(super) fn has_coordinates(cells: &[String]) -> bool {
    [End::Start, End::Goal].into_iter().any(|end| {
        let purpose = Purpose {
            end: Some(end),
            is_in_degrees: false,
        };
        coordinates(cells, purpose).is_some()
    })
}

/// Whether a heading names any coordinate.
pub(super) fn is_coordinate(cell: &str) -> bool {
    let words = words(cell);
    let axes = Axes::by_preference(Purpose::default());
    let mut names = axes.into_iter().flat_map(Axes::names);
    names.any(|names| has_any(&words, names))
}

/// What a column of numbers tells of each robot.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Quantity {
    Radius,
    Heading,
    Speed,
    Acceleration,
    TurnRate,
}

/// A column that gives each robot a value of its own.
#[derive(Debug, Clone, Copy)]
pub(super) struct ValueColumn {
    pub quantity: Quantity,
    pub column: usize,
    /// What its numbers are multiplied by, as for a diameter or an angle in degrees.
    pub factor: f64,
}

/// The columns that are headed as the robots' sizes, headings and limits.
pub(super) fn values(cells: &[String], purpose: Purpose) -> Vec<ValueColumn> {
    const UNITS: [&str; 6] = ["rad", "radians", "degrees", "s", "sec", "per"];
    const LIMIT: [&str; 4] = ["max", "maximum", "top", "limit"];
    let headings: Vec<Vec<String>> = cells.iter().map(|cell| words(cell)).collect();
    let end_words = purpose.end.map_or(&[][..], End::words);
    // A heading needs a word of each of `parts`, and may have `extras` beside them.
    let find = |quantity, parts: &[&[&str]], extras: &[&str]| {
        let known = [&parts.concat(), extras, &UNITS].concat();
        let column = headings.iter().position(|words| {
            parts.iter().all(|names| has_any(words, names)) && is_plain(words, &known)
        })?;
        let is_angle = matches!(quantity, Quantity::Heading | Quantity::TurnRate);
        let in_degrees =
            has_any(&headings[column], &["deg", "degrees"]) || cells[column].contains('°');
        let factor = if is_angle && in_degrees {
            1f64.to_radians()
        } else {
            1.0
        };
        Some(ValueColumn {
            quantity,
            column,
            factor,
        })
    };
    let columns = [
        size(cells),
        find(
            Quantity::Heading,
            &[&["theta", "yaw", "heading"]],
            end_words,
        ),
        find(Quantity::Speed, &[&["speed"]], &LIMIT),
        find(
            Quantity::Acceleration,
            &[&["acceleration", "accel"]],
            &LIMIT,
        ),
        find(
            Quantity::TurnRate,
            &[&["turn", "turning", "yaw"], &["rate"]],
            &LIMIT,
        ),
    ];
    columns.into_iter().flatten().collect()
}

/// The column that names each position's group.
pub(super) fn group(cells: &[String]) -> Option<usize> {
    cells.iter().position(|cell| {
        let words = words(cell);
        has_any(&words, &["group"]) && is_plain(&words, &["group", "name", "id"])
    })
}

/// The column headed as the robots' radius or diameter. A `turning radius` is neither.
fn size(cells: &[String]) -> Option<ValueColumn> {
    let find = |name: &str, factor| {
        let column = cells.iter().position(|cell| {
            let words = words(cell);
            has_any(&words, &[name]) && is_plain(&words, &[name])
        })?;
        Some(ValueColumn {
            quantity: Quantity::Radius,
            column,
            factor,
        })
    };
    // Beside `g` and `b`, `r` is a colour.
    let is_colour = find("g", 1.0).is_some() && find("b", 1.0).is_some();
    find("radius", 1.0)
        .or_else(|| find("r", 1.0).filter(|_| !is_colour))
        .or_else(|| find("diameter", 0.5))
}

/// How well a heading that names an axis suits the purpose, the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    /// `goal_x`, for the goals.
    OwnEnd,
    /// `x`, or `position.x [m]`.
    Plain,
    /// `velocity_x`, or `goal_x` for the starts.
    Other,
}

fn best_column(headings: &[Vec<String>], names: &[&str], end: Option<End>) -> Option<usize> {
    let fit = |words: &[String]| {
        let end_words = end.map_or(&[][..], End::words);
        if !is_plain(words, &[names, end_words].concat()) {
            Fit::Other
        } else if has_any(words, end_words) {
            Fit::OwnEnd
        } else {
            Fit::Plain
        }
    };
    let mut candidates: Vec<(Fit, usize)> = (0..headings.len())
        .filter(|&column| has_any(&headings[column], names))
        .map(|column| (fit(&headings[column]), column))
        .collect();
    candidates.sort_unstable();
    match candidates[..] {
        [(best, _), (next, _), ..] if best == next => None,
        [(_, column), ..] => Some(column),
        [] => None,
    }
}

fn has_any(words: &[String], names: &[&str]) -> bool {
    words.iter().any(|word| names.contains(&word.as_str()))
}

/// Whether each word is one of `names`, or a mere qualifier.
fn is_plain(words: &[String], names: &[&str]) -> bool {
    let is_known = |word: &str| names.contains(&word) || QUALIFIERS.contains(&word);
    words.iter().all(|word| is_known(word))
}

/// The words of a heading, with those taken apart that run together, as in `posx` and `ygoal`.
fn words(heading: &str) -> Vec<String> {
    let mut words = Vec::new();
    for word in text::words(heading) {
        let is_stem = |stem: &str| {
            let mut lists = [&QUALIFIERS, End::Start.words(), End::Goal.words()].into_iter();
            // Short stems would take apart such words as `toy` and `my`.
            stem.len() > 2 && lists.any(|list| list.contains(&stem))
        };
        let split = ["x", "y"].into_iter().find_map(|axis| {
            let stem = word.strip_suffix(axis).or(word.strip_prefix(axis))?;
            is_stem(stem).then(|| [stem.to_owned(), axis.to_owned()])
        });
        match split {
            Some(parts) => words.extend(parts),
            None => words.push(word),
        }
    }
    words
}

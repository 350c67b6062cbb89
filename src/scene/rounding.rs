//! Numbers as messages show them.

use crate::geometry::Point;

/// The significant digits of a length in a message.
const DIGITS: usize = 7;

/// `value` to seven significant digits.
pub(super) fn rounded(value: f64) -> f64 {
    to_digits(value, DIGITS)
}

/// A positive `value` to seven significant digits, and no larger.
pub(super) fn rounded_down(value: f64) -> f64 {
    let nearest = rounded(value);
    if nearest <= value {
        return nearest;
    }
    let last_digit = 10f64.powf(value.log10().floor() + 1.0 - DIGITS as f64);
    rounded(nearest - last_digit)
}

/// `value` with as few digits as still show that it is less than `limit`.
pub(super) fn rounded_below(value: f64, limit: f64) -> f64 {
    let mut shorter = (4..17).map(|digits| to_digits(value, digits));
    shorter.find(|&short| short < limit).unwrap_or(value)
}

/// `point` to seven digits, or to millimetres if it is as far out as a national grid's metres.
pub(super) fn rounded_point(point: Point) -> Point {
    let whole_digits = point.x.abs().max(point.y.abs()).log10().ceil();
    let scale = 10f64.powi((DIGITS as f64 - whole_digits).clamp(3.0, 300.0) as i32);
    let round = |value: f64| to_digits((value * scale).round() / scale, 15);
    Point::new(round(point.x), round(point.y))
}

fn to_digits(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

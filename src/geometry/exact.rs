//! Distance comparisons in integers of any size, for when floating point cannot tell.

use dashu_int::IBig;

use super::point::Point;

/// Whether `p` is strictly closer than `gap` to the segment from `a` to `b`.
#[cold]
pub(super) fn point_near_segment(p: Point, a: Point, b: Point, gap: f64) -> bool {
    let [px, py, ax, ay, bx, by, gap] = on_one_scale([p.x, p.y, a.x, a.y, b.x, b.y, gap]);
    // u runs from a to b, and v from a to p.
    let (ux, uy) = (&bx - &ax, &by - &ay);
    let (vx, vy) = (&px - &ax, &py - &ay);
    let along = &ux * &vx + &uy * &vy;
    let length_squared = ux.sqr() + uy.sqr();
    if along <= IBig::ZERO {
        vx.sqr() + vy.sqr() < gap.sqr()
    } else if along >= IBig::from(length_squared.clone()) {
        (px - bx).sqr() + (py - by).sqr() < gap.sqr()
    } else {
        // The distance to the line is |u × v| / |u|.
        (ux * vy - uy * vx).sqr() < gap.sqr() * length_squared
    }
}

/// The values, all multiplied by one power of two that makes them whole.
fn on_one_scale<const N: usize>(values: [f64; N]) -> [IBig; N] {
    let parts = values.map(|value| {
        let exponent = (value.to_bits() >> 52 & 0x7ff) as usize;
        let fraction = (value.to_bits() & ((1 << 52) - 1)) as i64;
        // A subnormal number has no leading one, and the scale of exponent 1.
        let mantissa = if exponent == 0 {
            fraction << 1
        } else {
            fraction | 1 << 52
        };
        (if value < 0.0 { -mantissa } else { mantissa }, exponent)
    });
    let least = parts
        .iter()
        .filter(|part| part.0 != 0)
        .map(|part| part.1)
        .min()
        .unwrap_or(0);
    parts.map(|(mantissa, exponent)| IBig::from(mantissa) << exponent.saturating_sub(least))
}

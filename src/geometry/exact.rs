//! Distance comparisons in integers of any size, for when floating point cannot tell.

use dashu_int::IBig;

use super::Point;

/// Whether `p` is strictly closer than `gap` to the segment from `a` to `b`.
#[cold]
pub(super) fn point_near_segment(p: Point, a: Point, b: Point, gap: f64) -> bool {
    let [px, py, ax, ay, bx, by, gap] = on_one_scale([p.x, p.y, a.x, a.y, b.x, b.y, gap]);
    let (ux, uy, vx, vy) = (&bx - &ax, &by - &ay, &px - &ax, &py - &ay);
    let (along, length_squared) = (&ux * &vx + &uy * &vy, ux.sqr() + uy.sqr());
    if along <= IBig::ZERO {
        vx.sqr() + vy.sqr() < gap.sqr()
    } else if along >= IBig::from(length_squared.clone()) {
        (px - bx).sqr() + (py - by).sqr() < gap.sqr()
    } else {
        (ux * vy - uy * vx).sqr() < gap.sqr() * length_squared
    }
}

/// The values, all multiplied by one power of two that makes them whole.
fn on_one_scale<const N: usize>(values: [f64; N]) -> [IBig; N] {
    let parts = values.map(|value| {
        let (exponent, fraction) = (
            (value.to_bits() >> 52 & 0x7ff) as usize,
            (value.to_bits() & ((1 << 52) - 1)) as i64,
        );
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

//! Finds the goals that are cheapest for a start, by straight-line distance less price.

use super::cost::PathCost;
use crate::assignment::Picker;
use crate::geometry::{Bounds, BoxTree, Point};

const LEAF_SIZE: usize = 16;

/// The goals in a tree whose nodes bound the prices below them.
#[derive(Clone)]
pub(super) struct GoalTree {
    tree: BoxTree<(Point, usize)>,
    cost: PathCost,
    /// Prices only fall, so an old roof is still a bound. They are renewed now and then.
    roofs: Vec<Roof>,
    searches_until_renewal: usize,
}

/// A flat and a sloping bound on the prices in a box. Where many robots go one way, prices rise that way as
/// fast as distances do, and only the sloping one tells anything.
#[derive(Clone, Copy)]
struct Roof {
    highest: f64,
    /// The sloping plane's height over the middle of the box.
    height: f64,
    slope: Point,
}

impl GoalTree {
    pub fn new(goals: &[Point], cost: PathCost) -> Self {
        Self {
            tree: BoxTree::of_points(goals.iter().copied(), LEAF_SIZE),
            cost,
            roofs: Vec::new(),
            searches_until_renewal: 0,
        }
    }

    /// Offers `picker` the goals that may be among the cheapest, at the `cost` of each given its straight-line distance.
    pub fn offer(
        &mut self,
        start: Point,
        prices: &[f64],
        picker: &mut Picker,
        cost: &impl Fn(usize, f64) -> f64,
    ) {
        if self.searches_until_renewal == 0 {
            let roofs = self.tree.nodes().iter().map(|node| {
                Roof::over(
                    &node.bounds,
                    &self.tree.items()[node.range()],
                    prices,
                    self.cost,
                )
            });
            (self.roofs, self.searches_until_renewal) = (roofs.collect(), 16 + prices.len() / 4);
        }
        self.searches_until_renewal -= 1;
        self.offer_below(0, start, prices, picker, cost);
    }

    fn offer_below(
        &self,
        index: usize,
        start: Point,
        prices: &[f64],
        picker: &mut Picker,
        cost: &impl Fn(usize, f64) -> f64,
    ) {
        let node = &self.tree.nodes()[index];
        if let Some(children) = node.children() {
            let [a, b] = children.map(|child| {
                (
                    self.roofs[child].least_net(&self.tree.nodes()[child].bounds, start, self.cost),
                    child,
                )
            });
            for (least_net, child) in if a.0 <= b.0 { [a, b] } else { [b, a] } {
                if least_net < picker.floor() {
                    self.offer_below(child, start, prices, picker, cost);
                }
            }
            return;
        }
        for &(point, goal) in &self.tree.items()[node.range()] {
            let distance = self.cost.of(start.distance(point));
            if distance - prices[goal] < picker.floor() {
                picker.offer(goal as u32, cost(goal, distance), prices[goal]);
            }
        }
    }
}

impl Roof {
    fn over(bounds: &Bounds, goals: &[(Point, usize)], prices: &[f64], cost: PathCost) -> Self {
        let open = || {
            goals
                .iter()
                .map(|&(point, goal)| (point - bounds.center(), prices[goal]))
                .filter(|(_, price)| price.is_finite())
        };
        let (count, place, price) = open()
            .fold((0.0, Point::default(), 0.0), |sum, (place, price)| {
                (sum.0 + 1.0, sum.1 + place, sum.2 + price)
            });
        // Least squares, with a little ridge for goals in a line. Any slope gives a true bound.
        let ridge = 1e-6 * bounds.size().norm_squared();
        let (mut xx, mut xy, mut yy, mut rise) = (ridge, 0.0, ridge, Point::default());
        for (p, height) in open().map(|(p, height)| (p - place / count, height - price / count)) {
            (xx, xy, yy, rise) = (
                xx + p.x * p.x,
                xy + p.x * p.y,
                yy + p.y * p.y,
                rise + p * height,
            );
        }
        let slope =
            Point::new(yy * rise.x - xy * rise.y, xx * rise.y - xy * rise.x) / (xx * yy - xy * xy);
        let slope = if slope.norm() < 2.0 * cost.steepest_slope() {
            slope
        } else {
            Point::default()
        };
        let top = |slope: Point| {
            open()
                .map(|(place, price)| price - slope.dot(place))
                .fold(f64::NEG_INFINITY, f64::max)
        };
        Self {
            highest: top(Point::default()),
            height: top(slope),
            slope,
        }
    }

    /// A lower bound on distance less price in the box. Distance is convex, so its tangent plane lies below it.
    #[inline]
    fn least_net(&self, bounds: &Bounds, start: Point, cost: PathCost) -> f64 {
        let (away, half) = (bounds.center() - start, bounds.size() / 2.0);
        let (at_center, gradient) = cost.tangent_plane(away);
        let tilt = gradient - self.slope;
        let sloping = at_center - self.height - tilt.x.abs() * half.x - tilt.y.abs() * half.y;
        sloping.max(cost.of(bounds.distance_to(start)) - self.highest)
    }
}

//! Standing robots.

use crate::geometry::predicates::curve_near_point;
use crate::geometry::{Bounds, Contact, Curve, Grid, Point, cell_size};
use crate::motion::Path;

/// Robots that stand still, each under a number of the caller's choice. They can come and go.
#[derive(Debug, Clone)]
pub(crate) struct Crowd {
    grid: Grid<(u32, Point)>,
    gap: f64,
}

impl Crowd {
    /// An empty crowd, indexed to suit robots that will stand at about `places`.
    pub fn new(contact: Contact, places: &[Point]) -> Self {
        let cell = cell_size(
            Bounds::of(places.iter().copied()),
            places.len(),
            4.0 * contact.radius,
        );
        Self {
            grid: Grid::new(cell),
            gap: contact.robot_gap(),
        }
    }

    /// A robot at each of `places`, numbered in order.
    pub fn at(contact: Contact, places: &[Point]) -> Self {
        let mut crowd = Self::new(contact, places);
        places
            .iter()
            .enumerate()
            .for_each(|(id, &point)| crowd.add(id, point));
        crowd
    }

    pub fn add(&mut self, id: usize, point: Point) {
        self.grid.insert(point, point, (id as u32, point));
    }

    pub fn remove(&mut self, id: usize, point: Point) {
        self.grid
            .remove(point, point, |member| member.0 == id as u32);
    }

    /// The robots that another would overlap on its way along `curve`; one may come more than once.
    #[inline]
    pub fn blockers<'a>(&'a self, curve: &'a Curve) -> impl Iterator<Item = (usize, Point)> + 'a {
        self.within(curve, self.gap)
    }

    /// The robots that block `path`, ascending.
    pub fn along(&self, path: &Path) -> Vec<usize> {
        let mut robots = Vec::new();
        path.curves()
            .iter()
            .for_each(|curve| self.blockers(curve).for_each(|(id, _)| robots.push(id)));
        robots.sort_unstable();
        robots.dedup();
        robots
    }

    /// The robots whose centres are closer than `reach` to `curve`; one may come more than once.
    #[inline]
    pub fn within<'a>(
        &'a self,
        curve: &'a Curve,
        reach: f64,
    ) -> impl Iterator<Item = (usize, Point)> + 'a {
        let near = self
            .grid
            .near(curve.from(), curve.to(), reach + curve.bulge());
        near.filter(move |&(_, point)| curve_near_point(curve, point, reach))
            .map(|(id, point)| (id as usize, point))
    }
}

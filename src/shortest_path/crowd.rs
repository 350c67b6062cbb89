//! Standing robots, indexed so that those on a path are found quickly.

use crate::geometry::predicates::curve_near_point;
use crate::geometry::{Bounds, Contact, Curve, Grid, Point, cell_size};
use crate::motion::Path;

/// Robots that stand still, each under a number of the caller's choice. They can come and go.
#[derive(Debug, Clone)]
pub(crate) struct Crowd {
    grid: Grid<(u32, Point)>,
    /// The least distance between two robots' centres.
    gap: f64,
}

impl Crowd {
    /// An empty crowd, indexed to suit robots that will stand at about `places`.
    pub fn new(contact: Contact, places: &[Point]) -> Self {
        // With cells under two robots wide, a query would read many cells for each robot found.
        let bounds = Bounds::of(places.iter().copied());
        let cell = cell_size(bounds, places.len(), 4.0 * contact.radius);
        Self {
            grid: Grid::new(cell),
            gap: contact.robot_gap(),
        }
    }

    /// A robot at each of `places`, numbered in order.
    pub fn at(contact: Contact, places: &[Point]) -> Self {
        let mut crowd = Self::new(contact, places);
        for (id, &point) in places.iter().enumerate() {
            crowd.add(id, point);
        }
        crowd
    }

    pub fn add(&mut self, id: usize, point: Point) {
        self.grid.insert(point, point, (id as u32, point));
    }

    pub fn remove(&mut self, id: usize, point: Point) {
        self.grid
            .remove(point, point, |member| member.0 == id as u32);
    }

    /// The robots that another would overlap on its way along `curve`. One may come twice.
    #[inline]
    pub fn blockers<'a>(&'a self, curve: &'a Curve) -> impl Iterator<Item = (usize, Point)> + 'a {
        self.within(curve, self.gap)
    }

    /// The robots that block `path`, ascending.
    pub fn along(&self, path: &Path) -> Vec<usize> {
        let mut robots = Vec::new();
        for curve in path.curves() {
            robots.extend(self.blockers(curve).map(|(id, _)| id));
        }
        robots.sort_unstable();
        robots.dedup();
        robots
    }

    /// The robots whose centres are closer than `reach` to `curve`. One may come twice.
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

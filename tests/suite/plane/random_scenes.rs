//! Small seeded scenes: in general position, or on a grid where ties and exact contacts are the rule.

use discplan::{Obstacle, Point, Polygon, Scene, Workspace};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::{block, space};

pub struct Dice {
    pub rng: Pcg64Mcg,
    on_grid: bool,
}

impl Dice {
    /// Even seeds give whole coordinates.
    pub fn new(seed: u64) -> Self {
        Self {
            rng: Pcg64Mcg::seed_from_u64(seed),
            on_grid: seed.is_multiple_of(2),
        }
    }

    pub fn number(&mut self, low: f64, high: f64) -> f64 {
        let value = self.rng.random_range(low..=high);
        if self.on_grid { value.round() } else { value }
    }

    pub fn point(&mut self, low: f64, high: f64) -> Point {
        Point::new(self.number(low, high), self.number(low, high))
    }

    fn obstacle(&mut self, side: f64) -> Obstacle {
        let corner = self.point(-1.0, side + 1.0);
        let near = [(); 3].map(|()| corner + self.point(-4.0, 4.0));
        match self.rng.random_range(0..12) {
            0..4 => block(corner.into(), near[0].into()),
            4..7 => Polygon::new([corner, near[0], near[1]]).into(),
            7 => Polygon::new([corner, near[0], near[1], near[2]]).into(),
            8 => Obstacle::Wall(vec![corner, near[0], near[1]]),
            9 => Obstacle::Wall(vec![corner, self.point(0.0, side)]),
            10 => Obstacle::Disc {
                center: corner,
                radius: self.number(1.0, 5.0) / 2.0,
            },
            _ => {
                let (one, size) = (Point::new(1.0, 1.0), self.point(3.0, 7.0));
                Polygon::rectangle(corner, corner + size)
                    .with_hole(Polygon::rectangle(corner + one, corner + size - one).outer)
                    .into()
            }
        }
    }

    pub fn workspace(&mut self, side: f64) -> Workspace {
        loop {
            let boundary = (self.rng.random_range(0..8) > 0)
                .then(|| Polygon::rectangle([0.0, 0.0], [side, side]));
            let obstacles: Vec<_> = (0..self.rng.random_range(1..8))
                .map(|_| self.obstacle(side))
                .collect();
            if let Ok(workspace) = Workspace::new(boundary, obstacles) {
                return workspace;
            }
        }
    }

    /// A scene of up to `robots`. If `separated`, it meets the conditions of the guarantee.
    pub fn scene(&mut self, robots: usize, separated: bool) -> Scene {
        let side = if separated {
            self.number(10.0, 22.0)
        } else {
            self.number(5.0, 12.0)
        };
        let radius = match self.on_grid {
            true => {
                [0.5, 0.5, 1.0, 0.5f64.sqrt(), 0.25, 1.25f64.sqrt()][self.rng.random_range(0..6)]
            }
            false => self.number(0.2, 1.0),
        };
        let workspace = self.workspace(side);
        let space = space(&workspace, radius);
        let mut lists: [Vec<Point>; 2] = Default::default();
        for attempt in 0..12 * robots {
            let (point, own) = (self.point(0.0, 2.0 * side) / 2.0, attempt % 2);
            let is_apart = |list: &[Point], gap: f64| {
                list.iter()
                    .all(|other| other.distance(point) >= gap * radius)
            };
            let fits = match separated {
                true => {
                    space.clearance(point) >= 5f64.sqrt() * radius
                        && lists.iter().all(|list| is_apart(list, 4.0))
                }
                false => space.contains(point) && is_apart(&lists[own], 2.0),
            };
            if fits && lists[own].len() < robots {
                lists[own].push(point);
            }
        }
        let count = lists[0].len().min(lists[1].len());
        Scene::new(
            workspace,
            radius,
            lists[0][..count].to_vec(),
            lists[1][..count].to_vec(),
        )
        .unwrap()
    }
}

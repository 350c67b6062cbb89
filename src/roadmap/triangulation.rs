//! The Delaunay triangulation of numbered points.

use spade::{DelaunayTriangulation, HasPosition, Point2, Triangulation, mitigate_underflow};

use crate::error::{Error, Result};
use crate::geometry::Point;
use crate::graph::Vertex;

pub(super) struct Site {
    pub point: Point,
    pub index: Vertex,
}

impl HasPosition for Site {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        mitigate_underflow(Point2::new(self.point.x, self.point.y))
    }
}

pub(super) fn delaunay(points: &[Point]) -> Result<DelaunayTriangulation<Site>> {
    let sites = points
        .iter()
        .zip(0..)
        .map(|(&point, index)| Site { point, index })
        .collect();
    DelaunayTriangulation::bulk_load(sites).map_err(|cause| Error::invalid("roadmap", cause))
}

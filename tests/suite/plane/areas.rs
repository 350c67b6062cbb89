//! Free-space areas against closed forms and polygonal offsets.

use std::f64::consts::{PI, TAU};

use discplan::{Curve, Obstacle, Point, Polygon, Workspace};
use geo::{Area, BooleanOps, ConvexHull};
use geo_booleanop::boolean::BooleanOp;

use super::random_scenes::Dice;
use super::{assert_close, block, disc, plane, room, space, wall};

#[test]
fn separate_obstacles_take_their_steiner_areas() {
    let triangle = Polygon::new([[20.0, 5.0], [24.0, 5.0], [20.0, 8.0]]).into();
    let workspace = room(
        40.0,
        20.0,
        [
            block([4.0, 4.0], [7.0, 9.0]),
            disc([14.0, 12.0], 2.0),
            triangle,
            wall(&[[30.0, 5.0], [33.0, 9.0]]),
        ],
    );
    let r = 0.75;
    let taken = (15.0 + 16.0 * r)
        + (4.0 * PI + 4.0 * PI * r)
        + (6.0 + 12.0 * r)
        + 10.0 * r
        + 4.0 * PI * r * r;
    assert_close(space(&workspace, r).area(), 38.5 * 18.5 - taken, 1e-12);
    assert_eq!(space(&workspace, r).components()[0].loops().len(), 5);
}

#[test]
fn overlapping_discs_share_a_lens() {
    let lens = 2.0 * 4.0 * (PI / 3.0) - 2.0 * 3f64.sqrt();
    assert_close(
        space(
            &room(
                20.0,
                20.0,
                [disc([9.0, 10.0], 1.0), disc([11.0, 10.0], 1.0)],
            ),
            1.0,
        )
        .area(),
        324.0 - 8.0 * PI + lens,
        1e-12,
    );
}

#[test]
fn an_l_shaped_room_gains_at_its_inner_corner() {
    let l = Polygon::new([
        [0.0, 0.0],
        [10.0, 0.0],
        [10.0, 4.0],
        [4.0, 4.0],
        [4.0, 10.0],
        [0.0, 10.0],
    ]);
    assert_close(
        space(&Workspace::new(Some(l), []).unwrap(), 1.0).area(),
        28.0 + 1.0 - PI / 4.0,
        1e-12,
    );
}

#[test]
fn a_courtyard_in_the_open_plane_is_its_own_component() {
    let building = Polygon::rectangle([0.0, 0.0], [12.0, 12.0])
        .with_hole(Polygon::rectangle([1.0, 1.0], [11.0, 11.0]).outer);
    let space = space(&plane([building.into(), disc([6.0, 6.0], 1.0)]), 1.0);
    let [outside, inside] = space.components() else {
        panic!("two components")
    };
    assert!(outside.is_unbounded() && outside.loops().len() == 1);
    assert_close(inside.area(), 64.0 - 4.0 * PI, 1e-12);
    assert_eq!(
        [[-5.0, 3.0], [2.0, 2.0], [0.5, 6.0]].map(|point| space.component_of(point.into())),
        [Some(0), Some(1), None]
    );
}

#[test]
fn segments_and_arcs_are_free_up_to_contact() {
    let (space, center) = (
        space(&room(10.0, 10.0, [block([4.0, 4.0], [6.0, 6.0])]), 1.0),
        Point::new(6.0, 6.0),
    );
    assert!(space.is_free(&Curve::arc(Point::new(7.0, 6.0), center, PI / 2.0)));
    assert!(!space.is_free(&Curve::arc(Point::new(7.0, 6.0), center, PI / 2.0 + 1e-3)));
    assert!(space.is_free(&Curve::segment(Point::new(1.0, 7.0), Point::new(9.0, 7.0))));
    assert!(!space.is_free(&Curve::segment(
        Point::new(1.0, 7.0),
        Point::new(9.0, 7.0 - 1e-8)
    )));
    assert!(
        !space.contains(Point::new(5.0, 5.0))
            && !space.contains(Point::new(-3.0, 5.0))
            && !space.contains(Point::new(f64::NAN, 2.0))
    );
}

/// Convex polygons round every obstacle and edge, whose corners lie on the offset at `stretch` times its radius.
fn offsets(workspace: &Workspace, radius: f64, sides: u32, stretch: f64) -> Vec<geo::Polygon> {
    let ring = |ring: &[Point]| {
        (0..ring.len())
            .map(|k| (vec![ring[k], ring[(k + 1) % ring.len()]], radius))
            .collect::<Vec<_>>()
    };
    let mut cores = ring(&workspace.boundary().unwrap().outer);
    cores.extend(workspace.obstacles().iter().map(|obstacle| match obstacle {
        Obstacle::Polygon(triangle) => (triangle.outer.clone(), radius),
        Obstacle::Disc {
            center,
            radius: size,
        } => (vec![*center], radius + size),
        _ => unreachable!(),
    }));
    let grown = |(index, (corners, reach)): (usize, (Vec<Point>, f64))| {
        let angles = (0..sides).map(|k| TAU * f64::from(k) / f64::from(sides) + 0.1 * index as f64);
        let points = angles.flat_map(|angle| {
            corners.iter().map(move |p| {
                (
                    p.x + stretch * reach * angle.cos(),
                    p.y + stretch * reach * angle.sin(),
                )
            })
        });
        geo::MultiPoint::from_iter(points).convex_hull()
    };
    cores.into_iter().enumerate().map(grown).collect()
}

fn convex_clutter(seed: u64) -> Workspace {
    let mut dice = Dice::new(seed);
    let obstacle = |k| {
        let corner = dice.point(0.0, 16.0);
        if k < 2 {
            disc(corner.into(), dice.number(1.0, 2.0))
        } else {
            Polygon::new([
                corner,
                corner + dice.point(-4.0, 4.0),
                corner + dice.point(-4.0, 4.0),
            ])
            .into()
        }
    };
    room(16.0, 16.0, (0..12).map(obstacle))
}

#[test]
fn areas_lie_between_those_of_inner_and_outer_polygonal_offsets() {
    for seed in 0..60 {
        let workspace = convex_clutter(seed);
        let [most, least] = [1.0, 1.0 / (PI / 256.0).cos()].map(|stretch| {
            let taken = geo::unary_union(&offsets(&workspace, 0.5, 256, stretch));
            BooleanOps::difference(
                &geo::Rect::new((0.0, 0.0), (16.0, 16.0)).to_polygon(),
                &taken,
            )
            .unsigned_area()
        });
        let area = space(&workspace, 0.5).area();
        assert!(
            least <= area && area <= most && most - least < 0.02,
            "seed {seed}: {area} against {least} to {most}"
        );
    }
}

#[test]
fn a_second_clipper_agrees_on_scenes_in_general_position() {
    for seed in [1, 3, 5] {
        let workspace = convex_clutter(seed);
        let polygon = |ring: Vec<(f64, f64)>| geo_types_06::Polygon::new(ring.into(), Vec::new());
        let mut free = geo_types_06::MultiPolygon(vec![polygon(vec![
            (0.0, 0.0),
            (16.0, 0.0),
            (16.0, 16.0),
            (0.0, 16.0),
        ])]);
        for offset in offsets(&workspace, 0.5, 128, 1.0) {
            free = BooleanOp::difference(
                &free,
                &polygon(offset.exterior().coords().map(|c| c.x_y()).collect()),
            );
        }
        let area = |ring: &geo_types_06::LineString<f64>| {
            ring.lines()
                .map(|line| line.determinant())
                .sum::<f64>()
                .abs()
                / 2.0
        };
        let expected: f64 = free
            .0
            .iter()
            .map(|part| area(part.exterior()) - part.interiors().iter().map(area).sum::<f64>())
            .sum();
        assert_close(space(&workspace, 0.5).area(), expected, 1e-3);
    }
}

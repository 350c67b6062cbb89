//! Shortest paths against closed forms.

use std::f64::consts::PI;

use discplan::shortest_path::TangentGraph;
use discplan::{Budget, Point};
use rayon::prelude::*;

use super::random_scenes::Dice;
use super::{assert_close, block, disc, plane, room, shortest, space, wall};

/// The way round a circle between two points on opposite sides, each `away` from its centre.
pub fn round_a_circle(away: f64, radius: f64) -> f64 {
    2.0 * ((away * away - radius * radius).sqrt() + radius * (radius / away).asin())
}

#[test]
fn round_a_pillar() {
    assert_close(
        shortest(
            &plane([disc([0.0, 0.0], 2.0)]),
            1.0,
            [-7.0, 0.0],
            [7.0, 0.0],
        )
        .unwrap(),
        round_a_circle(7.0, 3.0),
        1e-12,
    );
}

#[test]
fn round_the_tip_of_a_thin_wall_and_over_a_block() {
    let hairpin = shortest(
        &room(10.0, 10.0, [wall(&[[5.0, 0.0], [5.0, 6.0]])]),
        1.0,
        [4.0, 2.0],
        [6.0, 3.0],
    );
    assert_close(hairpin.unwrap(), 7.0 + PI, 1e-12);
    let over = shortest(
        &room(20.0, 10.0, [block([8.0, 0.0], [12.0, 5.0])]),
        1.0,
        [3.0, 5.0],
        [17.0, 5.0],
    );
    assert_close(over.unwrap(), 4.0 + round_a_circle(5.0, 1.0), 1e-12);
}

#[test]
fn a_slalom_between_touching_circles_has_no_straight_part() {
    let workspace = room(
        12.0,
        10.0,
        [
            wall(&[[5.0, 0.0], [5.0, 5.0]]),
            wall(&[[7.0, 10.0], [7.0, 5.0]]),
        ],
    );
    assert_close(
        shortest(&workspace, 1.0, [4.0, 5.0], [8.0, 5.0]).unwrap(),
        2.0 * PI,
        1e-12,
    );
    assert_eq!(
        shortest(&workspace, 1.000_001, [3.0, 5.0], [9.0, 5.0]),
        None
    );
}

#[test]
fn parked_robots_are_passed_at_two_radii_and_can_close_a_corridor() {
    let graph = TangentGraph::new(space(&room(20.0, 8.0, []), 1.0));
    let length = |parked: &[[f64; 2]]| {
        let parked: Vec<Point> = parked.iter().map(|&point| point.into()).collect();
        graph
            .path_among(Point::new(3.0, 4.0), Point::new(17.0, 4.0), &parked)
            .unwrap()
            .map(|path| path.length())
    };
    assert_close(
        length(&[[10.0, 4.0]]).unwrap(),
        round_a_circle(7.0, 2.0),
        1e-12,
    );
    assert_eq!(length(&[[10.0, 2.0], [10.0, 6.0]]), Some(14.0));
    assert_eq!(length(&[[10.0, 2.1], [10.0, 6.0]]), None);
    let error = graph
        .path_among(
            Point::new(3.0, 4.0),
            Point::new(17.0, 4.0),
            &[Point::new(16.0, 4.0)],
        )
        .unwrap_err();
    assert_eq!(error.to_string(), "to: (17, 4) overlaps parked[0]");
}

#[test]
fn a_prepared_map_gives_the_same_answers_to_many_threads() {
    let scene = Dice::new(7).scene(12, true);
    let prepare = || TangentGraph::new(space(scene.workspace(), scene.radius()));
    let (shared, budget) = (prepare(), Budget::new());
    let rows: Vec<_> = scene
        .starts()
        .par_iter()
        .flat_map(|&start| shared.distances(&[start], scene.goals(), &budget).unwrap())
        .collect();
    assert!(rows.len() > 3);
    assert_eq!(
        rows,
        prepare()
            .distances(scene.starts(), scene.goals(), &budget)
            .unwrap()
    );
}

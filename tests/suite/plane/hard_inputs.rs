//! Inputs that break other planners, each with its right answer.

use std::f64::consts::{PI, TAU};

use discplan::{Obstacle, Options, Point, Polygon, Scene, Workspace, plan};

use super::paths::round_a_circle;
use super::{assert_close, block, mapped, plane, room, shortest, space, turned, wall};

/// Checks a 20 by 10 room whose `obstacles` add up to a block from (8, 0) to (12, 5), in many poses.
fn assert_acts_as_the_block(obstacles: Vec<Obstacle>) {
    let workspace = room(20.0, 10.0, obstacles);
    let poses = [0.0, 0.3, 1.0, PI / 4.0, 2.5]
        .into_iter()
        .flat_map(|angle| [(angle, 0.0, 1e-9), (angle, 1e7, 1e-7)]);
    for (angle, shift, share) in poses {
        let map = |point| turned(point, angle) + Point::new(shift, shift);
        let workspace = mapped(&workspace, 1.0, map);
        let length = shortest(
            &workspace,
            1.0,
            map(Point::new(3.0, 5.0)),
            map(Point::new(17.0, 5.0)),
        );
        assert_close(length.unwrap(), 4.0 + round_a_circle(5.0, 1.0), share);
        let space = space(&workspace, 1.0);
        assert_close(
            space.area(),
            18.0 * 8.0 - (6.0 * 4.0 + 4.0 + PI / 2.0),
            share,
        );
        assert_eq!(
            (
                space.components().len(),
                space.components()[0].loops().len()
            ),
            (1, 1),
            "turned by {angle} and moved by {shift}"
        );
    }
}

#[test]
fn nearly_collinear_corners() {
    let top = (0..=200).map(|k| [12.0 - 0.02 * f64::from(k), 5.0]);
    assert_acts_as_the_block(vec![
        Polygon::new([[8.0, 0.0], [12.0, 0.0]].into_iter().chain(top)).into(),
    ]);
}

#[test]
fn repeated_and_nearly_repeated_vertices() {
    let corners = [
        [8.0, 0.0],
        [8.0, 0.0],
        [12.0, 0.0],
        [12.0, 5.0],
        [12.0, 5.0],
        [12.0 - 4e-9, 5.0],
        [8.0 + 1e-7, 5.0],
        [8.0, 5.0],
        [8.0, 5.0 - 1e-13],
    ];
    assert_acts_as_the_block(vec![Polygon::new(corners).into()]);
}

#[test]
fn a_vertex_on_another_obstacles_edge() {
    assert_acts_as_the_block(vec![
        block([8.0, 0.0], [12.0, 5.0]),
        Polygon::new([[9.0, 1.0], [12.0, 2.0], [10.0, 5.0]]).into(),
    ]);
}

#[test]
fn many_small_obstacles_that_share_edges() {
    let corners = (0..80).map(|k| [8.0 + 0.5 * f64::from(k % 8), 0.5 * f64::from(k / 8)]);
    assert_acts_as_the_block(
        corners
            .map(|[x, y]| block([x, y], [x + 0.5, y + 0.5]))
            .collect(),
    );
}

#[test]
fn an_obstacle_across_the_boundary() {
    assert_acts_as_the_block(vec![block([8.0, -30.0], [12.0, 5.0])]);
}

#[test]
fn offsets_that_coincide_exactly() {
    let whole = block([8.0, 0.0], [12.0, 5.0]);
    assert_acts_as_the_block(vec![
        whole.clone(),
        whole,
        block([9.0, 0.0], [12.0, 5.0]),
        wall(&[[8.0, 5.0], [11.0, 5.0]]),
    ]);
}

#[test]
fn a_flat_triangle_turned_by_any_angle_acts_as_a_wall() {
    let flat = room(
        20.0,
        10.0,
        [Polygon::new([[7.0, 4.0], [11.0, 6.0], [5.0, 3.0]]).into()],
    );
    for step in 0..300 {
        let turned = mapped(&flat, 1.0, |point| {
            turned(point, 0.021 * f64::from(step)) + Point::new(1e3, -1e3)
        });
        assert_close(
            space(&turned, 0.5).area(),
            171.0 - 45f64.sqrt() - PI / 4.0,
            1e-9,
        );
    }
}

#[test]
fn edges_shorter_than_the_robot() {
    let teeth = (0..40).map(|k| {
        block(
            [8.0 + 0.1 * f64::from(k), 0.0],
            [8.05 + 0.1 * f64::from(k), 5.0],
        )
    });
    let comb = room(20.0, 10.0, teeth);
    assert_close(
        shortest(&comb, 1.0, [3.0, 5.0], [16.95, 5.0]).unwrap(),
        3.95 + round_a_circle(5.0, 1.0),
        1e-12,
    );
    // Between two corners 0.05 apart the offset dips by two slivers.
    let dip = 0.05 - (0.025 * (1.0 - 0.025f64.powi(2)).sqrt() + 0.025f64.asin());
    assert_close(
        space(&comb, 1.0).area(),
        144.0 - (5.95 * 4.0 + 3.95 + PI / 2.0) + 39.0 * dip,
        1e-12,
    );
}

#[test]
fn obstacles_that_cover_the_whole_boundary() {
    let frame = [
        [-1.0, -1.0, 21.0, 1.0],
        [-1.0, 9.0, 21.0, 11.0],
        [-1.0, 0.0, 1.0, 10.0],
        [19.0, 0.0, 20.0, 10.0],
    ];
    assert_close(
        space(
            &room(20.0, 10.0, frame.map(|[a, b, c, d]| block([a, b], [c, d]))),
            1.0,
        )
        .area(),
        16.0 * 6.0,
        1e-12,
    );
    let buried = space(&room(20.0, 10.0, [block([-1.0, -1.0], [21.0, 11.0])]), 1.0);
    assert!(buried.components().is_empty() && !buried.contains(Point::new(10.0, 5.0)));
}

#[test]
fn a_wall_that_meets_the_boundary_at_both_ends() {
    let workspace = room(20.0, 10.0, [wall(&[[8.0, 0.0], [8.0, 10.0]])]);
    assert_eq!(shortest(&workspace, 1.0, [3.0, 5.0], [17.0, 5.0]), None);
    assert_eq!(
        space(&workspace, 1.0)
            .components()
            .iter()
            .map(|part| part.area())
            .collect::<Vec<_>>(),
        [80.0, 48.0]
    );
}

#[test]
fn a_corridor_of_exactly_two_radii_far_from_the_origin() {
    let map = |point| turned(point, 0.7) + Point::new(691_234.5, 5_334_567.25);
    let corridor = |width: f64| {
        mapped(
            &room(
                60.0,
                4.0,
                [
                    block([5.0, 0.0], [55.0, 1.7]),
                    block([5.0, 1.7 + width], [55.0, 4.0]),
                ],
            ),
            1.0,
            map,
        )
    };
    let (from, to) = (map(Point::new(2.0, 2.0)), map(Point::new(58.0, 2.0)));
    assert_close(shortest(&corridor(0.6), 0.3, from, to).unwrap(), 56.0, 1e-9);
    assert_eq!(shortest(&corridor(0.599_999), 0.3, from, to), None);
    assert_eq!(
        [0.6, 0.599_999].map(|width| space(&corridor(width), 0.3).components().len()),
        [1, 2]
    );
}

#[test]
fn a_start_that_exactly_touches_a_wall() {
    // 0.7 - 0.4 is less than 0.3 in binary.
    let workspace = room(9.0, 9.0, [block([0.0, 0.0], [0.4, 4.0])]);
    let plan = plan(
        &Scene::new(workspace, 0.3, [[0.7, 0.3]], [[0.4, 4.3]]).unwrap(),
        &Options::new(),
    )
    .unwrap();
    assert_close(plan.total_length, 3.7 + 0.3 * PI / 2.0, 1e-9);
}

#[test]
fn a_room_smaller_than_the_robot_or_just_its_size() {
    assert_eq!(space(&room(1.9, 5.0, []), 1.0).area(), 0.0);
    assert!(Scene::new(room(1.9, 5.0, []), 1.0, [[0.95, 2.0]], [[0.95, 3.0]]).is_err());
    let snug = Scene::new(room(2.0, 2.0, []), 1.0, [[1.0, 1.0]], [[1.0, 1.0]]).unwrap();
    assert_eq!(plan(&snug, &Options::new()).unwrap().total_length, 0.0);
}

#[test]
fn a_circle_drawn_with_ten_thousand_edges() {
    let sides = 10_000.0;
    let circle =
        Polygon::new((0..10_000).map(|k| turned(Point::new(2.0, 0.0), TAU * f64::from(k) / sides)));
    let workspace = room(
        20.0,
        20.0,
        mapped(&plane([circle.into()]), 1.0, |point| {
            point + Point::new(10.0, 10.0)
        })
        .obstacles()
        .to_vec(),
    );
    assert_close(
        shortest(&workspace, 0.5, [3.0, 10.0], [17.0, 10.0]).unwrap(),
        round_a_circle(7.0, 2.5),
        1e-7,
    );
    let (area, perimeter) = (
        2.0 * sides * (TAU / sides).sin(),
        4.0 * sides * (PI / sides).sin(),
    );
    assert_close(
        space(&workspace, 0.5).area(),
        361.0 - (area + 0.5 * perimeter + PI / 4.0),
        1e-9,
    );
}

#[test]
fn a_bow_tie_is_two_triangles_and_a_flat_ring_is_a_wall() {
    let bow_tie = room(
        20.0,
        10.0,
        [Polygon::new([[4.0, 2.0], [16.0, 8.0], [16.0, 2.0], [4.0, 8.0]]).into()],
    );
    assert_eq!(
        bow_tie.warnings(),
        ["obstacles[0]: the ring crosses itself at (10, 5); each of its loops is read as inside"]
    );
    let triangles = [4.0, 16.0].map(|x| Polygon::new([[x, 2.0], [10.0, 5.0], [x, 8.0]]).into());
    assert_close(
        space(&bow_tie, 0.5).area(),
        space(&room(20.0, 10.0, triangles), 0.5).area(),
        1e-12,
    );

    let flat = Workspace::new(
        None,
        [Polygon::new([[0.0, 0.0], [0.0, -9.0], [0.0, -50.0]]).into()],
    )
    .unwrap();
    assert_eq!(
        flat.warnings(),
        ["obstacles[0]: the ring has no area, and is read as a wall"]
    );
    assert_close(
        shortest(&flat, 1.0, [-5.0, 0.0], [5.0, 0.0]).unwrap(),
        round_a_circle(5.0, 1.0),
        1e-12,
    );
}

#[test]
fn two_robots_pass_by_way_of_a_long_side_alcove() {
    let workspace = room(
        80.0,
        30.0,
        [
            block([0.0, 2.1], [39.0, 30.0]),
            block([41.1, 2.1], [80.0, 30.0]),
        ],
    );
    let ends = [[2.0, 1.05], [78.0, 1.05]];
    let plan = plan(
        &Scene::new(workspace, 1.0, ends, [ends[1], ends[0]])
            .unwrap()
            .with_labeled(true),
        &Options::new(),
    )
    .unwrap();
    assert_eq!(plan.lower_bound, 152.0);
    assert!(
        plan.total_length < 1.1 * plan.lower_bound,
        "{}",
        plan.total_length
    );
}

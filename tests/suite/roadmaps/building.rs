//! Edges are free, pieces are those of the free space, and graph plans are disc plans.

use std::collections::HashSet;

use discplan::free_space::FreeSpace;
use discplan::generate::{self, Placement, scatter};
use discplan::mapf::{self, Problem, Solution};
use discplan::roadmap::{Layout, Options, Roadmap};
use discplan::shortest_path::TangentGraph;
use discplan::{Budget, Curve, Error, Obstacle, Plan, Point, Polygon, Scene, Workspace};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::{floor, roadmap, turned};

/// Checks every layout against the tangent graph, and returns whether the first start reaches the first goal.
fn is_joined(scene: &Scene) -> bool {
    let tangents = TangentGraph::new(FreeSpace::of(scene));
    let distances = tangents
        .distances(scene.starts(), scene.goals(), &Budget::new())
        .unwrap();
    for &layout in Layout::ALL {
        let roadmap = roadmap(scene, layout);
        let (graph, space) = (roadmap.graph(), tangents.space());
        let at = |vertex: u32| graph.positions().unwrap()[vertex as usize];
        assert!(
            graph
                .edges()
                .all(|(tail, head, _)| space.is_free(&Curve::segment(at(tail), at(head)))),
            "{layout}"
        );
        for (index, &start) in roadmap.starts().iter().enumerate() {
            assert_eq!(
                (at(start), at(roadmap.goals()[index])),
                (scene.starts()[index], scene.goals()[index])
            );
            let lengths = graph.distances_from(start);
            for (&goal, shortest) in roadmap.goals().iter().zip(&distances[index]) {
                assert_eq!(
                    lengths[goal as usize].is_finite(),
                    shortest.is_some(),
                    "{layout}: {scene:?}"
                );
                assert!(lengths[goal as usize] >= shortest.unwrap_or(0.0) - 1e-6);
            }
            let home = space.component_of(at(start));
            for (length, vertex) in lengths
                .iter()
                .zip(0..)
                .filter(|_| index == 0 && home.is_some())
            {
                assert_eq!(
                    length.is_finite(),
                    space.component_of(at(vertex)) == home,
                    "{layout}: {scene:?}"
                );
            }
        }
    }
    distances[0][0].is_some()
}

#[test]
fn a_gap_is_open_from_exactly_two_radii() {
    for angle in [0.0, 0.3, 2.0] {
        for (gap, is_open) in [(2.0, true), (2.001, true), (1.999, false)] {
            let shape =
                |ring: &[[f64; 2]]| Polygon::new(ring.iter().map(|&corner| turned(corner, angle)));
            let block =
                |[x, y]: [f64; 2], [u, v]: [f64; 2]| shape(&[[x, y], [u, y], [u, v], [x, v]]);
            let pillar = |center, radius| Obstacle::Disc {
                center: turned(center, angle),
                radius,
            };
            let side = gap / 2f64.sqrt();
            let barriers: [Vec<Obstacle>; 4] = [
                vec![
                    block([9.0, 0.0], [21.0, 7.3]).into(),
                    block([9.0, 7.3 + gap], [21.0, 20.0]).into(),
                ],
                vec![
                    block([9.0, 0.0], [13.0, 7.0]).into(),
                    block([13.0 + side, 7.0 + side], [19.0, 20.0]).into(),
                ],
                vec![pillar([15.0, 2.0], 5.0), pillar([15.0, 15.0 + gap], 8.0)],
                vec![shape(&[[12.0, 0.0], [17.0, 0.0], [14.0, 20.0 - gap]]).into()],
            ];
            for obstacles in barriers {
                let room =
                    Workspace::new(Some(block([0.0, 0.0], [30.0, 20.0])), obstacles).unwrap();
                let scene = Scene::new(
                    room,
                    1.0,
                    [turned([3.0, 3.0], angle)],
                    [turned([27.0, 17.0], angle)],
                )
                .unwrap();
                assert_eq!(is_joined(&scene), is_open, "{scene:?}");
            }
        }
    }
}

#[test]
fn random_floors_full_of_exact_fits_are_joined_as_their_free_space_is() {
    let mut outcomes = HashSet::new();
    for seed in 0..60 {
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        let obstacle = |_| {
            // Whole coordinates and a diameter of 1 make exact fits common.
            let [x, y, u, v] =
                [0..12, 0..12, 1..4, 1..4].map(|range| f64::from(rng.random_range(range)));
            match rng.random_range(0..4) {
                0 => Obstacle::Disc {
                    center: Point::new(x, y),
                    radius: u / 2.0,
                },
                1 => Obstacle::Wall(vec![
                    Point::new(x, y),
                    Point::new(x + u, y),
                    Point::new(x + 2.0 * u, y + v),
                ]),
                _ => Polygon::rectangle([x, y], [x + u, y + v]).into(),
            }
        };
        let workspace = floor(seed % 3 > 0, (0..16).map(obstacle));
        let space = FreeSpace::new(&workspace, 0.5).unwrap();
        let cells =
            (0..144).map(|cell| Point::new(f64::from(cell % 12) + 0.5, f64::from(cell / 12) + 0.5));
        let cells: Vec<Point> = cells.filter(|&cell| space.contains(cell)).collect();
        let [starts, goals]: [Vec<Point>; 2] =
            [(); 2].map(|()| cells.sample(&mut rng, 6).copied().collect());
        outcomes.insert(is_joined(
            &Scene::new(workspace, 0.5, starts, goals).unwrap(),
        ));
    }
    assert_eq!(outcomes.len(), 2);
}

#[test]
fn a_narrow_shortcut_is_on_the_roadmap_although_there_is_a_way_round() {
    let walls = [[-60.0, 5.7], [6.7, 60.0]]
        .map(|[low, high]| Polygon::rectangle([5.0, low], [7.0, high]).into());
    let scene = Scene::new(floor(false, walls), 0.5, [[2.0, 6.0]], [[10.0, 6.0]]).unwrap();
    for &layout in Layout::ALL {
        let roadmap = roadmap(&scene, layout);
        assert!(
            roadmap.graph().distances_from(roadmap.starts()[0])[roadmap.goals()[0] as usize] < 20.0,
            "{layout}"
        );
    }
}

#[test]
fn a_square_lattice_in_an_empty_room_is_its_cells() {
    let scene = Scene::new(
        floor(true, []),
        0.4,
        Vec::<Point>::new(),
        Vec::<Point>::new(),
    )
    .unwrap();
    let roadmap = Roadmap::new(
        &scene,
        &Options::new(Layout::Square).with_spacing(1.0),
        &Budget::new(),
    )
    .unwrap();
    assert_eq!(
        (roadmap.graph().vertex_count(), roadmap.graph().edge_count()),
        (144, 4 * 12 * 11)
    );
    assert_eq!(
        roadmap.graph().positions().unwrap()[0],
        Point::new(0.5, 0.5)
    );
}

#[test]
fn the_medial_axis_of_a_corridor_is_its_middle_line() {
    let corridor = Workspace::new(Some(Polygon::rectangle([0.0, 0.0], [100.0, 6.0])), []).unwrap();
    let roadmap = roadmap(
        &Scene::new(corridor, 1.0, [[3.0, 3.0]], [[97.0, 3.0]]).unwrap(),
        Layout::MedialAxis,
    );
    let points = roadmap.graph().positions().unwrap();
    assert!((15..45).contains(&points.len()), "{}", points.len());
    assert!(
        points
            .iter()
            .all(|point| !(4.0..96.0).contains(&point.x) || (point.y - 3.0).abs() < 0.02)
    );
}

#[test]
fn sizes_are_bounded() {
    let vast = Workspace::new(Some(Polygon::rectangle([0.0, 0.0], [1e7, 1e7])), []).unwrap();
    let scene = Scene::new(vast, 0.5, [[1.0, 1.0]], [[9e6, 5.0]]).unwrap();
    assert!(roadmap(&scene, Layout::Square).graph().vertex_count() < 110_000);
    for spacing in [1.0, 1e-320, 0.0, -1.0, f64::NAN, f64::INFINITY] {
        for &layout in Layout::ALL {
            let refused = Roadmap::new(
                &scene,
                &Options::new(layout).with_spacing(spacing),
                &Budget::new(),
            );
            assert!(
                matches!(refused, Err(Error::Invalid(input)) if input.place == "spacing"),
                "{layout} {spacing}"
            );
        }
    }
    let nothing = Scene::new(
        floor(false, []),
        1.0,
        Vec::<Point>::new(),
        Vec::<Point>::new(),
    )
    .unwrap();
    assert!(
        Layout::ALL
            .iter()
            .all(|&layout| roadmap(&nothing, layout).graph().vertex_count() == 0)
    );
}

/// Random joint steps are tried, and the graph's validator and the plane's verifier must agree on each.
#[test]
fn a_graph_plan_is_valid_exactly_if_its_disc_plan_is() {
    let mut verdicts = [0; 2];
    for seed in 0..24 {
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        let placement = Placement::new(6).with_spacing(2.1).with_seed(seed);
        let workspace = generate::Layout::clutter()
            .scene(0.5, &placement)
            .unwrap()
            .workspace()
            .clone();
        let scene = scatter(&workspace, 0.5, &placement)
            .unwrap()
            .with_speed(0.3)
            .unwrap();
        let options =
            Options::new(Layout::ALL[seed as usize % 3]).with_spacing(rng.random_range(0.5..1.6));
        let roadmap = Roadmap::new(&scene, &options, &Budget::new()).unwrap();
        let (graph, conflicts) = (
            roadmap.graph(),
            roadmap.problem(&Budget::new()).unwrap().conflicts().clone(),
        );
        let (graph, conflicts) = (
            std::sync::Arc::new(graph.clone()),
            std::sync::Arc::new(conflicts),
        );
        let at = |vertex: u32| graph.positions().unwrap()[vertex as usize];
        let mut paths: Vec<Vec<u32>> = roadmap.starts().iter().map(|&start| vec![start]).collect();
        for _ in 0..100 {
            let mut longer = paths.clone();
            for path in &mut longer {
                let here = path[path.len() - 1];
                path.push(
                    graph
                        .neighbors(here)
                        .choose(&mut rng)
                        .copied()
                        .filter(|_| rng.random_bool(0.6))
                        .unwrap_or(here),
                );
            }
            let ends: Vec<u32> = longer.iter().map(|path| path[path.len() - 1]).collect();
            let goals = ends.iter().map(|&end| at(end));
            let Ok(walk) = Scene::new(workspace.clone(), 0.5, scene.starts().to_vec(), goals)
            else {
                continue;
            };
            let problem = Problem::new(graph.clone(), roadmap.starts().to_vec(), ends).unwrap();
            let solution = Solution::new(longer.clone());
            let is_valid =
                mapf::validate(&problem.with_conflicts(conflicts.clone()), &solution).is_ok();
            let robots = longer.iter().enumerate().map(|(robot, path)| {
                let moves = path
                    .windows(2)
                    .zip(0..)
                    .filter(|(pair, _)| pair[0] != pair[1])
                    .map(|(pair, step)| {
                        discplan::Move::new(
                            100.0 * f64::from(step),
                            100.0 * f64::from(step + 1),
                            Curve::segment(at(pair[0]), at(pair[1])),
                        )
                    });
                discplan::Trajectory::new(robot, robot, moves.collect())
            });
            assert_eq!(
                discplan::verify(&walk, &Plan::new("walk", robots.collect())).is_ok(),
                is_valid,
                "seed {seed}"
            );
            verdicts[usize::from(is_valid)] += 1;
            if is_valid {
                paths = longer;
            }
        }
    }
    assert!(verdicts.iter().all(|&count| count > 20), "{verdicts:?}");
}

#[test]
fn solutions_become_verified_plans_and_strays_are_refused() {
    for (seed, &layout) in (0..9).zip(Layout::ALL.iter().cycle()) {
        let scene = generate::Layout::clutter()
            .scene(0.5, &Placement::new(6).with_seed(seed))
            .unwrap();
        let scene = scene.with_speed(3.7).unwrap();
        let (roadmap, budget) = (roadmap(&scene, layout), Budget::new());
        let first = mapf::Options::default().with_first(true);
        let solution = mapf::solve(&roadmap.problem(&budget).unwrap(), &first, &budget)
            .unwrap()
            .solution;
        let plan = Plan::new("lacam", roadmap.trajectories(&solution).unwrap());
        discplan::verify(&scene, &plan).unwrap();
        assert!((plan.total_length - solution.distance(roadmap.graph())).abs() < 1e-9);
        let mut paths = solution.paths().to_vec();
        paths[2].insert(1, u32::MAX);
        let refused = roadmap.trajectories(&Solution::new(paths));
        assert!(matches!(refused, Err(Error::Invalid(input)) if input.place == "paths[2]"));
    }
}

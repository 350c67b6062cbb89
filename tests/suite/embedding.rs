//! The library inside another program: its types, its errors, and options that are kept.

use std::time::Duration;

use discplan::formats::read_scene;
use discplan::free_space::FreeSpace;
use discplan::{
    Budget, GiveUpReason, Obstacle, Options, Plan, Planner, Polygon, Scene, Solver, Workspace,
    plan, try_plan, verify,
};
use geo::Area;
use serde::{Deserialize, Serialize};

/// Two robots must swap places in a corridor that is too narrow for it.
fn corridor() -> Scene {
    let floor = Workspace::new(Some(Polygon::rectangle([0.0, 0.0], [9.0, 1.5])), []).unwrap();
    let ends = [[1.0, 0.75], [8.0, 0.75]];
    let scene = Scene::new(floor, 0.5, ends, [ends[1], ends[0]]).unwrap();
    scene.with_labeled(true)
}

#[test]
fn code_can_tell_why_the_planner_gave_up() {
    let door = read_scene("data/door.json").unwrap();
    let interrupted = Budget::new();
    interrupted.interrupt();
    for (budget, reason) in [
        (
            Budget::new().with_time_limit(Duration::ZERO),
            GiveUpReason::TimeLimit,
        ),
        (
            Budget::new().with_memory_limit(0),
            GiveUpReason::MemoryLimit,
        ),
        (interrupted, GiveUpReason::Interrupted),
    ] {
        let options = Options::new().with_solver(Solver::SpaceTime);
        let error = plan(&door, &options.with_budget(budget)).unwrap_err();
        assert_eq!(error.give_up_reason(), Some(reason), "{error}");
    }
    let failure = try_plan(&corridor(), &Options::new()).unwrap_err();
    assert_eq!(failure.error.give_up_reason(), Some(GiveUpReason::Stuck));
    assert!(!failure.robots.is_empty() && !failure.places.is_empty());
}

#[test]
fn the_time_limit_of_options_counts_from_each_call() {
    let limit = Duration::from_millis(500);
    let options = Options::new().with_time_limit(limit);
    // With a deadline, a planner that is stuck goes on trying until then.
    let error = plan(&corridor(), &options).unwrap_err();
    assert_eq!(
        error.give_up_reason(),
        Some(GiveUpReason::TimeLimit),
        "{error}"
    );
    let easy = corridor().with_labeled(false);
    assert!(plan(&easy, &options).is_ok() && Planner::new(&easy).plan(&easy, &options).is_ok());
}

#[test]
fn scenes_and_plans_can_be_fields_of_serde_types() -> discplan::Result<()> {
    #[derive(Debug, Serialize, Deserialize)]
    struct Job {
        scene: Scene,
        plan: Plan,
    }
    let scene = read_scene("tests/samples/scene-v1.json")?;
    let job = Job {
        plan: plan(&scene, &Options::new().with_gates(true))?,
        scene,
    };
    let text = serde_json::to_string(&job).unwrap();
    let bytes = postcard::to_stdvec(&job).unwrap();
    let copies: [Job; 2] = [
        serde_json::from_str(&text).unwrap(),
        postcard::from_bytes(&bytes).unwrap(),
    ];
    for copy in copies {
        assert_eq!(
            (&copy.scene, &copy.plan.robots),
            (&job.scene, &job.plan.robots)
        );
        verify(&copy.scene, &copy.plan)?;
    }
    let wrong = r#"{"radius": 1, "starts": [[0, 0], [1, 0]], "goals": [[5, 0], [9, 0]]}"#;
    assert!(
        serde_json::from_str::<Scene>(wrong)
            .unwrap_err()
            .to_string()
            .contains("starts[")
    );
    Ok(())
}

#[test]
fn geo_shapes_go_in_and_come_out() {
    let hole = geo::Rect::new((4.0, 4.0), (6.0, 6.0)).to_polygon();
    let outer = geo::Rect::new((0.0, 0.0), (10.0, 10.0)).to_polygon();
    let floor = geo::Polygon::new(outer.exterior().clone(), vec![hole.exterior().clone()]);
    assert_eq!(geo::Polygon::from(Polygon::from(floor.clone())), floor);
    let shape = geo::Geometry::try_from(Obstacle::from(hole.clone())).unwrap();
    assert_eq!(shape, hole.into());

    let workspace = Workspace::new(Some(floor.into()), []).unwrap();
    let ends = [geo::Point::new(1.0, 1.0), geo::Point::new(9.0, 9.0)];
    let scene = Scene::new(workspace, 0.5, [ends[0]], [ends[1]]).unwrap();
    assert_eq!(geo::Point::from(scene.goals()[0]), ends[1]);
    let space = FreeSpace::of(&scene);
    let mut loops = space.components()[0]
        .loops()
        .iter()
        .map(geo::LineString::from);
    let free = geo::Polygon::new(loops.next().unwrap(), loops.collect());
    assert!((free.unsigned_area() - (81.0 - 8.0 - std::f64::consts::FRAC_PI_4)).abs() < 1e-3);
}

#[cfg(feature = "nalgebra")]
#[test]
fn nalgebra_points_vectors_and_poses_go_in_and_come_out() {
    use discplan::{Point, Pose};
    use nalgebra::{Isometry2, Point2, Vector2};
    let point = Point::new(1.0, 2.0);
    assert_eq!(
        Point::from(Point2::from(point) + Vector2::from(point)),
        point * 2.0
    );
    assert_eq!(Point::from(Vector2::new(1.0, 2.0)), point);
    let pose = Isometry2::from(Pose::from([1.0, 2.0, 90f64.to_radians()]));
    assert!(Point::from(pose * Point2::new(1.0, 0.0)).distance(Point::new(1.0, 3.0)) < 1e-15);
    assert_eq!(Pose::from(pose).heading, Some(90f64.to_radians()));
}

//! Seeded scenes.

use discplan::free_space::FreeSpace;
use discplan::generate::{Layout, Placement, scatter};
use discplan::{Polygon, Workspace};

use super::map;

#[test]
fn families_are_separated_and_repeat_with_their_seed() {
    for layout in [
        Layout::open(),
        Layout::clutter(),
        Layout::transfer(),
        Layout::transfer().with_triangles(40),
    ] {
        for (robots, seed) in [0, 1, 2, 5, 150]
            .into_iter()
            .flat_map(|robots| (0..4).map(move |seed| (robots, seed)))
        {
            let scene = |seed| {
                layout
                    .scene(0.3, &Placement::new(robots).with_seed(seed))
                    .unwrap()
            };
            assert!(scene(seed).starts().len() == robots && scene(seed).separation().holds());
            assert!(scene(seed) == scene(seed) && (robots == 0 || scene(seed) != scene(seed + 1)));
        }
    }
    let scene = Layout::transfer().scene(1.0, &Placement::new(50)).unwrap();
    assert!(
        scene
            .starts()
            .iter()
            .all(|start| scene.goals().iter().all(|goal| start.x < goal.x))
    );
}

#[test]
fn each_start_has_its_goal_in_its_own_component() {
    let rooms = map(
        "POLYGON ((0 0, 40 0, 40 20, 0 20, 0 0)) MULTILINESTRING ((10 0, 10 20), (15 0, 15 20))",
    )
    .workspace;
    let scene = scatter(&rooms, 0.5, &Placement::new(40)).unwrap();
    let space = FreeSpace::of(&scene);
    let components = |points: &[_]| {
        points
            .iter()
            .map(|&point| space.component_of(point).unwrap())
            .collect::<Vec<_>>()
    };
    assert_eq!(components(scene.starts()), components(scene.goals()));
    assert!((0..3).all(|room| components(scene.starts()).contains(&room)));
}

#[test]
fn robots_stand_closer_only_when_they_must() {
    let room = Workspace::new(Some(Polygon::rectangle([0.0, 0.0], [20.0, 20.0])), []).unwrap();
    assert!(
        !scatter(&room, 0.5, &Placement::new(70))
            .unwrap()
            .separation()
            .holds()
    );
    for placement in [Placement::new(70).with_spacing(4.0), Placement::new(1000)] {
        assert!(
            scatter(&room, 0.5, &placement)
                .unwrap_err()
                .to_string()
                .contains("found room for only")
        );
    }
    assert!(
        scatter(&Workspace::new(None, []).unwrap(), 0.5, &Placement::new(70))
            .unwrap()
            .separation()
            .holds()
    );
}

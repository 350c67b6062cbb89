//! Which part of a drawing is the floor.
#![cfg(feature = "maps")]

use discplan::formats::{MapOptions, parse_map};
use discplan::free_space::FreeSpace;
use discplan::generate::{Placement, scatter};
use discplan::render::{Format, Picture};
use discplan::{Point, Result, Scene};

use super::cad::{dxf, svg};
use super::{map, open_at};

fn rectangle(layer: &str, [x0, y0, x1, y1]: [f64; 4]) -> String {
    format!(
        "0 LWPOLYLINE 8 {layer} 70 1 10 {x0} 20 {y0} 10 {x1} 20 {y0} 10 {x1} 20 {y1} 10 {x0} 20 {y1} "
    )
}

fn line(layer: &str, [x0, y0, x1, y1]: [f64; 4]) -> String {
    format!("0 LINE 8 {layer} 10 {x0} 20 {y0} 11 {x1} 21 {y1} ")
}

fn scene(text: &str, start: [f64; 2], goal: [f64; 2]) -> Result<Scene> {
    let mut map = map(text);
    map.radius = Some(0.25);
    map.starts = Some(vec![start.into()]);
    map.goals = Some(vec![goal.into()]);
    map.into_scene()
}

fn is_connected(text: &str, start: [f64; 2], goal: [f64; 2]) -> bool {
    let space = FreeSpace::of(&scene(text, start, goal).unwrap());
    space.component_of(start.into()).unwrap() == space.component_of(goal.into()).unwrap()
}

const ROOM: [f64; 4] = [0.0, 0.0, 20.0, 10.0];

#[test]
fn robots_are_scattered_indoors_and_not_in_cavities() {
    let three_sides = "0 LWPOLYLINE 10 20 20 0 10 20 20 10 10 0 20 10 10 0 20 0 ";
    let with_door = [
        three_sides,
        &line("0", [0.0, 0.0, 9.0, 0.0]),
        &line("0", [10.5, 0.0, 20.0, 0.0]),
    ]
    .concat();
    let partitions = line("0", [6.0, 0.0, 6.0, 10.0]) + &line("0", [13.0, 0.0, 13.0, 10.0]);
    for entities in [
        rectangle("WALL", [-1.5, -1.5, 21.5, 11.5]) + &rectangle("WALL", ROOM),
        three_sides.to_owned() + &line("0", [0.001, 0.0, 20.0, 0.0]),
        with_door + &line("0", [-30.0, -20.0, -29.0, -20.0]),
        rectangle("0", [-6.0, -5.0, 26.0, 15.0]) + &rectangle("0", ROOM) + &partitions,
    ] {
        let table = rectangle("0", [1.0, 3.0, 5.0, 7.0]) + &line("0", [2.0, 4.0, 2.5, 4.0]);
        let workspace = map(&dxf("", &(entities.clone() + &table))).workspace;
        let scene = scatter(&workspace, 0.2, &Placement::new(20)).unwrap();
        let within =
            |[x0, y0, x1, y1]: [f64; 4], p: &Point| x0 < p.x && p.x < x1 && y0 < p.y && p.y < y1;
        for point in scene.starts().iter().chain(scene.goals()) {
            assert!(
                within(ROOM, point) && !within([1.0, 3.0, 5.0, 7.0], point),
                "{point} in {entities}"
            );
        }
    }
}

#[test]
fn the_floor_is_where_the_robots_are() {
    let booth = dxf(
        "",
        &(rectangle("0", ROOM) + &rectangle("booth", [2.0, 2.0, 6.0, 6.0])),
    );
    assert_eq!(
        open_at(&map(&booth), [[3.0, 3.0], [-2.0, 3.0]]),
        [false, false]
    );
    assert!(is_connected(&booth, [3.0, 3.0], [5.0, 5.0]));
    assert!(is_connected(&booth, [-2.0, 3.0], [22.0, 5.0]));
    let error = scene(&booth, [3.0, 3.0], [9.0, 5.0]).unwrap_err();
    assert_eq!(
        error.to_string(),
        r#"starts[0]: (3, 3) is inside layer "booth""#
    );
    let error = scene(&booth, [6.1, 3.0], [9.0, 5.0]).unwrap_err();
    assert!(
        error
            .to_string()
            .contains(r#"is only 0.1 from layer "booth""#),
        "{error}"
    );

    let carpet = svg(r#"<rect width="9" height="9"/>"#);
    assert!(is_connected(&carpet, [1.0, 1.0], [8.0, 8.0]));
    assert!(scene(&carpet, [1.0, 1.0], [-8.0, 8.0]).is_err());
}

#[test]
fn walls_on_a_layer_named_for_the_floor_block() {
    for layer in ["floor", "Floor1"] {
        let file = dxf(
            "",
            &(rectangle(layer, ROOM) + &rectangle(layer, [9.0, -0.1, 10.0, 10.1])),
        );
        assert!(!is_connected(&file, [2.0, 5.0], [18.0, 5.0]), "{layer}");
    }
}

#[test]
fn the_edge_of_a_room_s_colour_does_not_close_its_door() {
    let rooms = r##"<rect width="9" height="9" fill="#ffd"/><rect x="9" width="9" height="9" fill="#dfd"/>
        <path d="M9 3V0H0V9H9V5M9 0H18V9H9" fill="none" stroke="black" stroke-width=".2"/>"##;
    assert!(is_connected(&svg(rooms), [2.0, 2.0], [16.0, 2.0]));
    let cabinet = format!(r##"{rooms}<rect x="7" y="1" width="2" height="6" fill="#ddd"/>"##);
    assert!(!is_connected(&svg(&cabinet), [2.0, 2.0], [16.0, 2.0]));
}

#[test]
fn the_flag_that_the_warning_suggests_opens_the_doors() {
    let entities = [
        rectangle("plan$0$A-WALL", ROOM),
        line("plan$0$A-WALL", [10.0, 0.0, 10.0, 8.0]),
        line("plan$0$A-HEADER", [10.0, 8.0, 10.0, 10.0]),
        line("plan$0$A-DOOR", [10.0, 8.0, 12.0, 8.0]),
    ];
    let file = dxf("", &entities.concat());
    assert!(map(&file).warnings[1].ends_with("--ignore '*A-HEADER'"));
    let opened = parse_map(
        file.as_bytes(),
        &MapOptions::new().with_ignored("*A-HEADER"),
    )
    .unwrap();
    let scene = scatter(&opened.workspace, 0.25, &Placement::new(1)).unwrap();
    assert_eq!(FreeSpace::of(&scene).components().len(), 1);
    let picture = Picture::of_scene(&scene, None)
        .unwrap()
        .with_roles(scene.workspace());
    let picture = String::from_utf8(picture.encode(Format::Svg).unwrap()).unwrap();
    assert!(picture.contains(r#"class="doors""#) && picture.contains(r#"class="skipped""#));
}

#[test]
fn a_polygon_that_sticks_out_of_the_floor_blocks() {
    let map = map("POLYGON ((0 0, 10 0, 10 10, 0 10, 0 0)) POLYGON ((4 -1, 6 -1, 6 8, 4 8, 4 -1))");
    assert_eq!(open_at(&map, [[5.0, 5.0], [5.0, 9.0]]), [false, true]);
}

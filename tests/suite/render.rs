//! Pictures, from the library and from `discplan render`. The viewer's tests need a browser, and
//! are in tests/python.

use discplan::render::{Format, Picture};
use discplan::{Obstacle, Options, Plan, Point, Polygon, Scene, Workspace};

use crate::command::transcript;

/// One robot that rounds a pillar in a room of 24 × 12 units, which is 40 pixels a unit inside a
/// margin of 16.
fn room(origin: Point, unit: f64) -> Scene {
    let at = |x: f64, y: f64| origin + Point::new(x, y) * unit;
    let pillar = Obstacle::Disc {
        center: at(12.0, 5.0),
        radius: 2.0 * unit,
    };
    let workspace = Workspace::new(
        Some(Polygon::rectangle(at(0.0, 0.0), at(24.0, 12.0))),
        [pillar],
    )
    .unwrap();
    Scene::new(workspace, 0.5 * unit, [at(2.0, 6.0)], [at(22.0, 6.0)]).unwrap()
}

fn picture(scene: &Scene) -> Picture {
    Picture::of_scene(
        scene,
        Some(&discplan::plan(scene, &Options::new()).unwrap()),
    )
    .unwrap()
}

/// The attribute `name` of the first element in the SVG group `class`.
fn first_in(svg: &[u8], class: &str, name: &str) -> String {
    let document = roxmltree::Document::parse(std::str::from_utf8(svg).unwrap()).unwrap();
    let group = document
        .descendants()
        .find(|node| node.attribute("class") == Some(class))
        .unwrap();
    group
        .first_element_child()
        .unwrap()
        .attribute(name)
        .unwrap()
        .to_owned()
}

#[test]
fn a_path_has_its_true_arc_at_any_place_and_scale() {
    for (origin, unit) in [
        ([0.0, 0.0], 1.0),
        ([691_000.25, 5_336_000.5], 1.0),
        ([0.0, 0.0], 1e-6),
    ] {
        let svg = picture(&room(origin.into(), unit))
            .encode(Format::Svg)
            .unwrap();
        // The tangents from (2, 6) and (22, 6) to the circle of radius 2.5 about (12, 5).
        assert_eq!(
            first_in(&svg, "paths", "d"),
            "M96 256L480.89 197.15A100 100 0 0 1 511.11 197.15L896 256"
        );
        assert_eq!(first_in(&svg, "starts", "r"), "20");
    }
}

#[cfg(feature = "png")]
#[test]
fn a_png_shows_each_layer_in_its_place() {
    let png = picture(&room(Point::new(691_000.0, 5_336_000.0), 1.0))
        .encode(Format::Png)
        .unwrap();
    let pixmap = resvg::tiny_skia::Pixmap::decode_png(&png).unwrap();
    let color = |x: f64, y: f64| {
        let pixel = pixmap
            .pixel((32.0 + 80.0 * x) as u32, (992.0 - 80.0 * y) as u32)
            .unwrap();
        format!(
            "#{:02x}{:02x}{:02x}",
            pixel.red(),
            pixel.green(),
            pixel.blue()
        )
    };
    let [pillar, rim, free, robot] = [
        color(12.0, 3.1),
        color(12.0, 2.6),
        color(12.0, 2.4),
        color(2.0, 6.3),
    ];
    assert_eq!(
        [pillar, rim, free, robot],
        ["#566176", "#e9edf3", "#fbfcfe", "#3b82f6"]
    );
}

#[test]
fn the_page_shows_a_bound_only_if_it_is_true() {
    let scene = room(Point::new(0.0, 0.0), 1.0);
    let page = |scene: &Scene, plan: &Plan| {
        let picture = Picture::of_scene(scene, Some(plan)).unwrap();
        String::from_utf8(picture.encode(Format::Html).unwrap()).unwrap()
    };
    let mut plan = discplan::plan(&scene, &Options::new()).unwrap();
    let honest = page(&scene, &plan);
    assert!(honest.contains("Near-optimal") && honest.contains(r#","1.000"]"#));

    // At twice the speed this plan is slow, and cannot claim that none is quicker.
    plan.makespan_bound = plan.makespan;
    let forged = page(&scene.clone().with_speed(2.0).unwrap(), &plan);
    assert!(forged.contains("A false claim") && !forged.contains("Near-optimal"));
    assert!(!forged.contains(r#""bound":["#));
}

#[test]
fn a_plan_that_fails_draws_its_picture_with_the_place_marked() {
    let folder = tempfile::tempdir().unwrap();
    // A corridor of 24 units, which is 40 pixels a unit, that is too narrow to pass in.
    let corridor = r#""radius": 0.5, "boundary": [[0, 0], [24, 0], [24, 1.5], [0, 1.5]]"#;
    let swap = r#""starts": [[2, 0.5], [20, 0.75]], "goals": [[20, 0.75], [2, 0.5]]"#;
    let wall = r#""obstacles": [{"wall": [[12, 0], [12, 1.5]]}]"#;
    let one_way = r#""starts": [[20, 0.75], [2, 0.5]], "goals": [[22, 0.75], [14, 0.75]]"#;
    for (rest, code, headline) in [
        (
            format!(r#"{wall}, {swap}, "labeled": true"#),
            1,
            "No solution exists",
        ),
        (format!("{wall}, {one_way}"), 1, "No solution exists"),
        (
            format!(r#"{swap}, "labeled": true"#),
            3,
            "The planner gave up",
        ),
    ] {
        std::fs::write(
            folder.path().join("scene.json"),
            format!("{{{corridor}, {rest}}}"),
        )
        .unwrap();
        let arguments = "plan scene.json --solver carp -o plan.json --picture why.svg";
        assert_eq!(transcript(folder.path(), arguments).0, code);
        assert!(!folder.path().join("plan.json").exists());
        let svg = std::fs::read(folder.path().join("why.svg")).unwrap();
        assert_eq!(first_in(&svg, "marks", "cx"), "96");
        assert!(String::from_utf8(svg).unwrap().contains(headline));
    }
}

#[test]
fn the_command_draws_faulty_plans_and_refuses_foreign_ones() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let write = |name: &str, text: &str| std::fs::write(folder.join(name), text).unwrap();
    write(
        "scene.json",
        r#"{"radius": 1, "starts": [[0, 0]], "goals": [[9, 0]]}"#,
    );
    write(
        "idle.json",
        r#"{"robots": [{"start": 0, "goal": 0, "moves": []}]}"#,
    );
    write(
        "foreign.json",
        r#"{"robots": [{"start": 0, "goal": 4, "moves": []}]}"#,
    );
    assert_eq!(transcript(folder, "plan scene.json -o plan.json").0, 0);

    let (code, svg) = transcript(
        folder,
        "render scene.json plan.json --animate --title <b>&co -o -",
    );
    assert_eq!(code, 0);
    assert!(
        svg.contains("<animateMotion") && svg.contains("&#60;b&#62;&#38;co"),
        "{svg}"
    );

    let (code, text) = transcript(folder, "render scene.json idle.json -o idle.html");
    assert!(code == 0 && text.contains("warning: idle.json"), "{text}");
    assert!(
        std::fs::read_to_string(folder.join("idle.html"))
            .unwrap()
            .contains("Not a valid plan")
    );

    for (args, message) in [
        ("foreign.json -o out.svg", "foreign.json: robots[0].goal"),
        ("-o out.gif", "must end in .svg, .png or .html"),
        ("plan.json --animate -o out.png", "--animate"),
    ] {
        let (code, text) = transcript(folder, &format!("render scene.json {args}"));
        assert!(code == 2 && text.contains(message), "{text}");
    }
}

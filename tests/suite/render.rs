//! Pictures, from the library and from `discplan render`. The viewer's tests need a browser, and are in tests/python.

use discplan::render::{Format, Picture};
use discplan::{Obstacle, Options, Point, Polygon, Scene, Workspace};

use crate::command::transcript;

/// One robot that rounds a pillar in a room of 24 × 12 units, which is 40 pixels a unit inside a margin of 16.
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

//! ROS occupancy maps and MovingAI grids.
#![cfg(feature = "maps")]

use discplan::formats::{Map, MapOptions, UnknownSpace, read_map};
use discplan::free_space::FreeSpace;
use discplan::generate::{Placement, scatter};
use discplan::{Options, Point, Result};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::{Folder, map, open_at};

const YAML: &str = "image: map.img\nresolution: 1\norigin: [0, 0, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n";

fn ros(yaml: &str, image: &[u8]) -> Result<Map> {
    ros_with(yaml, image, &MapOptions::new())
}

fn ros_with(yaml: &str, image: &[u8], options: &MapOptions) -> Result<Map> {
    let folder = Folder::with(&[("map.yaml", yaml)]);
    std::fs::write(folder.path("map.img"), image).unwrap();
    read_map(folder.path("map.yaml"), options)
}

fn pgm(width: usize, shades: &[u8]) -> Vec<u8> {
    [
        format!("P5\n# a comment\n{width} {}\n255\n", shades.len() / width).as_bytes(),
        shades,
    ]
    .concat()
}

#[test]
fn every_cell_of_a_grid_that_is_not_square_keeps_its_side() {
    let mut rng = Pcg64Mcg::seed_from_u64(1);
    for round in 0..200 {
        let (width, height) = (rng.random_range(1..14), rng.random_range(1..9));
        let share = f64::from(round % 9 + 1) / 10.0;
        let row = |_| {
            (0..width)
                .map(|_| if rng.random_bool(share) { '@' } else { '.' })
                .collect()
        };
        let rows: Vec<String> = (0..height).map(row).collect();
        let map = map(&format!(
            "type octile\nheight {height}\nwidth {width}\nmap\n{}",
            rows.join("\n")
        ));
        assert!(map.warnings.is_empty(), "{rows:#?} {:?}", map.warnings);
        let space = FreeSpace::new(&map.workspace, 0.5).unwrap();
        for (row, y) in rows.iter().zip(0..) {
            for (cell, x) in row.chars().zip(0..) {
                assert_eq!(
                    space.contains(Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5)),
                    cell == '.',
                    "{rows:#?}"
                );
            }
        }
    }
}

#[test]
fn a_robot_over_half_a_cell_needs_a_gap_of_two_cells() {
    let parts = |wall: &str, radius| {
        let map = map(&format!(
            "type octile\nheight 7\nwidth 5\nmap\n{0}{wall}\n{0}",
            ".....\n".repeat(3)
        ));
        FreeSpace::new(&map.workspace, radius)
            .unwrap()
            .components()
            .len()
    };
    assert_eq!(
        [
            parts("@@.@@", 0.5),
            parts("@@.@@", 0.51),
            parts("@..@@", 1.0),
            parts("@..@@", 1.01)
        ],
        [1, 2, 1, 2]
    );
}

#[test]
fn shades_are_read_as_nav2_reads_them() {
    let free = |yaml: String| {
        let map = ros(&yaml, &pgm(5, &[0, 40, 204, 205, 254])).unwrap();
        open_at(&map, [0.5, 1.5, 2.5, 3.5, 4.5].map(|x| [x, 0.5])).map(u8::from)
    };
    assert_eq!(free(YAML.into()), [0, 0, 0, 0, 1]);
    assert_eq!(free(YAML.replace("0.196", "0.25")), [0, 0, 1, 1, 1]);
    assert_eq!(
        free(YAML.replace("negate: 0", "negate: true")),
        [1, 1, 0, 0, 0]
    );
    assert_eq!(free(format!("{YAML}mode: scale")), [0, 0, 0, 1, 1]);
    assert_eq!(free(format!("{YAML}mode: Raw")), [1, 0, 0, 0, 0]);

    let mut png = std::io::Cursor::new(Vec::new());
    let pixels = vec![255, 255, 255, 255, 255, 255, 255, 254, 255, 0, 0, 255];
    image::RgbaImage::from_raw(3, 1, pixels)
        .unwrap()
        .write_to(&mut png, image::ImageFormat::Png)
        .unwrap();
    assert_eq!(
        open_at(
            &ros(YAML, png.get_ref()).unwrap(),
            [[0.5, 0.5], [1.5, 0.5], [2.5, 0.5]]
        ),
        [true, false, false]
    );
}

/// For each pixel of the lowest row, 1 if it is free.
fn free_pixels<const N: usize>(map: &Map) -> [u8; N] {
    open_at(map, std::array::from_fn(|x| [x as f64 + 0.5, 0.5])).map(u8::from)
}

#[test]
fn unknown_space_is_what_the_flag_says_and_a_warning_asks_for_it() {
    let image = pgm(4, &[0, 128, 205, 254]);
    let lenient = YAML.replace("0.196", "0.25");
    assert!(ros(&lenient, &image).unwrap().warnings[0].contains("--unknown"));
    assert!(ros(YAML, &image).unwrap().warnings.is_empty());
    for yaml in [YAML, &lenient] {
        for (unknown, free) in [
            (UnknownSpace::Blocked, [0, 0, 0, 1]),
            (UnknownSpace::Free, [0, 1, 1, 1]),
        ] {
            let map = ros_with(yaml, &image, &MapOptions::new().with_unknown(unknown)).unwrap();
            assert!(free_pixels(&map) == free && map.warnings.is_empty());
        }
    }
}

#[test]
fn a_mask_blocks_its_occupied_pixels_in_its_own_frame() {
    let shifted = YAML
        .replace("resolution: 1", "resolution: 2")
        .replace("0, 0, 0", "1, 0, 0");
    for (yaml, shades, free) in [
        (YAML, &[254, 0, 205, 254][..], [1, 0, 1, 0]),
        (&shifted, &[0], [1, 0, 0, 0]),
    ] {
        let folder = Folder::with(&[("mask.yaml", yaml)]);
        std::fs::write(folder.path("map.img"), pgm(shades.len(), shades)).unwrap();
        let options = MapOptions::new().with_keepout(folder.path("mask.yaml"));
        let map = ros_with(YAML, &pgm(4, &[254, 254, 254, 0]), &options).unwrap();
        assert_eq!(free_pixels(&map), free);
        assert!(map.files.contains(&folder.path("map.img")));
    }
}

#[test]
fn despeckling_removes_only_small_obstacles() {
    // The last three black pixels are joined at a corner.
    let upper = [254, 254, 254, 254, 254, 254, 254, 254, 0];
    let lower = [0, 254, 0, 0, 254, 254, 0, 0, 254];
    let image = pgm(9, &[upper, lower].concat());
    let map = ros_with(YAML, &image, &MapOptions::new().with_despeckle(2)).unwrap();
    assert_eq!(free_pixels(&map), [1, 1, 1, 1, 1, 1, 0, 0, 1]);
    assert!(map.warnings[0].contains("removed 2 obstacles"));
}

#[test]
fn a_stale_path_finds_the_image_beside_the_yaml() {
    for path in ["/home/lost/map.img", "../maps/map.img", "C:\\maps\\map.img"] {
        let map = ros(&YAML.replace("map.img", path), &pgm(2, &[0, 254])).unwrap();
        assert_eq!(free_pixels(&map), [0, 1]);
        assert!(map.warnings[0].contains("does not exist"));
    }
}

#[test]
fn a_jpeg_is_read_unless_it_is_cut_short() {
    let shade = |x, _| image::Luma([if x < 8 { 0 } else { 254 }]);
    let mut jpeg = std::io::Cursor::new(Vec::new());
    image::GrayImage::from_fn(16, 64, shade)
        .write_to(&mut jpeg, image::ImageFormat::Jpeg)
        .unwrap();
    let jpeg = jpeg.into_inner();
    assert_eq!(
        free_pixels(&ros(YAML, &jpeg).unwrap()),
        [0, 0, 0, 0, 0, 0, 0, 0, 1, 1]
    );
    let error = ros(YAML, &jpeg[..jpeg.len() - 12]).unwrap_err();
    assert!(error.to_string().contains("cut short"));
}

#[test]
fn a_yaw_that_is_no_number_is_zero() {
    for yaw in ["-nan", "nan", ".nan"] {
        let map = ros(
            &YAML.replace("[0, 0, 0]", &format!("[-1, 10, {yaw}]")),
            &pgm(1, &[0, 254]),
        )
        .unwrap();
        assert_eq!(open_at(&map, [[-0.5, 10.5], [-0.5, 11.5]]), [true, false]);
        assert!(map.warnings[0].contains("is read as 0"));
    }
}

#[test]
fn faults_name_their_key() {
    for (yaml, image, message) in [
        (
            YAML.replace("resolution: 1", "resolution: 0"),
            pgm(1, &[254]),
            "resolution: must be positive",
        ),
        (
            YAML.replace("0, 0, 0", "0, 0"),
            pgm(1, &[254]),
            "origin: expected x, y and yaw",
        ),
        (YAML.replace("negate: 0\n", ""), pgm(1, &[254]), "negate"),
        (YAML.replace("map.img", "lost.pgm"), Vec::new(), "lost.pgm"),
        (
            YAML.replace("[0, 0, 0]", "0 0 0"),
            pgm(1, &[254]),
            "line 3: \"origin: 0 0 0\" cannot be read",
        ),
        (YAML.into(), pgm(1, &[0]), "no pixel is free"),
        (YAML.into(), b"P5 4 4 255 ab".into(), "not a readable"),
        (
            YAML.into(),
            b"P5 60000 60000 255 ".into(),
            "pixels are over the limit",
        ),
    ] {
        let error = ros(&yaml, &image).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn no_plan_comes_within_the_radius_of_a_pixel_that_is_not_free() {
    let (width, height, resolution, origin) = (70, 45, 0.05, Point::new(-3.0, 7.5));
    for (seed, yaw, radius) in [
        (0, 0.0f64, 0.06),
        (1, 0.7, 0.02),
        (2, -2.0, 0.05),
        (3, 3.0, 0.04),
    ] {
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        let shade = |_| {
            [0, 205]
                .get(rng.random_range(0..70))
                .copied()
                .unwrap_or(254)
        };
        let shades: Vec<u8> = (0..width * height).map(shade).collect();
        let yaml = YAML
            .replace("resolution: 1", "resolution: 0.05")
            .replace("0, 0, 0", &format!("-3, 7.5, {yaw}"));
        let workspace = ros(&yaml, &pgm(width, &shades)).unwrap().workspace;
        let scene = scatter(
            &workspace,
            radius,
            &Placement::new(8).with_spacing(4.0).with_seed(seed),
        )
        .unwrap();
        let plan = discplan::plan(&scene, &Options::new()).unwrap();
        let blocked = (0..shades.len()).filter(|&index| shades[index] != 254);
        let middles: Vec<_> = blocked
            .map(|index| {
                (
                    (index % width) as f64 + 0.5,
                    (height - index / width) as f64 - 0.5,
                )
            })
            .collect();
        let curves = plan
            .robots
            .iter()
            .flat_map(|robot| &robot.moves)
            .map(|step| step.curve);
        let gap = |point: Point| {
            let (offset, (sin, cos)) = ((point - origin) / resolution, yaw.sin_cos());
            let (column, row) = (
                offset.x * cos + offset.y * sin,
                offset.y * cos - offset.x * sin,
            );
            let beyond = |distance: f64| (distance.abs() - 0.5).max(0.0);
            middles
                .iter()
                .map(|(x, y)| beyond(column - x).hypot(beyond(row - y)))
                .fold(f64::INFINITY, f64::min)
        };
        let points = curves
            .flat_map(|curve| (0..=400).map(move |step| curve.point_at(f64::from(step) / 400.0)));
        let least = points.map(gap).fold(f64::INFINITY, f64::min) * resolution;
        // Shortest paths graze the pixels, so the map is no more cautious than it must be.
        assert!(
            (least / radius - 1.0).abs() < 1e-8,
            "{least} at radius {radius}"
        );
    }
}

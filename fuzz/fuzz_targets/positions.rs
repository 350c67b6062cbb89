//! A table of starts, and after a form feed one of goals. They are paired, snapped and made a scene.
#![no_main]

use discplan::formats::{MapOptions, parse_map, parse_positions};

const ROOM: &[u8] = b"POLYGON ((0 0, 12 0, 12 8, 0 8, 0 0)) LINESTRING (4 0, 5 4, 6 0)";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut parts = bytes.splitn(2, |&byte| byte == b'\x0c');
    let starts = parts.next().unwrap_or_default();
    let goals = parts.next().unwrap_or(starts);
    let Ok(points) = parse_positions(starts) else { return };
    assert!(points.iter().all(|point| point.x.is_finite() && point.y.is_finite()));

    let folder = tempfile::tempdir().unwrap();
    let [starts_file, goals_file] = ["starts", "goals"].map(|name| folder.path().join(name));
    std::fs::write(&starts_file, starts).unwrap();
    std::fs::write(&goals_file, goals).unwrap();
    let mut map = parse_map(ROOM, &MapOptions::new()).unwrap();
    map.labeled = true;
    if map.read_starts(starts_file).is_ok() && map.read_goals(goals_file).is_ok() {
        map.radius.get_or_insert(0.5);
        map.snap_positions();
        map.into_scene().ok();
    }
});

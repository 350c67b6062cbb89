//! Every map that is one file. What is read must also survive being written as a scene and read again.
#![no_main]

use discplan::formats::{MapOptions, parse_map, parse_scene, write_scene};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let read = match parse_map(bytes, &MapOptions::new()) {
        Err(error) if error.to_string().contains("--level") => parse_map(bytes, &MapOptions::new().with_level(0)),
        read => read,
    };
    let Ok(mut map) = read else { return };
    map.radius.get_or_insert(0.5);
    map.starts.get_or_insert_default();
    map.goals.get_or_insert_default();
    let Ok(scene) = map.into_scene() else { return };
    let mut written = Vec::new();
    write_scene(&mut written, &scene).unwrap();
    assert_eq!(parse_scene(str::from_utf8(&written).unwrap()).unwrap(), scene);
});

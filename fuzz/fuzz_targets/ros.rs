//! A ROS map: the keys of its YAML other than `image`, a line `====`, then its image. The keys and
//! the image of a keep-out mask may follow in the same way. The input's length picks the options.
#![no_main]

use discplan::formats::{MapOptions, UnknownSpace, read_map};

/// Longer than a form feed, since any one byte occurs in images.
const SEPARATOR: &[u8] = b"====\n";

fn split(mut bytes: &[u8]) -> Vec<&[u8]> {
    let mut parts = Vec::new();
    while let Some(end) = bytes.windows(SEPARATOR.len()).position(|window| window == SEPARATOR) {
        parts.push(&bytes[..end]);
        bytes = &bytes[end + SEPARATOR.len()..];
    }
    parts.push(bytes);
    parts
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let folder = tempfile::tempdir().unwrap();
    let mut files = Vec::new();
    for (name, pair) in ["map", "mask"].into_iter().zip(split(bytes).chunks_exact(2)) {
        let file = folder.path().join(name).with_extension("yaml");
        std::fs::write(&file, [format!("image: \"stale/{name}\"\n").as_bytes(), pair[0]].concat()).unwrap();
        std::fs::write(folder.path().join(name), pair[1]).unwrap();
        files.push(file);
    }
    let Some((map, masks)) = files.split_first() else { return };
    let mut options = MapOptions::new().with_despeckle(bytes.len() % 4);
    if let Some(&unknown) = [UnknownSpace::Blocked, UnknownSpace::Free].get(bytes.len() % 3) {
        options = options.with_unknown(unknown);
    }
    for mask in masks {
        options = options.with_keepout(mask);
    }
    read_map(map, &options).ok();
});

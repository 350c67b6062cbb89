//! Scenes, maps and plans in files, and the commands that read and write them.

mod cad;
mod commands;
mod dxf_entities;
mod gis;
mod groups;
mod indoor;
mod json;
mod output;
mod positions;
mod raster;
mod robots;
mod scatter;
mod svg_paint;
mod walls_first;

use std::path::{Path, PathBuf};
use std::process::Command;

use discplan::Point;
use discplan::formats::{Map, MapOptions, parse_map};
use discplan::free_space::FreeSpace;
use tempfile::TempDir;

fn sample(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/samples")
        .join(name)
}

#[track_caller]
fn map(text: &str) -> Map {
    parse_map(text.as_bytes(), &MapOptions::new()).unwrap()
}

#[track_caller]
fn assert_refused(text: &str, message: &str) {
    let error = parse_map(text.as_bytes(), &MapOptions::new())
        .and_then(Map::into_scene)
        .unwrap_err()
        .to_string();
    assert!(
        error.contains(message),
        "{text:.200} gave {error:?}, not {message:?}"
    );
}

/// Whether each point is on the floor, clear of every wall.
fn open_at<const N: usize>(map: &Map, points: [[f64; 2]; N]) -> [bool; N] {
    let space = FreeSpace::new(&map.workspace, 0.001).unwrap();
    points.map(|point| space.contains(Point::from(point)))
}

/// A folder to run commands in.
struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files
            .iter()
            .for_each(|(name, text)| std::fs::write(folder.path(name), text).unwrap());
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn names(&self) -> Vec<String> {
        let entries = self.0.path().read_dir().unwrap();
        let mut names: Vec<_> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// A word that begins with `@` names a sample.
    fn command(&self, args: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_discplan"));
        let words = args
            .split(' ')
            .map(|word| word.strip_prefix('@').map_or_else(|| word.into(), sample));
        command.args(words).current_dir(&self.0);
        command
    }

    /// Standard output, from a command that must succeed.
    #[track_caller]
    fn run(&self, args: &str) -> String {
        let output = self.command(args).output().unwrap();
        assert!(
            output.status.success(),
            "{args}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8(output.stdout).unwrap()
    }

    #[track_caller]
    fn assert_fails(&self, args: &str, code: i32, message: &str) {
        let output = self.command(args).output().unwrap();
        let error = String::from_utf8(output.stderr).unwrap();
        assert!(
            output.status.code() == Some(code) && error.contains(message),
            "{args}: {}, {error}",
            output.status
        );
    }
}

//! Output is written whole or not at all.
#![cfg(unix)]

use std::fs::{self, Permissions};
use std::io::{self, ErrorKind};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::{Command, Stdio};

use discplan::formats::write_atomically;

use super::Folder;

#[test]
fn a_full_disk_leaves_the_earlier_file_and_no_draft() {
    let folder = Folder::with(&[("plan", "earlier")]);
    let result = write_atomically(&folder.path("plan"), |out| {
        out.write_all(&[b'x'; 200_000])?;
        Err(io::Error::from(ErrorKind::StorageFull))
    });
    assert!(result.is_err() && folder.read("plan") == "earlier" && folder.names() == ["plan"]);
}

#[test]
fn links_and_permissions_are_kept() {
    let folder = Folder::with(&[("target", "earlier"), ("ordinary", "")]);
    let mode = |name| {
        fs::metadata(folder.path(name))
            .unwrap()
            .permissions()
            .mode()
            & 0o777
    };
    fs::set_permissions(folder.path("target"), Permissions::from_mode(0o640)).unwrap();
    for (link, target) in [("link", "target"), ("dangling", "new")] {
        symlink(target, folder.path(link)).unwrap();
        write_atomically(&folder.path(link), |out| out.write_all(b"later")).unwrap();
        assert!(folder.path(link).is_symlink() && folder.read(target) == "later");
    }
    assert_eq!((mode("target"), mode("new")), (0o640, mode("ordinary")));
}

#[test]
fn devices_and_pipes_are_written_directly() {
    let folder = Folder::with(&[]);
    assert_eq!(
        folder.run("plan @scene-v1.json -o /dev/stdout"),
        folder.run("plan @scene-v1.json -o -")
    );
    assert!(
        folder
            .run("plan @scene-v1.json -o /dev/null")
            .contains("makespan")
    );
    let (reader, writer) = io::pipe().unwrap();
    drop(reader);
    let output = folder
        .command("generate open --robots 5000")
        .stdout(writer)
        .output()
        .unwrap();
    assert_eq!((output.status.code(), output.stderr.len()), (Some(141), 0));
}

#[test]
fn a_bad_target_is_refused_before_the_input_is_read() {
    let folder = Folder::with(&[("scene", "not read")]);
    folder.assert_fails("plan scene -o lost/plan.json", 2, "lost/plan.json");
    folder.assert_fails("plan scene --picture lost/plan.svg", 2, "lost/plan.svg");
    folder.assert_fails("plan scene -o .", 2, "is a directory");
    folder.assert_fails("plan scene -o ./scene", 2, "already reads or writes");
    folder.assert_fails("mapf --map scene -o scene", 2, "already reads or writes");
    folder.assert_fails("team scene -o scene", 2, "already reads or writes");
    assert_eq!(folder.names(), ["scene"]);
}

#[test]
fn ctrl_c_while_writing_leaves_the_earlier_file_and_no_draft() {
    let folder = Folder::with(&[("out.csv", "earlier")]);
    let mut command = folder.command("plan @scene-v1.json -o out.csv --time-step 2e-6");
    let mut child = command.stderr(Stdio::null()).spawn().unwrap();
    let is_filling =
        |name: &String| fs::metadata(folder.path(name)).is_ok_and(|file| file.len() > 1000);
    while !folder.names().iter().any(is_filling) && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
    Command::new("sh")
        .args(["-c", &format!("kill -INT {}", child.id())])
        .status()
        .unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert!(folder.read("out.csv") == "earlier" && folder.names() == ["out.csv"]);
}

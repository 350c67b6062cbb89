//! Output is written whole or not at all.
#![cfg(unix)]

use std::fs::{self, Permissions};
use std::io::{self, ErrorKind};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, ExitStatus, Stdio};

use discplan::formats::write_atomically;

use super::{Folder, sample};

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
fn no_name_of_an_input_is_taken_for_an_output() {
    let scene = fs::read_to_string(sample("scene-v1.json")).unwrap();
    let folder = Folder::with(&[("scene", &scene)]);
    fs::create_dir(folder.path("sub")).unwrap();
    symlink("scene", folder.path("soft")).unwrap();
    symlink(".", folder.path("here")).unwrap();
    fs::hard_link(folder.path("scene"), folder.path("hard")).unwrap();
    for name in ["soft", "hard", "here/scene", "sub/../scene"] {
        folder.assert_fails(&format!("plan scene -o {name}"), 2, "already reads");
        folder.assert_fails(&format!("convert {name} -o scene"), 2, "already reads");
    }
    let redirected = folder
        .command("plan - -o scene")
        .stdin(fs::File::open(folder.path("scene")).unwrap())
        .output();
    assert_eq!(redirected.unwrap().status.code(), Some(2));
    folder.assert_fails(
        "plan scene -o here/a.svg --format json --picture sub/../a.svg",
        2,
        "already reads or writes",
    );
    assert_eq!(folder.read("scene"), scene);
}

#[test]
#[cfg(feature = "maps")]
fn a_file_that_an_input_refers_to_is_kept() {
    let yaml = fs::read_to_string(sample("maps/room.yaml")).unwrap();
    let folder = Folder::with(&[("map.yaml", &yaml.replace("room.pgm", "room.svg"))]);
    let image = fs::read(sample("maps/room.pgm")).unwrap();
    fs::write(folder.path("room.svg"), &image).unwrap();
    for command in [
        "plan map.yaml --radius 0.3 --robots 2 --picture room.svg",
        "render map.yaml --radius 0.3 -o ./room.svg",
        "distances map.yaml --radius 0.3 --robots 2 -o room.svg",
    ] {
        folder.assert_fails(command, 2, "already reads or writes");
    }
    assert_eq!(fs::read(folder.path("room.svg")).unwrap(), image);
}

#[test]
#[cfg(target_os = "linux")]
fn no_output_is_replaced_unless_all_are_ready() {
    let folder = Folder::with(&[("plan.json", "earlier")]);
    symlink("/dev/full", folder.path("full.svg")).unwrap();
    let command = "plan @scene-v1.json -o plan.json --picture full.svg";
    folder.assert_fails(command, 2, "full.svg");
    assert_eq!(folder.read("plan.json"), "earlier");
    assert_eq!(folder.names(), ["full.svg", "plan.json"]);
}

/// Starts `command`, sends it `signal` once it is filling a file in `folder`, and waits for its end.
fn signal_while_writing(folder: &Folder, mut command: Command, signal: &str) -> ExitStatus {
    let quiet = command.stdout(Stdio::null()).stderr(Stdio::null());
    let mut child = quiet.spawn().unwrap();
    let is_filling =
        |name: &String| fs::metadata(folder.path(name)).is_ok_and(|file| file.len() > 1000);
    while !folder.names().iter().any(is_filling) && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
    Command::new("sh")
        .args(["-c", &format!("kill -{signal} {}", child.id())])
        .status()
        .unwrap();
    child.wait().unwrap()
}

#[test]
fn a_signal_while_writing_leaves_the_earlier_file_and_no_draft() {
    // SIGHUP takes the same way as SIGTERM, but would be ignored if the tests ran under `nohup`.
    for (signal, code) in [("INT", 130), ("TERM", 143)] {
        let folder = Folder::with(&[("out.csv", "earlier")]);
        let command = folder.command("plan @scene-v1.json -o out.csv --time-step 2e-6");
        let status = signal_while_writing(&folder, command, signal);
        let shell_code = status.code().or(status.signal().map(|number| 128 + number));
        assert_eq!(shell_code, Some(code));
        assert!(folder.read("out.csv") == "earlier" && folder.names() == ["out.csv"]);
    }
}

#[test]
fn a_hangup_is_ignored_under_nohup() {
    let folder = Folder::with(&[]);
    let mut command = Command::new("nohup");
    command
        .args([env!("CARGO_BIN_EXE_discplan"), "plan"])
        .arg(sample("scene-v1.json"))
        .args(["--time-step", "1e-4", "-o"])
        .arg(folder.path("out.csv"));
    assert!(signal_while_writing(&folder, command, "HUP").success());
    assert_eq!(folder.names(), ["out.csv"]);
}

//! What a map's reader left out, drawn on the floor.

use super::drawing::{Drawing, Overlay};
use crate::scene::Workspace;

const DOOR: &str = "#0f9d58";
const SKIPPED: &str = "#f29900";

pub(super) fn add(drawing: &mut Drawing, workspace: &Workspace) {
    let Some(legend) = workspace.legend() else {
        return;
    };
    for (class, color, lines) in [
        ("skipped", SKIPPED, &legend.skipped),
        ("doors", DOOR, &legend.doors),
    ] {
        let mut path = drawing.path();
        for line in lines {
            path.polyline(line.iter().copied());
        }
        drawing.overlays.push(Overlay { class, color, path });
    }
}

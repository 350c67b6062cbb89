"""Reading maps and tables, and saving without loss."""

import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import discplan
from discplan import InvalidInputError, Scene

KEYS = "resolution: 1\norigin: [0, 0, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.25\n"


def ros_map(file: Path, row: list[int]) -> Path:
    """A map of one row of pixels. Its image is a PGM under a name that a picture could have."""
    image = file.with_suffix(".png")
    image.write_bytes(f"P5 {len(row)} 1 255\n".encode() + bytes(row))
    file.write_text(f"image: {image.name}\n{KEYS}")
    return file


def test_nothing_made_from_a_file_is_saved_over_it(tmp_path: Path) -> None:
    file = ros_map(tmp_path / "map.yaml", [254] * 6)
    image, table, link = tmp_path / "map.png", tmp_path / "starts.csv", tmp_path / "link.json"
    table.write_text("0.5,0.5")
    link.symlink_to(table)
    before = [path.read_bytes() for path in (file, image, table)]
    scene = Scene.load(file, radius=0.25, starts=table, goals=[(5, 0.5)])
    plan = discplan.plan(scene)
    for save, target in [
        (scene.save, file),
        (plan.save, link),
        (plan.picture().save, image),
        (discplan.roadmap(scene).save, link),
    ]:
        with pytest.raises(InvalidInputError, match="was read"):
            save(target)
    assert before == [path.read_bytes() for path in (file, image, table)]


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_sigterm_waits_for_a_save_and_then_ends_the_process(tmp_path: Path) -> None:
    script = """
import signal, sys
from discplan import _files
with _files.saving(sys.argv[1], ()):
    signal.raise_signal(signal.SIGTERM)
    open(sys.argv[1], "w").close()
"""
    done = subprocess.run([sys.executable, "-c", script, tmp_path / "saved"], check=False)
    assert done.returncode == -signal.SIGTERM
    assert (tmp_path / "saved").exists()


def test_the_flags_of_a_ros_map_are_keywords(tmp_path: Path) -> None:
    file = ros_map(tmp_path / "map.yaml", [254, 0, 254, 254, 205, 205])
    mask = ros_map(tmp_path / "mask.yaml", [254, 254, 254, 0, 254, 254])
    with pytest.warns(UserWarning, match="removed 1 obstacle"):
        scene = Scene.load(file, radius=0.25, starts=[], goals=[], unknown="blocked", keepout=mask, despeckle=1)
    assert scene.free_area() == pytest.approx(2.5 * 0.5)


def test_tables_are_paired_by_name_and_snapped(tmp_path: Path) -> None:
    starts, goals = tmp_path / "starts.csv", tmp_path / "goals.csv"
    starts.write_text("name,x,y\na,0.4,1\nb,1,5")
    goals.write_text("name,x,y\nb,8,5\na,8,1")
    room = [(0, 0), (9, 0), (9, 9), (0, 9)]
    with pytest.warns(UserWarning, match="by their names|snap moved 1 start"):
        scene = Scene(room, radius=0.5, starts=starts, goals=goals, labeled=True, snap=True)
    assert scene.goals.tolist() == [[8, 1], [8, 5]]
    assert scene.starts == pytest.approx(np.array([[0.5, 1], [1, 5]]), abs=1e-5)

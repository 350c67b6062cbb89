"""Differential-drive robots follow a plan in the simulator ir-sim, stall at random, and obey the plan's gates.

    pip install ir-sim
    python examples/drive_in_irsim.py scene.json plan.json [--ignore-gates] [--show]

Each robot has a clock of its own that says where in the plan it is. A stall or a closed gate slows that clock, and a
tracking controller keeps the robot at the clock's setpoint. The scene must have a margin, which covers the tracking
error, and limits on acceleration and turning. docs/tutorial.md makes such a scene from a ROS map.
"""

from __future__ import annotations

import argparse
import json
import math
import random
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import irsim

import discplan

STEP = 0.1  # seconds
STALLS_PER_SECOND = 0.02
STALL_SECONDS = (1.0, 6.0)
PACE_CHANGE = 1.0  # by so much each second, a clock speeds up or slows down
RESERVE = 4.0  # the motors can do so many times what the plan asks, which leaves room for corrections
GAIN_ALONG, GAIN_ACROSS, GAIN_HEADING = 3.0, 12.0, 5.0
ARRIVED = 0.05  # metres from the goal


def wrapped(angle: float) -> float:
    return math.remainder(angle, math.tau)


@dataclass
class Driver:
    """Drives one robot along its track."""

    track: discplan.Track
    braking: float
    clock: float = 0.0
    pace: float = 1.0  # seconds of the plan for each real one
    stalled_until: float = 0.0

    def setpoint(self) -> discplan.Setpoint:
        return self.track.at_time(self.clock)

    def advance(self, limit: float, is_stalled: bool) -> None:
        """Moves the clock on by one step, so slowly that the robot can always stop at `limit`."""
        here = self.setpoint()
        self.pace = min(max(self.pace + (-STEP if is_stalled else STEP) * PACE_CHANGE, 0.0), 1.0)
        latest = math.inf
        if limit < self.track.length:
            safe_speed = math.sqrt(2 * self.braking * max(limit - here.distance, 0.0))
            if here.speed * self.pace > safe_speed:
                self.pace = safe_speed / here.speed
            latest = self.track.at_distance(limit).time
        self.clock = min(self.clock + self.pace * STEP, latest)


def control(pose: list[float], now: discplan.Setpoint, then: discplan.Setpoint) -> list[float]:
    """The speed and turn rate for one step: the setpoint's own, and Kanayama's feedback on the error of the pose."""
    x, y, heading = pose
    speed = (then.distance - now.distance) / STEP
    turn = wrapped((then.heading or 0.0) - (now.heading or 0.0))
    along = math.cos(heading) * (now.x - x) + math.sin(heading) * (now.y - y)
    across = math.cos(heading) * (now.y - y) - math.sin(heading) * (now.x - x)
    # The simulator moves a robot straight through each step, so it should face as it does half way.
    askew = wrapped((now.heading or 0.0) + turn / 2 - heading)
    return [
        speed * math.cos(askew) + GAIN_ALONG * along,
        turn / STEP + GAIN_ACROSS * speed * across + GAIN_HEADING * math.sin(askew),
    ]


def robot_models(scene: dict[str, Any]) -> list[dict[str, Any]]:
    """The radius and the limits of each robot of a scene file. A group's own values win over the scene's."""
    return [{"speed": 1.0} | scene | group for group in scene.get("groups", [scene]) for _ in group["starts"]]


def walls(scene: dict[str, Any]) -> list[list[list[float]]]:
    """The closed outlines of the floor and of the polygons on it."""
    shapes = [scene["boundary"], *scene.get("obstacles", [])]
    polygons = [shape if isinstance(shape, dict) else {"outer": shape} for shape in shapes]
    return [[*ring, ring[0]] for polygon in polygons for ring in [polygon["outer"], *polygon.get("holes", [])]]


def make_world(scene: dict[str, Any], tracks: list[discplan.Track], show: bool) -> Any:
    robots = []
    for model, track in zip(robot_models(scene), tracks, strict=True):
        start, end = track.at_time(0.0), track.at_time(math.inf)
        fastest = [1.5 * model["speed"], 2 * model["turn_rate"]]
        robots.append(
            {
                "kinematics": {"name": "diff"},
                "shape": {"name": "circle", "radius": model["radius"]},
                "state": [start.x, start.y, start.heading or 0.0],
                "goal": [end.x, end.y, end.heading or 0.0],
                "goal_threshold": ARRIVED,
                "vel_min": [-limit for limit in fastest],
                "vel_max": fastest,
                "acce": [RESERVE * model["acceleration"], 2 * model["turn_rate"] / STEP],
            }
        )
    outlines = walls(scene)
    xs, ys = zip(*outlines[0], strict=True)
    size = {"offset": [min(xs), min(ys)], "width": max(xs) - min(xs), "height": max(ys) - min(ys)}
    world = {
        "world": {"step_time": STEP, "collision_mode": "stop", **size},
        "robot": robots,
        "obstacle": [{"shape": {"name": "linestring", "vertices": ring}, "state": [0, 0, 0]} for ring in outlines],
    }
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "world.yaml")
        file.write_text(json.dumps(world))  # JSON is YAML
        return irsim.make(str(file), headless=not show, log_level="ERROR")


@dataclass
class Outcome:
    seconds: float = 0.0
    stalls: int = 0
    arrived: int = 0
    collided: int = 0
    tracking_error: float = 0.0


def drive(plan: discplan.Plan, obey_gates: bool = True, seed: int = 0, show: bool = False) -> Outcome:
    """Runs until all robots have arrived, or until the simulator finds a collision."""
    scene = json.loads(plan.scene.to_json())
    tracks = plan.tracks()
    world = make_world(scene, tracks, show)
    robots = world.robot_list
    drivers = [Driver(track, model["acceleration"]) for track, model in zip(tracks, robot_models(scene), strict=True)]
    keeper = discplan.Gatekeeper(plan)
    dice = random.Random(seed)
    outcome = Outcome()

    while outcome.arrived < len(robots) and not outcome.collided and outcome.seconds < 20 * plan.makespan:
        commands = []
        for index, (driver, robot) in enumerate(zip(drivers, robots, strict=True)):
            if dice.random() < STALLS_PER_SECOND * STEP:
                driver.stalled_until = outcome.seconds + dice.uniform(*STALL_SECONDS)
                outcome.stalls += not robot.arrive_flag
            now, pose = driver.setpoint(), robot.state[:3, 0].tolist()
            outcome.tracking_error = max(outcome.tracking_error, math.dist(pose[:2], (now.x, now.y)))
            keeper.report(index, now.distance)
            driver.advance(keeper.limit(index) if obey_gates else math.inf, outcome.seconds < driver.stalled_until)
            commands.append(control(pose, now, driver.setpoint()))
        world.step(commands, action_id=[robot.id for robot in robots])
        world.render()
        outcome.seconds += STEP
        outcome.collided = sum(robot.collision_flag for robot in robots)
        outcome.arrived = sum(
            robot.arrive_flag and driver.clock >= planned.arrival
            for robot, driver, planned in zip(robots, drivers, plan.robots, strict=True)
        )
    world.end()
    return outcome


def main() -> int:
    parser = argparse.ArgumentParser(description="Drive a plan in ir-sim, with random stalls.")
    parser.add_argument("scene")
    parser.add_argument("plan", help="a plan with gates")
    parser.add_argument("--ignore-gates", action="store_true", help="see what the same stalls do without them")
    parser.add_argument("--seed", type=int, default=0, help="chooses the stalls")
    parser.add_argument("--show", action="store_true", help="watch the run")
    arguments = parser.parse_args()

    scene = discplan.Scene.load(arguments.scene)
    plan = discplan.Plan.load(scene, arguments.plan)
    discplan.verify(scene, plan)
    outcome = drive(plan, not arguments.ignore_gates, arguments.seed, arguments.show)
    print(
        f"after {outcome.seconds:.1f} s (planned: {plan.makespan:.1f} s) and {outcome.stalls} stalls, "
        f"{outcome.arrived} of {len(plan.robots)} robots have arrived and {outcome.collided} have collided; "
        f"none strayed more than {outcome.tracking_error:.3f} m"
    )
    return 0 if outcome.arrived == len(plan.robots) and not outcome.collided else 1


if __name__ == "__main__":
    sys.exit(main())

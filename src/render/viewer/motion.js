// Where robots are in time. Places are in the pixels of the still picture, which the camera maps to the screen.

const drawing = JSON.parse(document.getElementById("drawing").textContent);

/** An arc that turns by fewer radians than this is drawn as chords, since a canvas cannot place its far centre. */
const FLAT_SWEEP = 0.02;
const FLAT_CHORDS = 8;

/** The share of a change that is done at `time`, if it runs from `t0` to `t1` and speeds up evenly by `skew`. */
function progress(time, t0, t1, skew) {
  const share = time >= t1 ? 1 : Math.max(0, (time - t0) / (t1 - t0));
  return share * (1 - skew * (1 - share));
}

/** How many of `items`, which are in order, have a `timeOf` of at most `time`. */
function countUpTo(items, timeOf, time) {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (timeOf(items[middle]) <= time) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A segment or an arc, on which the speed changes evenly from `v0` to `v1`, in the scene's own units. */
class Move {
  constructor([t0, t1, x0, y0, x1, y1, v0, v1, cx, cy, sweep = 0]) {
    Object.assign(this, { t0, t1, x0, y0, x1, y1, v0, v1, cx, cy, sweep });
    this.radius = Math.hypot(x0 - cx, y0 - cy);
    this.angle = Math.atan2(y0 - cy, x0 - cx);
    this.skew = v0 + v1 > 0 ? Math.max(-1, Math.min(1, (v1 - v0) / (v1 + v0))) : 0;
  }

  shareAt(time) {
    return progress(time, this.t0, this.t1, this.skew);
  }

  speedAt(time) {
    return this.v0 + (this.v1 - this.v0) * progress(time, this.t0, this.t1, 0);
  }

  pointAt(share) {
    if (share === 1) return [this.x1, this.y1];
    if (!this.sweep) return [this.x0 + (this.x1 - this.x0) * share, this.y0 + (this.y1 - this.y0) * share];
    const angle = this.angle + this.sweep * share;
    return [this.cx + this.radius * Math.cos(angle), this.cy + this.radius * Math.sin(angle)];
  }

  /** Adds the part between two shares of the move to a canvas path. */
  trace(path, begin, end) {
    if (!this.sweep) return path.lineTo(...this.pointAt(end));
    if (Math.abs(this.sweep) < FLAT_SWEEP) {
      for (let chord = 1; chord <= FLAT_CHORDS; chord++) {
        path.lineTo(...this.pointAt(begin + ((end - begin) * chord) / FLAT_CHORDS));
      }
      return;
    }
    const [from, to] = [begin, end].map((share) => this.angle + this.sweep * share);
    path.arc(this.cx, this.cy, this.radius, from, to, this.sweep < 0);
  }
}

/** A start or a goal. Its heading is null if it has none. */
class Spot {
  constructor([place, radius, color, heading]) {
    Object.assign(this, { place, radius, color, heading });
  }
}

/** A place on a path that a robot may not pass until the robot with the index `leader` opens it. */
class Gate {
  constructor([place, heading, leader, opens]) {
    Object.assign(this, { place, heading, leader, opens });
  }
}

class Robot {
  constructor({ start, goal, moves, gates, ...rest }, index) {
    Object.assign(this, rest, { index, start: new Spot(start), goal: goal && new Spot(goal) });
    this.moves = moves.map((numbers) => new Move(numbers));
    this.gates = gates.map((gate) => new Gate(gate));
    this.color = this.start.color;
    this.radius = this.start.radius;
    this.departure = this.moves[0]?.t0 ?? 0;
  }

  /** How many moves have begun by `time`. */
  begun(time) {
    return countUpTo(this.moves, (move) => move.t0, time);
  }

  positionAt(time) {
    const move = this.moves[this.begun(time) - 1];
    return move ? move.pointAt(move.shareAt(time)) : this.start.place;
  }

  speedAt(time) {
    return this.isMovingAt(time) ? this.moves[this.begun(time) - 1].speedAt(time) : 0;
  }

  /** Its heading on the page, or null if it has no front. */
  headingAt(time) {
    const reached = countUpTo(this.headings, (key) => key[0], time);
    const [last, next] = [this.headings[reached - 1], this.headings[reached]];
    if (!last || !next) return (last ?? next)?.[1] ?? null;
    return last[1] + (next[1] - last[1]) * progress(time, last[0], next[0], next[2]);
  }

  /** Its first gate that is still closed at `time`, if any. */
  closedGateAt(time) {
    return this.gates.find((gate) => gate.opens > time);
  }

  isMovingAt(time) {
    return time < this.moves[this.begun(time) - 1]?.t1;
  }

  hasArrivedAt(time) {
    if (!this.goal || time < this.arrival) return false;
    // In a faulty plan, the last move may end elsewhere.
    const [x, y] = this.positionAt(time);
    return Math.hypot(x - this.goal.place[0], y - this.goal.place[1]) < this.radius / 100;
  }

  /** Adds the way that the robot takes between two times to a canvas path. */
  trace(path, begin, end) {
    if (end <= this.departure || begin >= this.arrival) return;
    path.moveTo(...this.positionAt(begin));
    for (let index = Math.max(0, this.begun(begin) - 1); this.moves[index]?.t0 < end; index++) {
      const move = this.moves[index];
      move.trace(path, move.shareAt(begin), move.shareAt(end));
    }
  }
}

const robots = drawing.robots.map((robot, index) => new Robot(robot, index));
const takenGoals = robots.flatMap((robot) => robot.goal ?? []);
const goals = [...takenGoals, ...drawing.spareGoals.map((goal) => new Spot(goal))];
const largestRadius = robots.reduce((largest, robot) => Math.max(largest, robot.radius), drawing.radius);

/** The scene's own coordinates of a place in the drawing. */
function toWorld([x, y]) {
  const { center, scale, ySign } = drawing.world;
  return [center[0] + (x - drawing.size[0] / 2) / scale, center[1] + (ySign * (y - drawing.size[1] / 2)) / scale];
}


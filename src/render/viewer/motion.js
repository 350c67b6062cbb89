// Where robots are in time. Places are in the pixels of the still picture, which the camera maps to the screen.

const drawing = JSON.parse(document.getElementById("drawing").textContent);

/** A segment, or an arc about (cx, cy), run at constant speed. */
class Move {
  constructor([t0, t1, x0, y0, x1, y1, cx, cy, sweep = 0]) {
    Object.assign(this, { t0, t1, x0, y0, x1, y1, cx, cy, sweep });
    this.radius = Math.hypot(x0 - cx, y0 - cy);
    this.angle = Math.atan2(y0 - cy, x0 - cx);
  }

  shareAt(time) {
    return time >= this.t1 ? 1 : Math.max(0, (time - this.t0) / (this.t1 - this.t0));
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
    const [from, to] = [begin, end].map((share) => this.angle + this.sweep * share);
    path.arc(this.cx, this.cy, this.radius, from, to, this.sweep < 0);
  }
}

class Robot {
  constructor({ name, start, goal, length, moves }, index) {
    Object.assign(this, { name, start, goal, length, index, moves: moves.map((numbers) => new Move(numbers)) });
    this.color = drawing.colors[drawing.paired ? index % drawing.colors.length : 0];
    this.goalColor = drawing.paired ? this.color : drawing.colors[1];
    this.departure = this.moves[0]?.t0 ?? 0;
    this.arrival = this.moves.at(-1)?.t1 ?? 0;
  }

  /** How many moves have begun by `time`. */
  begun(time) {
    let low = 0;
    let high = this.moves.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.moves[middle].t0 <= time) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  positionAt(time) {
    const move = this.moves[this.begun(time) - 1];
    return move ? move.pointAt(move.shareAt(time)) : this.start;
  }

  isMovingAt(time) {
    return time < this.moves[this.begun(time) - 1]?.t1;
  }

  hasArrivedAt(time) {
    if (time < this.arrival) return false;
    // In a faulty plan, the last move may end elsewhere.
    const [x, y] = this.positionAt(time);
    return Math.hypot(x - this.goal[0], y - this.goal[1]) < drawing.radius / 100;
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

/** The scene's own coordinates of a place in the drawing. */
function toWorld([x, y]) {
  const { center, scale, ySign } = drawing.world;
  return [center[0] + (x - drawing.size[0] / 2) / scale, center[1] + (ySign * (y - drawing.size[1] / 2)) / scale];
}


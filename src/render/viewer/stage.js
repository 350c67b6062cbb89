// The two canvases: the map, painted when the view changes, and the swarm above it, painted in every frame.

const TURN = 2 * Math.PI;
/** The least radius on the screen at which a robot is drawn. */
const LEAST_RADIUS = 2.5;
/** The screen pixels between a robot and the ring that marks it. */
const MARK_GAP = 9;
/** The corners of the arrowhead that shows a heading, in radii, for a robot that faces +x. */
const ARROWHEAD = [[0.8, 0], [-0.45, 0.5], [-0.15, 0], [-0.45, -0.5]];
/** In a crowd, names show only once a robot has this radius on the screen. */
const NAMED_RADIUS = 12;

/** Whether there are so many robots that ornaments would be clutter, and slow. */
const isCrowd = robots.length > 200;

const find = (selector) => document.querySelector(selector);

/** The colours of the style sheet, as they are in the present scheme. */
function readTheme() {
  // A canvas cannot take `light-dark()`, so an element resolves each colour for it.
  const probe = document.body.appendChild(document.createElement("i"));
  const names = ["text", "accent", "rule", "floor", "free", "obstacle", "ink", "faint", "bad"];
  const colors = names.map((name) => {
    probe.style.color = `var(--${name})`;
    return [name, getComputedStyle(probe).color];
  });
  probe.remove();
  return Object.fromEntries(colors);
}

/** The context of a canvas: empty, sharp, and measured in CSS pixels. */
function blank(canvas) {
  const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((side) => Math.round(side * devicePixelRatio));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const context = canvas.getContext("2d");
  context.reset();
  context.scale(devicePixelRatio, devicePixelRatio);
  context.lineCap = context.lineJoin = "round";
  return context;
}

/** Draws in the drawing's coordinates, with line widths in screen pixels. */
class Pen {
  constructor(canvas, camera) {
    this.context = blank(canvas);
    this.context.transform(camera.zoom, 0, 0, camera.zoom, camera.x, camera.y);
    this.pixel = 1 / camera.zoom;
    /** The width of a path, in keeping with the size of the robots. */
    this.line = Math.min(2, Math.max(1, (this.radiusOf(drawing) * camera.zoom) / 5));
  }

  /** The radius at which a robot or a goal is drawn. */
  radiusOf({ radius }) {
    return Math.max(radius, LEAST_RADIUS * this.pixel);
  }

  arrowhead([x, y], radius, heading) {
    const [cos, sin] = [Math.cos(heading) * radius, Math.sin(heading) * radius];
    const path = new Path2D();
    for (const [ahead, aside] of ARROWHEAD) path.lineTo(x + ahead * cos - aside * sin, y + ahead * sin + aside * cos);
    return path;
  }

  /** Text of a fixed size on the screen, centred above a place. */
  label([x, y], text, fillStyle) {
    const { context } = this;
    context.save();
    context.transform(this.pixel, 0, 0, this.pixel, x, y);
    Object.assign(context, { fillStyle, globalAlpha: 1, font: "11px system-ui, sans-serif", textAlign: "center" });
    context.fillText(text, 0, -4);
    context.restore();
  }

  fill(path, fillStyle, globalAlpha = 1) {
    Object.assign(this.context, { fillStyle, globalAlpha }).fill(path, "evenodd");
  }

  stroke(path, strokeStyle, width, globalAlpha = 1) {
    Object.assign(this.context, { strokeStyle, globalAlpha, lineWidth: width * this.pixel }).stroke(path);
  }

  circle([x, y], radius) {
    const path = new Path2D();
    path.arc(x, y, radius, 0, TURN);
    return path;
  }
}

const shapes = {
  floor: drawing.floor && new Path2D(drawing.floor),
  freeSpace: new Path2D(drawing.freeSpace ?? ""),
  roadmap: new Path2D(drawing.roadmap),
  solids: drawing.solids.map((solid) => new Path2D(solid)),
  walls: new Path2D(drawing.walls),
  routes: robots.map((robot) => wayOf(robot, 0, Infinity)),
};

/** The path that a robot takes between two times. */
function wayOf(robot, begin, end) {
  const path = new Path2D();
  robot.trace(path, begin, end);
  return path;
}

function paintMap(camera, { theme, layers, selected }) {
  const canvas = find("#map");
  const pen = new Pen(canvas, camera);
  const screen = new Path2D();
  screen.rect(...camera.toDrawing([0, 0]), canvas.clientWidth * pen.pixel, canvas.clientHeight * pen.pixel);
  pen.fill(shapes.floor || screen, layers.freeSpace ? theme.floor : theme.free);
  if (layers.freeSpace) {
    const free = new Path2D(shapes.freeSpace);
    if (drawing.unbounded) free.addPath(screen);
    pen.fill(free, theme.free);
  }
  if (layers.roadmap) pen.stroke(shapes.roadmap, theme.faint, 1, 0.8);
  for (const solid of shapes.solids) {
    pen.fill(solid, theme.obstacle);
    // An outline keeps a thin obstacle in sight, but would show the seams between the rows of a grid.
    if (!drawing.grid) pen.stroke(solid, theme.obstacle, 0.6);
  }
  pen.stroke(shapes.walls, theme.ink, 1.2);
  if (shapes.floor) pen.stroke(shapes.floor, theme.ink, 1);
  const strength = (selected ? 0.4 : 1) * (isCrowd ? 0.3 : 0.55);
  for (const robot of layers.paths ? robots : []) {
    pen.stroke(shapes.routes[robot.index], robot.color, isCrowd ? 1 : pen.line * 0.8, strength);
    if (!isCrowd) pen.fill(pen.circle(robot.start.place, 1.5 * pen.line * pen.pixel), robot.color, strength);
  }
  for (const goal of layers.goals ? goals : []) {
    const { place, color, heading } = goal;
    const ring = pen.circle(place, pen.radiusOf(goal) - (pen.line * pen.pixel) / 2);
    pen.fill(ring, color, 0.12);
    pen.stroke(ring, color, pen.line, selected ? 0.4 : 0.9);
    if (heading !== null) pen.fill(pen.arrowhead(place, pen.radiusOf(goal), heading), color, 0.5);
  }
}

function paintSwarm(camera, { theme, layers, selected, time, speed }) {
  const pen = new Pen(find("#swarm"), camera);
  const strength = selected ? 0.55 : 1;
  if (layers.paths && time < drawing.duration && !isCrowd) {
    // The floor that a robot swept in the last moments fades behind it, and so shows its direction and speed.
    for (const seconds of robots.length > 50 ? [0.4] : [0.2, 0.4, 0.6]) {
      for (const robot of robots) {
        const width = (2 * pen.radiusOf(robot)) / pen.pixel;
        pen.stroke(wayOf(robot, time - speed * seconds, time), robot.color, width, strength / 8);
      }
    }
  }
  for (const robot of layers.margins ? robots : []) {
    pen.fill(pen.circle(robot.positionAt(time), robot.radius + drawing.margin), robot.color, 0.3 * strength);
  }
  for (const robot of robots) paintRobot(pen, robot, time, strength);
  for (const mark of drawing.marks) {
    const ring = pen.circle(mark, pen.radiusOf({ radius: largestRadius }) + MARK_GAP * pen.pixel);
    pen.fill(ring, theme.bad, 0.12);
    pen.stroke(ring, theme.bad, 3);
  }
  if (selected) paintSelected(pen, selected, time, theme);
  for (const robot of layers.names ? robots : []) {
    if (robot.name === null || (isCrowd && robot.radius * camera.zoom < NAMED_RADIUS)) continue;
    const [x, y] = robot.positionAt(time);
    pen.label([x, y - pen.radiusOf(robot) - drawing.margin], robot.name, theme.text);
  }
}

function paintRobot(pen, robot, time, globalAlpha) {
  const place = robot.positionAt(time);
  // The context's own path is much quicker than a new one for each of thousands of robots.
  const context = Object.assign(pen.context, { fillStyle: robot.color, globalAlpha });
  context.beginPath();
  context.arc(...place, pen.radiusOf(robot), 0, TURN);
  context.fill();
  const heading = robot.headingAt(time);
  if (heading !== null) pen.fill(pen.arrowhead(place, pen.radiusOf(robot), heading), "#fff", globalAlpha);
}

function paintSelected(pen, selected, time, theme) {
  const { color, index } = selected;
  pen.stroke(shapes.routes[index], color, 2, 0.7);
  pen.stroke(wayOf(selected, 0, time), color, 3.5);
  const radius = pen.radiusOf(selected);
  pen.fill(pen.circle(selected.start.place, Math.min(radius, 4 * pen.pixel)), color);
  if (drawing.paired && selected.goal) pen.stroke(pen.circle(selected.goal.place, radius), color, 2);
  paintGates(pen, selected, time, theme);
  paintRobot(pen, selected, time, 1);
  pen.stroke(pen.circle(selected.positionAt(time), radius + 4 * pen.pixel), theme.text, 1.5);
}

/** A bar across the path at each gate, and a line from the first closed one to the robot that will open it. */
function paintGates(pen, robot, time, theme) {
  const reach = pen.radiusOf(robot) + 2 * pen.pixel;
  const [open, closed] = [new Path2D(), new Path2D()];
  for (const { place: [x, y], heading, opens } of robot.gates) {
    const [dx, dy] = [-Math.sin(heading) * reach, Math.cos(heading) * reach];
    const bars = opens > time ? closed : open;
    bars.moveTo(x - dx, y - dy);
    bars.lineTo(x + dx, y + dy);
  }
  pen.stroke(open, theme.faint, 1.5);
  pen.stroke(closed, theme.text, 2);
  const next = robot.closedGateAt(time);
  if (!next) return;
  const link = new Path2D();
  link.moveTo(...next.place);
  link.lineTo(...robots[next.leader].positionAt(time));
  pen.stroke(link, theme.text, 1, 0.6);
}

/** The robot nearest to a place, if it is near enough to have been meant. */
function robotAt([x, y], time, camera) {
  let nearest = null;
  let least = Infinity;
  for (const robot of robots) {
    const [robotX, robotY] = robot.positionAt(time);
    const distance = Math.hypot(robotX - x, robotY - y);
    if (distance <= Math.min(least, Math.max(robot.radius, 10 / camera.zoom))) {
      nearest = robot;
      least = distance;
    }
  }
  return nearest;
}


// The two canvases: the map, painted when the view changes, and the swarm above it, painted in every frame.

const TURN = 2 * Math.PI;
/** The least radius on the screen at which a robot is drawn. */
const LEAST_RADIUS = 2.5;
/** The screen pixels between a robot and the ring that marks it. */
const MARK_GAP = 9;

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
    this.radius = Math.max(drawing.radius, LEAST_RADIUS * this.pixel);
    /** The width of a path, in keeping with the size of the robots. */
    this.line = Math.min(2, Math.max(1, (this.radius * camera.zoom) / 5));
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
    if (!isCrowd) pen.fill(pen.circle(robot.start, 1.5 * pen.line * pen.pixel), robot.color, strength);
  }
  for (const robot of layers.goals ? robots : []) {
    const ring = pen.circle(robot.goal, pen.radius - (pen.line * pen.pixel) / 2);
    pen.fill(ring, robot.goalColor, 0.12);
    pen.stroke(ring, robot.goalColor, pen.line, selected ? 0.4 : 0.9);
  }
}

function paintSwarm(camera, { theme, layers, selected, time, speed }) {
  const pen = new Pen(find("#swarm"), camera);
  const strength = selected ? 0.55 : 1;
  if (layers.paths && time < drawing.duration && !isCrowd) {
    // The floor that a robot swept in the last moments fades behind it, and so shows where it is heading.
    for (const seconds of robots.length > 50 ? [0.4] : [0.2, 0.4, 0.6]) {
      for (const robot of robots) {
        pen.stroke(wayOf(robot, time - speed * seconds, time), robot.color, (2 * pen.radius) / pen.pixel, strength / 8);
      }
    }
  }
  const { context } = pen;
  context.globalAlpha = strength;
  for (const robot of robots) {
    const [x, y] = robot.positionAt(time);
    context.fillStyle = robot.color;
    context.beginPath();
    context.arc(x, y, pen.radius, 0, TURN);
    context.fill();
  }
  for (const mark of drawing.marks) {
    const ring = pen.circle(mark, pen.radius + MARK_GAP * pen.pixel);
    pen.fill(ring, theme.bad, 0.12);
    pen.stroke(ring, theme.bad, 3);
  }
  if (selected) paintSelected(pen, selected, time, theme);
}

function paintSelected(pen, selected, time, theme) {
  const { color, index } = selected;
  pen.stroke(shapes.routes[index], color, 2, 0.7);
  pen.stroke(wayOf(selected, 0, time), color, 3.5);
  pen.fill(pen.circle(selected.start, Math.min(pen.radius, 4 * pen.pixel)), color);
  if (drawing.paired) pen.stroke(pen.circle(selected.goal, pen.radius), color, 2);
  pen.fill(pen.circle(selected.positionAt(time), pen.radius), color);
  pen.stroke(pen.circle(selected.positionAt(time), pen.radius + 4 * pen.pixel), theme.text, 1.5);
}

/** The robot nearest to a place, if it is near enough to have been meant. */
function robotAt([x, y], time, camera) {
  let nearest = null;
  let least = Math.max(drawing.radius, 10 / camera.zoom);
  for (const robot of robots) {
    const [robotX, robotY] = robot.positionAt(time);
    const distance = Math.hypot(robotX - x, robotY - y);
    if (distance <= least) {
      nearest = robot;
      least = distance;
    }
  }
  return nearest;
}


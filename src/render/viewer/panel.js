// The words and small charts round the stage. Text is only ever set as text.

const ACTIVITY_BARS = 160;
/** The ruler's greatest length on the screen. */
const RULER_PIXELS = 120;

/** `value` to the decimal at which `resolution` shows. */
function format(value, resolution) {
  const decimals = Math.ceil(-Math.log10(resolution));
  return decimals > 8 ? value.toExponential(3) : value.toFixed(Math.max(0, decimals));
}

const formatTime = (time) => format(time, drawing.stepwise ? 1 : drawing.duration / 1000 || 1);

/** The largest of 1, 2, 5, 10, 20, … and their tenths that is no more than `value`. */
function roundDown(value) {
  const exponent = Math.floor(Math.log10(value));
  // Parsing gives exactly the 0.2 that a product such as 2 · 10⁻¹ may miss.
  const [five, two, one] = [5, 2, 1].map((digit) => Number(`${digit}e${exponent}`));
  return [five, two].find((step) => step <= value) ?? one;
}

function element(tag, textContent) {
  return Object.assign(document.createElement(tag), { textContent });
}

function fillList(list, rows) {
  list.replaceChildren(...rows.flatMap(([name, value]) => [element("dt", name), element("dd", value)]));
}

function showCaption({ figures, costs, verdict }) {
  fillList(find("#figures"), figures);
  find("#costs").hidden = costs.length === 0;
  for (const { name, value, bound } of costs) {
    const cells = [value, ...(bound ?? ["–", "–"])].map((text) => element("td", text));
    find("#costs tbody").insertRow().append(element("th", name), ...cells);
  }
  if (!verdict) return;
  const { tone, headline, detail } = verdict;
  Object.assign(find("#guarantee"), { hidden: false, className: tone });
  find("#guarantee strong").textContent = headline;
  find("#guarantee p").textContent = detail;
}

function formatPlace(place) {
  const resolution = drawing.grid ? 1 : drawing.radius / drawing.world.scale / 10;
  return toWorld(place).map((value) => format(drawing.grid ? Math.round(value) : value, resolution)).join(", ");
}

function showRobot(robot) {
  find("#robot .hint").hidden = Boolean(robot);
  find("#robot .details").hidden = !robot;
  if (!robot) return;
  find("#robot h3 span").textContent = robot.title;
  find("#robot h3 i").style.background = robot.color;
  const rows = [...robot.facts, ["Start", formatPlace(robot.start.place)]];
  if (drawing.paired && robot.goal) rows.push(["Goal", formatPlace(robot.goal.place)]);
  if (drawing.duration > 0) {
    const moving = robot.moves.reduce((sum, move) => sum + (move.t1 - move.t0), 0);
    rows.push(
      ["Path length", String(Number(robot.length.toPrecision(6)))],
      ["Leaves at", formatTime(robot.departure)],
      ["Arrives at", formatTime(robot.arrival)],
      [robot.headings.length ? "Turns or waits" : "Waits on the way", formatTime(Math.max(0, robot.arrival - robot.departure - moving))],
    );
  }
  if (robot.gates.length) rows.push(["Gates", String(robot.gates.length)]);
  fillList(find("#robot dl"), rows);
  const timeline = find("#robot .timeline");
  timeline.hidden = drawing.duration === 0;
  timeline.classList.toggle("speeds", drawing.showsSpeed);
  const context = blank(timeline);
  const scale = timeline.clientWidth / drawing.duration;
  // Each move is as high as it is fast.
  const top = robot.moves.reduce((fastest, { v0, v1 }) => Math.max(fastest, v0, v1), 0);
  const level = (speed) => timeline.clientHeight * (drawing.showsSpeed ? 1 - speed / top : 0);
  for (const { t0, t1, v0, v1 } of robot.moves) {
    context.moveTo(t0 * scale, timeline.clientHeight);
    context.lineTo(t0 * scale, level(v0));
    context.lineTo(t1 * scale, level(v1));
    context.lineTo(t1 * scale, timeline.clientHeight);
  }
  context.fillStyle = robot.color;
  context.fill();
  // In a low window, such as a notebook's frame, these details would be out of sight.
  find("aside").scrollTo({ top: find("aside").scrollHeight, behavior: "smooth" });
}

/** The speed and the heading that the selected robot has at `time`, and whom it must let by. */
function showMotion({ selected, time }) {
  const parts = [];
  if (selected && drawing.showsSpeed) parts.push(`speed ${Number(selected.speedAt(time).toPrecision(3))}`);
  const heading = selected?.headingAt(time) ?? null;
  if (heading !== null) {
    const degrees = Math.round((heading * drawing.world.ySign * 360) / TURN);
    parts.push(`heading ${((degrees % 360) + 360) % 360}°`);
  }
  const gate = selected?.closedGateAt(time);
  if (gate) parts.push(`next gate opened by ${robots[gate.leader].name ?? `robot ${gate.leader}`}`);
  find("#motion").textContent = parts.join(", ");
}

function showLegend(legend) {
  find("#legend").hidden = legend.length === 0;
  for (const [name, color] of legend) {
    const entry = element("span", name);
    entry.style.setProperty("--color", color);
    find("#legend").append(entry);
  }
}

function showRuler(camera) {
  const pixels = drawing.world.scale * camera.zoom;
  const length = roundDown(RULER_PIXELS / pixels);
  find("#ruler").style.width = `${length * pixels}px`;
  find("#ruler span").textContent = length;
}

/** How many robots move in each of `count` slices of the plan, as a share of the most that ever do. */
function measureActivity(count) {
  const times = Array.from({ length: count }, (_, slice) => ((slice + 0.5) / count) * drawing.duration);
  const moving = times.map((time) => robots.filter((robot) => robot.isMovingAt(time)).length);
  const most = Math.max(1, ...moving);
  return moving.map((number) => number / most);
}

const activity = measureActivity(ACTIVITY_BARS);

function showTime({ theme, time }) {
  const share = time / drawing.duration;
  find("#scrub").value = share;
  find("#scrub").ariaValueText = formatTime(time);
  find("#clock").textContent = `${formatTime(time)} / ${formatTime(drawing.duration)}`;
  const arrived = robots.reduce((count, robot) => count + robot.hasArrivedAt(time), 0);
  find("#arrived").textContent = `${arrived} of ${takenGoals.length} arrived`;

  const canvas = find("#activity");
  const context = blank(canvas);
  const { clientWidth: width, clientHeight: height } = canvas;
  const step = width / activity.length;
  activity.forEach((level, slice) => {
    const bar = 2 + level * (height - 6);
    const isPast = (slice + 0.5) / activity.length <= share;
    Object.assign(context, { fillStyle: isPast ? theme.accent : theme.faint, globalAlpha: 0.6 });
    context.fillRect(slice * step, height - bar, step * 0.7, bar);
  });
}


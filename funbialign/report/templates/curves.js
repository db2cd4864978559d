// Reading the page's data: values by point, and the time of each point.
const data = JSON.parse(document.getElementById("data").textContent);
const MOST_DRAWN = 3000;

// Recordings that began apart are drawn from their own starts. The axis keeps what gives back their times.
for (const { axis } of data.curves) {
  axis.origin = data.sinceStart ? axis.times[0] : 0;
  axis.scale = data.sinceStart ? data.sinceStart.size * (axis.kind === "date" ? 1000 : 1) : 1;
  axis.times = axis.times.map((time) => (time - axis.origin) / axis.scale);
}

function valuesOf(trace) {
  if (!trace.unpacked) {
    const text = atob(trace.values);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    trace.unpacked = new Float32Array(bytes.buffer);
  }
  return trace.unpacked;
}

const inUnits = (trace, value) => trace.level + trace.scale * value;

function interpolate(x, xs, ys) {
  if (xs.length < 2) return ys[0] + x - xs[0];
  let [low, high] = [0, xs.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (xs[middle] <= x) low = middle;
    else high = middle;
  }
  return ys[low] + ((x - xs[low]) / (xs[high] - xs[low] || 1)) * (ys[high] - ys[low]);
}

const timeAt = (curve, point) => interpolate(point, curve.axis.points, curve.axis.times);
const pointAt = (curve, time) => interpolate(time, curve.axis.times, curve.axis.points);

function timeText(curve, drawnAt) {
  const time = curve.axis.origin + drawnAt * curve.axis.scale;
  if (curve.axis.kind !== "date") return String(Number(time.toPrecision(12)));
  return new Date(Math.round(time)).toISOString().replace("T", " ").replace(/( 00:00:00\.000|:00\.000|\.000)?Z$/, "");
}

// The points from `first` to `last`: all of them, or the lowest and highest of each run if there are too many.
function drawnPoints(lane, channel, first, last, excerpts, most = MOST_DRAWN) {
  const curve = data.curves[lane];
  [first, last] = [Math.max(0, Math.floor(first)), Math.min(curve.points - 1, Math.ceil(last))];
  const holds = (one) => one.lane === lane && one.first <= first && last < one.first + valuesOf(one.traces[0]).length;
  const excerpt = excerpts.find(holds);
  const trace = (excerpt ?? curve).traces[channel];
  const [origin, step] = excerpt ? [excerpt.first, 1] : [0, data.stride > 1 ? data.stride / 2 : 1];
  const values = valuesOf(trace);
  const [from, to] = [Math.floor((first - origin) / step), Math.min(values.length, Math.ceil((last - origin) / step) + 1)];
  const run = to - from > most ? Math.ceil((2 * (to - from)) / most) : 1;
  const [x, y] = [[], []];
  for (let start = from; start < to; start += run) {
    let [low, high] = [start, start];
    for (let i = start + 1; i < Math.min(start + run, to); i++) {
      if (values[i] < values[low] || Number.isNaN(values[low])) low = i;
      if (values[i] > values[high] || Number.isNaN(values[high])) high = i;
    }
    for (const i of low === high ? [low] : [Math.min(low, high), Math.max(low, high)]) {
      x.push(timeAt(curve, origin + i * step));
      y.push(inUnits(trace, values[i]));
    }
  }
  return { x, y };
}

// A motif's mean shape, and then some of its occurrences.
function overlaid(motif, channel) {
  const trace = motif.overlays[channel];
  const values = Array.from(valuesOf(trace), (value) => inUnits(trace, value));
  const size = motif.steps.length;
  return Array.from({ length: values.length / size }, (_, line) => values.slice(line * size, (line + 1) * size));
}

const lanesOf = (group) => [...data.curves.keys()].filter((lane) => data.curves[lane].group === group);
const average = (numbers) => numbers.reduce((sum, number) => sum + number, 0) / numbers.length;

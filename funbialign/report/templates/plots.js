// The plots. Their data are set by dataset.js and groups.js.
Bokeh.logger.set_level("error");
const MOST_LABEL_LETTERS = 18;
const ROW_HEIGHT = 17;
const MOST_ROWS_NAMED = 30;
const THINNEST_ROW = 3;
const isDated = data.curves[0]?.axis.kind === "date" && !data.sinceStart;
const leftMargin = innerWidth < 600 && data.curves.length === 1 ? 62 : data.curves.length === 1 ? 72 : 125;

// Bokeh takes text between $$ or \[ for a formula, and would fetch a library to set it.
const literal = (text) => text.replace(/[$\\]/g, "$&\u200b");
const shortened = (text) => (text.length > MOST_LABEL_LETTERS ? `${text.slice(0, MOST_LABEL_LETTERS - 1)}…` : text);
const source = (...columns) => new Bokeh.ColumnDataSource({ data: Object.fromEntries(columns.map((name) => [name, []])) });
const field = (name) => ({ field: name });

function plot(options) {
  const made = Bokeh.Plotting.figure({ sizing_mode: "stretch_width", tools: "", toolbar_location: null, ...options });
  made.xgrid.visible = false;
  made.ygrid.grid_line_color = "#eee";
  made.axis.minor_tick_line_color = null;
  made.axis.axis_label_text_font_style = "normal";
  return made;
}

function addHover(figure, renderer, tooltips, options = {}) {
  figure.add_tools(new Bokeh.HoverTool({ renderers: [renderer], tooltips, ...options }));
}

const view = new Bokeh.Range1d({ start: 0, end: 1 });
const timeOptions = { x_range: view, x_axis_type: isDated ? "datetime" : "linear", min_border_left: leftMargin, min_border_right: 24 };

const marks = source("left", "right", "middle", "row", "colour", "alpha", "text");
const mapRows = new Bokeh.Range1d({ start: 1, end: 0 });
const map = plot({ ...timeOptions, y_range: mapRows, height: 100 });
const extents = source("left", "right", "row");
map.ygrid.visible = false;
map.segment({ x0: field("left"), x1: field("right"), y0: field("row"), y1: field("row"), source: extents, line_color: "#ddd" });
const markStyle = { source: marks, color: field("colour"), alpha: field("alpha") };
const bars = map.hbar({ y: field("row"), left: field("left"), right: field("right"), height: 0.7, ...markStyle, line_color: data.curves.length > MOST_ROWS_NAMED ? null : "white" });
// However short an occurrence is beside the curve, its mark can be seen and hit.
const dots = map.scatter({ x: field("middle"), y: field("row"), marker: "square", size: 8, ...markStyle, line_color: null });
for (const renderer of [bars, dots]) renderer.nonselection_glyph = renderer.selection_glyph = null;
addHover(map, dots, [["Occurrence", "@text"]], { limit: 3 });
map.add_tools(new Bokeh.TapTool({ renderers: [bars, dots] }));

const points = source("x", "y", "time", "value");
const coloured = source("xs", "ys", "colour", "alpha");
const trace = plot({ ...timeOptions, height: 270, x_axis_label: literal(data.sinceStart?.label ?? "") });
const oddStretches = source("left", "right");
trace.vstrip({ x0: field("left"), x1: field("right"), source: oddStretches, color: "#F0E442", alpha: 0.35 });
const curveLine = trace.line({ x: field("x"), y: field("y"), source: points, line_color: "#999" });
const occurrenceLines = trace.multi_line({
  xs: field("xs"), ys: field("ys"), source: coloured, line_color: field("colour"), line_alpha: field("alpha"), line_width: 2.5,
});
occurrenceLines.nonselection_glyph = occurrenceLines.selection_glyph = null;
addHover(trace, curveLine, [["Time", "@time"], ["Value", "@value"]], { mode: "vline", line_policy: "nearest", limit: 1 });
trace.add_tools(new Bokeh.TapTool({ renderers: [occurrenceLines] }));
// On a touch screen, dragging must scroll the page.
if (!matchMedia("(pointer: coarse)").matches) trace.add_tools(new Bokeh.BoxZoomTool({ dimensions: "width" }));
for (const figure of [map, trace]) figure.below[0].ticker.desired_num_ticks = innerWidth < 600 ? 3 : 7;

const portions = source("xs", "ys", "colour");
const mean = source("x", "y");
const overlay = plot({ height: 270, x_axis_label: literal(data.stepsLabel), y_axis_label: "Value minus its level" });
overlay.multi_line({ xs: field("xs"), ys: field("ys"), source: portions, line_color: field("colour"), line_alpha: 0.55 });
const meanLine = overlay.line({ x: field("x"), y: field("y"), source: mean, line_color: "black", line_width: 2, line_dash: [6, 3] });
addHover(overlay, meanLine, [["Step", "@x"], ["Mean", "@y"]], { mode: "vline", line_policy: "nearest", limit: 1 });

const groupNames = [...new Set(data.curves.map((curve) => curve.group))];
const groupAxis = data.trend ? { x_axis_label: literal(data.trend.label) } : { x_range: [-0.6, groupNames.length - 0.4] };
const rates = source("x", "y", "name", "colour");
const meanRates = source("left", "right", "y");
const byGroup = plot({ height: 270, ...groupAxis, y_axis_label: literal(`Occurrences per ${data.timeUnit}`) });
const rateDots = byGroup.scatter({ x: field("x"), y: field("y"), source: rates, color: field("colour"), alpha: 0.65, size: data.curves.length > 60 ? 5 : 8 });
byGroup.segment({ x0: field("left"), x1: field("right"), y0: field("y"), y1: field("y"), source: meanRates, line_color: "black", line_width: 2 });
byGroup.scatter({ x: [data.trend?.values[0] ?? 0], y: [0], alpha: 0 }); // the axis of rates begins at zero
addHover(byGroup, rateDots, [["Curve", "@name"], ["Rate", "@y"]], { limit: 3 });
if (!data.trend) nameTicks(byGroup.xaxis, groupNames.map((name, place) => [place, name || "All curves"]));

function nameTicks(axis, ticks) {
  axis.ticker = new Bokeh.FixedTicker({ ticks: ticks.map(([place]) => place) });
  axis.major_label_overrides = new Map(ticks.map(([place, name]) => [place, literal(shortened(name))]));
}

// Many rows are drawn thin, and then only some are named; or, if there are groups, those.
function nameRows(names) {
  const every = Math.ceil(names.length / MOST_ROWS_NAMED);
  const height = Math.max(THINNEST_ROW, ROW_HEIGHT / Math.max(every, 1));
  const isGrouped = groupNames.length > 1;
  let ticks = names.map((name, row) => [row, isGrouped ? `${data.curves[row].group}: ${name}` : name]).filter(([row]) => row % every === 0);
  if (isGrouped && every > 1 && !data.trend) ticks = groupNames.map((name) => [Math.round(average(lanesOf(name))), name]);
  nameTicks(map.yaxis, ticks);
  mapRows.setv({ start: Math.max(names.length, 1) - 0.4, end: -0.6 });
  map.height = Math.round(50 + height * Math.max(names.length, 1));
  dots.glyph.size = Math.min(8, height);
}

for (const name of data.trend ? [] : groupNames.slice(1)) {
  map.add_layout(new Bokeh.Span({ location: lanesOf(name)[0] - 0.5, dimension: "width", line_color: "black" }));
}

// Choosing a list, a motif and an occurrence. Users' text reaches the page only as text, never as markup.
const byId = (id) => document.getElementById(id);
// Okabe and Ito's colours first, which colour-blind readers can tell apart.
const COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#882255", "#999933", "#332288"];
const HEADINGS = { motif: "Motif", n_occurrences: "Occurrences", fmsr: "fMSR", rank_sum: "Rank sum", variance: "Variance", rank_variance: "Variance rank" };
const MOST_COLOURED = 400;
const state = { search: data.searches[0], list: "shortlist", motif: null, occurrence: -1, lane: 0, channel: 0, sortBy: "motif", direction: 1 };
// What each mark on the map, and each coloured line, stands for: a motif and one of its occurrences.
let [marked, lined] = [[], []];

function make(tag, attributes = {}, ...children) {
  const node = ["svg", "polyline"].includes(tag) ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

const rowOf = (cells) => make("tr", {}, ...cells.map((text) => make("td", {}, text)));

function fillTable(id, headings, rows) {
  byId(id).replaceChildren(make("thead", {}, make("tr", {}, ...headings.map((text) => make("th", {}, text)))), make("tbody", {}, ...rows));
}

function clickable(row, action) {
  row.tabIndex = 0;
  row.onclick = action;
  row.onkeydown = (event) => event.key === "Enter" && action();
  return row;
}

const rounded = (number, digits = 4) => String(Number.isInteger(number) ? number : Number(number.toPrecision(digits)));
const nameOf = (motif, noun = "Motif") => motif.row.name ?? `${noun} ${motif.row.motif}`;
// A motif that the user asked for is never folded away.
const isShown = (motif) => motif.evidence?.is_any || Boolean(motif.row.name);
const isPaper = () => state.list === "paper";
const colourOf = (motif) => COLOURS[isPaper() ? 0 : (motif.row.motif - 1) % COLOURS.length];
const shownMotifs = () => state.search[state.list].filter((motif) => motif === state.motif || isShown(motif));
const alphaOf = (motif) => (motif === state.motif ? 1 : data.curves.length > 1 ? 0.25 : 0.65);

function card(motif) {
  const [shape] = overlaid(motif, state.channel);
  const [low, high] = [Math.min(...shape), Math.max(...shape)];
  const line = shape.map((value, i) => `${motif.steps[i] / (motif.length - 1)},${(high - value) / (high - low || 1)}`).join(" ");
  const { verdict, reason, is_any } = motif.evidence;
  const button = make("button", { class: is_any ? "" : "unfounded", style: `--colour: ${colourOf(motif)}` },
    make("b", {}, nameOf(motif)),
    make("span", {}, `${motif.duration}, ${motif.row.n_occurrences.toLocaleString("en")} times`),
    ...(motif.row.n_variants ? [make("span", {}, `${motif.row.n_variants} variants`)] : []),
    ...(motif.row.made_of ? [make("span", {}, `Made of ${motif.row.made_of}`)] : []),
    make("svg", { viewBox: "0 0 1 1", preserveAspectRatio: "none", "aria-hidden": true }, make("polyline", { points: line, "vector-effect": "non-scaling-stroke" })),
    make("span", {}, ...(verdict ? [make("b", {}, verdict), `: ${reason}.`] : [])));
  button.motif = motif;
  button.onclick = () => choose(motif);
  return button;
}

function heading(column) {
  const button = make("button", {}, HEADINGS[column]);
  button.onclick = () => {
    Object.assign(state, { direction: state.sortBy === column ? -state.direction : 1, sortBy: column });
    drawList();
    byId("motifs").querySelector("[aria-sort] button").focus();
  };
  return make("th", state.sortBy === column ? { "aria-sort": state.direction > 0 ? "ascending" : "descending" } : {}, button);
}

function drawList() {
  const motifs = state.search[state.list];
  const [founded, doubtful] = [true, false].map((wanted) => (isPaper() ? [] : motifs.filter((motif) => isShown(motif) === wanted)));
  byId("cards").replaceChildren(...founded.map(card));
  byId("chance").hidden = !doubtful.length;
  byId("chance").firstChild.textContent = `${doubtful.length} ${doubtful.length > 1 ? "shapes" : "shape"} that chance could explain`;
  byId("chance").lastChild.replaceChildren(...doubtful.map(card));
  const columns = isPaper() && motifs.length ? Object.keys(HEADINGS) : [];
  const sorted = isPaper() ? [...motifs].sort((a, b) => state.direction * (a.row[state.sortBy] - b.row[state.sortBy])) : [];
  const rows = sorted.map((motif) => {
    const row = make("tr", {}, ...columns.map((column) => make("td", {}, rounded(motif.row[column]))));
    return Object.assign(clickable(row, () => choose(motif)), { motif });
  });
  byId("motifs").replaceChildren(make("thead", {}, make("tr", {}, ...columns.map(heading))), make("tbody", {}, ...rows));
  markChosen();
}

function markChosen() {
  for (const button of document.querySelectorAll(".cards button")) button.setAttribute("aria-pressed", button.motif === state.motif);
  for (const row of byId("motifs").tBodies[0].rows) row.setAttribute("aria-selected", row.motif === state.motif);
  for (const row of byId("occurrences").tBodies[0]?.rows ?? []) row.setAttribute("aria-selected", row.sectionRowIndex === state.occurrence);
}

// With one curve, the map has a row per motif; with several, a row per curve.
function drawMap() {
  const motifs = shownMotifs();
  byId("map").hidden = !motifs.length;
  const byMotif = data.curves.length === 1;
  nameRows(byMotif ? motifs.map((motif) => nameOf(motif)) : data.curves.map((curve) => curve.name));
  if (!byMotif) {
    extents.data = { left: data.curves.map((c) => timeAt(c, 0)), right: data.curves.map((c) => timeAt(c, c.points - 1)), row: [...data.curves.keys()] };
  }
  const chosenLast = [...motifs].sort((a, b) => (a === state.motif) - (b === state.motif));
  marked = chosenLast.flatMap((motif) => motif.marks.map((_, index) => [motif, index]));
  const column = (get) => marked.map(([motif, index]) => get(motif, data.curves[motif.marks[index][0]], ...motif.marks[index]));
  marks.data = {
    left: column((motif, curve, lane, start) => timeAt(curve, start)),
    right: column((motif, curve, lane, start, stop) => timeAt(curve, stop - 1)),
    middle: column((motif, curve, lane, start, stop) => timeAt(curve, (start + stop - 1) / 2)),
    row: column((motif, curve, lane) => (byMotif ? motifs.indexOf(motif) : lane)),
    colour: column(colourOf),
    alpha: column(alphaOf),
    text: column((motif, curve, lane, start) => `${nameOf(motif, "motif")}${byMotif ? "" : ` in ${curve.name}`} from ${timeText(curve, timeAt(curve, start))}`),
  };
}

function drawTrace() {
  const curve = data.curves[state.lane];
  const [first, last] = [pointAt(curve, view.start), pointAt(curve, view.end)];
  const excerpts = state.motif?.excerpts ?? [];
  const { x, y } = drawnPoints(state.lane, state.channel, first, last, excerpts);
  points.data = { x, y, time: x.map((time) => timeText(curve, time)), value: y.map((value) => rounded(value, 6)) };
  lined = marked.filter(([motif, index]) => {
    const [lane, start, stop] = motif.marks[index];
    return lane === state.lane && stop > first && start <= last;
  }).slice(-MOST_COLOURED);
  const pieces = lined.map(([motif, index]) => {
    const [, start, stop] = motif.marks[index];
    const [from, to] = [Math.max(start, first), Math.min(stop - 1, last)];
    return drawnPoints(state.lane, state.channel, from, to, excerpts, Math.max(8, (MOST_DRAWN * (to - from + 1)) / (last - first)));
  });
  coloured.data = {
    xs: pieces.map((piece) => piece.x),
    ys: pieces.map((piece) => piece.y),
    colour: lined.map(([motif]) => colourOf(motif)),
    alpha: lined.map(([motif]) => alphaOf(motif)),
  };
  const [from, to] = [Math.max(0, Math.ceil(first - 1e-6)), Math.min(curve.points - 1, Math.floor(last + 1e-6))];
  byId("shown").textContent = from <= to ? `${timeText(curve, timeAt(curve, from))} to ${timeText(curve, timeAt(curve, to))}` : "";
  shadeOddOnes(curve);
  byId("curve").selectedIndex = state.lane;
  trace.yaxis.axis_label = literal(data.channels[state.channel]);
}

function drawDetails() {
  const { motif } = state;
  byId("details").hidden = !motif;
  if (!motif) return;
  const [shape, ...others] = overlaid(motif, state.channel);
  const count = motif.row.n_occurrences;
  mean.data = { x: motif.steps, y: shape };
  portions.data = { xs: others.map(() => motif.steps), ys: others, colour: others.map(() => colourOf(motif)) };
  byId("chosen").textContent = `${nameOf(motif)}: ${motif.duration}${others.length < count ? `; ${others.length} of ${count} drawn` : ""}`;
  byId("listed").textContent = motif.listed.length < count ? `${motif.listed.length} of its ${count} occurrences` : `Its ${count} occurrences`;
  const rows = motif.listed.map((times, index) => {
    return clickable(rowOf([data.curves[motif.marks[index][0]].name, ...times]), () => {
      zoomTo(motif, index);
      byId("trace").scrollIntoView({ block: "nearest" });
    });
  });
  fillTable("occurrences", ["Curve", "From", "To"], rows);
}

function choose(motif) {
  Object.assign(state, { motif, occurrence: -1 });
  if (motif?.marks.length && !motif.marks.some(([lane]) => lane === state.lane)) state.lane = motif.marks[0][0];
  drawMap();
  drawDetails();
  drawRates();
  drawOddOnes();
  markChosen();
  showAll();
  const notes = [];
  if (data.curves.length < data.totalCurves) notes.push(`The page holds ${data.curves.length} of ${data.totalCurves} curves.`);
  if (data.channels.length < data.totalChannels) notes.push(`It holds ${data.channels.length} of ${data.totalChannels} channels.`);
  if (motif && motif.marks.length < motif.row.n_occurrences) notes.push(`${motif.marks.length} of this motif's occurrences are marked.`);
  if (data.stride > 1) notes.push("The curves are thinned to their highs and lows, except around the first occurrences.");
  byId("omitted").textContent = notes.join(" ");
}

function show(start, end) {
  if (start === view.start && end === view.end) drawTrace();
  else view.setv({ start, end });
}

function showAll() {
  const [start, end] = [Math.min(...data.curves.map((c) => timeAt(c, 0))), Math.max(...data.curves.map((c) => timeAt(c, c.points - 1)))];
  show(start, end > start ? end : start + 1);
}

function zoomTo(motif, index) {
  if (motif !== state.motif) choose(motif);
  state.occurrence = index;
  markChosen();
  showSpan(...motif.marks[index]);
}

function showSpan(lane, start, stop) {
  state.lane = lane;
  show(timeAt(data.curves[lane], start - (stop - start) / 2), timeAt(data.curves[lane], stop - 1 + (stop - start) / 2));
}

function step(by) {
  const count = state.motif?.marks.length;
  if (count) zoomTo(state.motif, state.occurrence < 0 && by < 0 ? count - 1 : (state.occurrence + by + count) % count);
}

function zoom(factor) {
  const [middle, half] = [(view.start + view.end) / 2, ((view.end - view.start) / 2) * factor];
  show(middle - half, middle + half);
}

function explanation() {
  const { paper, total, perRanking } = state.search;
  if (!state.search[state.list].length) return "No motif was found.";
  if (!isPaper()) {
    if (!state.search.shortlist.some(isShown)) return "Some stretches of these curves look alike, but no more so than stretches of noise do.";
    if (state.search.shortlist[0].row.name) return "These are the motifs that your examples name. Choose one to see its occurrences.";
    return "These are the shapes that recur, best first. Choose one to see its occurrences.";
  }
  const some = paper.length < total ? ` Of ${total}, the best ${perRanking} in each ranking are listed.` : "";
  return `These are the motifs of the paper's method. They are numbered by their fMSR, which is lower the more nearly parallel their occurrences are. Click a heading to rank them otherwise.${some}`;
}

function showList(list) {
  Object.assign(state, { list, search: data.searches[byId("search").selectedIndex], sortBy: "motif", direction: 1 });
  for (const name of ["shortlist", "paper"]) byId(name).setAttribute("aria-pressed", name === list);
  byId("explanation").textContent = explanation();
  drawList();
  byId("nothing").hidden = isPaper() || !state.search.shortlist.every((motif) => motif.row.beyond_chance === false && "score" in motif.row && !motif.row.name);
  choose(state.search[list].find((motif) => !motif.evidence || isShown(motif)));
}

function onTap(tapped, meanings) {
  tapped.selected.properties.indices.change.connect(() => {
    const index = tapped.selected.indices.at(-1);
    if (index === undefined) return;
    const [motif, occurrence] = meanings()[index];
    setTimeout(() => {
      tapped.selected.indices = [];
      zoomTo(motif, occurrence);
    });
  });
}

for (const [id, names] of [["search", data.searches.map((s) => s.name ?? "")], ["curve", data.curves.map((c) => c.name)], ["channel", data.channels]]) {
  byId(id).append(...names.map((name) => make("option", {}, name)));
  byId(id).hidden = names.length < 2;
}
byId("lists").hidden = !state.search.paper;
byId("search").onchange = () => showList(state.list);
byId("curve").onchange = (event) => {
  state.lane = event.target.selectedIndex;
  drawTrace();
};
byId("channel").onchange = (event) => {
  state.channel = event.target.selectedIndex;
  for (const draw of [drawList, drawDetails, drawTrace]) draw();
};
for (const name of ["shortlist", "paper"]) byId(name).onclick = () => showList(name);
const ACTIONS = { previous: () => step(-1), next: () => step(1), closer: () => zoom(1 / 2), farther: () => zoom(2), whole: showAll };
const KEYS = { ArrowLeft: "previous", ArrowRight: "next", "+": "closer", "=": "closer", "-": "farther", Escape: "whole" };
for (const [id, action] of Object.entries(ACTIONS)) byId(id).onclick = action;
document.onkeydown = (event) => {
  if (event.key in KEYS && event.target.tagName !== "SELECT" && !(event.ctrlKey || event.metaKey || event.altKey)) ACTIONS[KEYS[event.key]]();
};
view.change.connect(drawTrace);
onTap(marks, () => marked);
onTap(coloured, () => lined);

showList("shortlist");
const drawn = [[map, "#map"], [trace, "#trace"], [overlay, "#overlay"], [byGroup, "#byGroup"]];
// One document, since the plots share their time range.
const bokehDocument = new Bokeh.Document({ roots: drawn.map(([figure]) => figure) });
Bokeh.embed.add_document_standalone(bokehDocument, document.body, drawn.map(([, place]) => document.querySelector(place)))
  .then(() => document.body.setAttribute("data-ready", ""));

"use strict";
// Users' text reaches the page only as text nodes, never as markup.
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const LEVELS = 999;
const MOST_LANES = 24;
const HEADINGS = {
  motif: "Motif", length: "Length", n_occurrences: "Occurrences", score: "Score", p_value: "p-value", fmsr: "fMSR",
  variance: "Variance", rank_fmsr: "fMSR rank", rank_sum: "Rank sum", rank_variance: "Variance rank",
};
const COLUMNS = {
  shortlist: ["motif", "length", "n_occurrences", "score", "p_value", "fmsr", "variance"],
  paper: ["motif", "n_occurrences", "fmsr", "rank_sum", "variance", "rank_variance"],
};
const state = { search: data.searches[0], list: "shortlist", motif: null, sortBy: "motif", direction: 1 };

function make(tag, attributes = {}, ...children) {
  const isDrawing = ["svg", "path", "rect", "text"].includes(tag);
  const node = isDrawing ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

function short(number) {
  if (Number.isInteger(number)) return String(number);
  return Math.abs(number) < 1e-4 ? number.toExponential(2) : String(Number(number.toPrecision(4)));
}

// With enough digits to tell the two ends of an axis apart, even far from zero.
function axisEnd(value, { low, high }) {
  const digits = Math.ceil(Math.log10(Math.max(Math.abs(low), Math.abs(high)) / (high - low))) + 3;
  return Number.isFinite(digits) && digits > 4 ? String(Number(value.toPrecision(Math.min(digits, 11)))) : short(value);
}

function label(x, y, text, anchor = "middle") {
  return make("text", { x, y, "text-anchor": anchor }, text);
}

function line(levels, box, kind) {
  const steps = levels.map((level, i) => {
    if (level < 0) return "";
    const x = box.left + (box.width * i) / Math.max(levels.length - 1, 1);
    const y = box.top + box.height * (1 - level / LEVELS);
    return `${i && levels[i - 1] >= 0 ? "L" : "M"}${x.toFixed(1)} ${y.toFixed(1)}`;
  });
  return make("path", { class: kind, d: steps.join("") });
}

// A titled plot whose ticks are pairs of a share of the width and a text.
function panel(title, trace, box, ticks, parts, below = "") {
  const bottom = box.top + box.height;
  const anchor = (share) => (share === 0 ? "start" : share === 1 ? "end" : "middle");
  return make("svg", { viewBox: `0 0 ${box.left + box.width + 4} ${bottom + (below ? 36 : 22)}`, role: "img", "aria-label": title },
    label(box.left, box.top - 6, title, "start"),
    label(box.left - 5, box.top + 8, axisEnd(trace.high, trace), "end"),
    label(box.left - 5, bottom, axisEnd(trace.low, trace), "end"),
    make("path", { class: "axis", d: `M${box.left} ${box.top}V${bottom}h${box.width}` }),
    ...ticks.flatMap(([share, text]) => [
      make("path", { class: "axis", d: `M${box.left + share * box.width} ${bottom}v4` }),
      label(box.left + share * box.width, bottom + 15, text, anchor(share)),
    ]),
    label(box.left + box.width / 2, bottom + 31, below),
    ...parts);
}

const channelName = (channel) => (data.channels.length > 1 ? data.channels[channel] : data.unit);

function drawOverlay(motif) {
  const last = (motif?.length ?? 2) - 1;
  const ticks = [...new Set([0, 1, 2, 3, 4].map((k) => Math.round((k * last) / 4)))].map((t) => [t / last, String(t)]);
  const box = { left: 84, top: 20, width: 440, height: Math.max(80, 240 / data.channels.length) };
  byId("overlay").replaceChildren(...(motif?.overlays ?? []).map((trace, channel) => {
    const [mean, ...occurrences] = trace.lines;
    const parts = [...occurrences.map((levels) => line(levels, box, "occurrence")), line(mean, box, "mean")];
    const some = occurrences.length < motif.row.n_occurrences ? `; ${occurrences.length} drawn` : "";
    return panel(`${channelName(channel)}, centred; mean dashed${some}`, trace, box, ticks, parts, data.stepsLabel);
  }));
}

function drawCurves(motif) {
  const marks = motif?.marks ?? [];
  const marked = new Set(marks.map(([lane]) => lane));
  const lanes = [...data.curves.keys()].filter((lane) => !motif || marked.has(lane)).slice(0, MOST_LANES);
  const box = { left: 84, top: 20, width: 1000, height: lanes.length * data.channels.length > 2 ? 56 : 150 };
  let drawn = 0;
  byId("curves").replaceChildren(...lanes.flatMap((lane) => {
    const curve = data.curves[lane];
    const span = Math.max(curve.points - 1, 1);
    const own = marks.filter((mark) => mark[0] === lane);
    drawn += own.length;
    return curve.traces.map((trace, channel) => {
      const bands = own.map(([, start, stop]) => make("rect", {
        class: "mark", "data-start": start, x: box.left + (box.width * start) / span, y: box.top - 4,
        width: Math.max(3, (box.width * (stop - start - 1)) / span), height: box.height + 4,
      }));
      const ticks = curve.ticks.map(([point, text]) => [point / span, text]);
      return panel(`${curve.name}: ${channelName(channel)}`, trace, box, ticks, [line(trace.lines[0], box, "curve"), ...bands]);
    });
  }));
  const partial = motif && drawn < motif.row.n_occurrences ? ` ${drawn} of its ${motif.row.n_occurrences} occurrences are marked.` : "";
  byId("omitted").textContent = (lanes.length < data.totalCurves ? `Showing ${lanes.length} of ${data.totalCurves} curves.` : "") + partial;
}

function choose(motif) {
  state.motif = motif;
  for (const row of byId("motifs").tBodies[0].rows) row.setAttribute("aria-selected", row.motif === motif);
  const listed = motif?.listed ?? [];
  byId("chosen").textContent = motif ? `Motif ${motif.row.motif}: ${motif.row.n_occurrences} occurrences` : "";
  byId("listed").textContent = motif && listed.length < motif.row.n_occurrences ? `Its first ${listed.length} occurrences` : "Its occurrences";
  byId("occurrences").replaceChildren(
    make("thead", {}, make("tr", {}, ...["Curve", "From", "To"].map((text) => make("th", {}, text)))),
    make("tbody", {}, ...listed.map((cells) => make("tr", {}, ...cells.map((text) => make("td", {}, text))))));
  drawOverlay(motif);
  drawCurves(motif);
}

function heading(column) {
  const button = make("button", {}, HEADINGS[column]);
  button.onclick = () => {
    state.direction = state.sortBy === column ? -state.direction : 1;
    state.sortBy = column;
    drawTable();
    choose(state.motif);
    byId("motifs").querySelector("[aria-sort] button").focus();
  };
  const sorted = state.sortBy === column ? { "aria-sort": state.direction > 0 ? "ascending" : "descending" } : {};
  return make("th", sorted, button);
}

function drawTable() {
  const motifs = [...state.search[state.list]].sort((a, b) => state.direction * (a.row[state.sortBy] - b.row[state.sortBy]));
  const columns = COLUMNS[state.list].filter((column) => motifs.every((motif) => (motif.row[column] ?? null) !== null));
  const rows = motifs.map((motif) => {
    const row = make("tr", { tabindex: 0 }, ...columns.map((column) => make("td", {}, short(motif.row[column]))));
    row.motif = motif;
    row.onclick = () => choose(motif);
    row.onkeydown = (event) => event.key === "Enter" && choose(motif);
    return row;
  });
  byId("motifs").replaceChildren(make("thead", {}, make("tr", {}, ...columns.map(heading))), make("tbody", {}, ...rows));
}

function explanation() {
  const { paper, total, perRanking } = state.search;
  if (!state.search[state.list].length) return "No motif was found.";
  if (state.list === "shortlist") {
    return "Distinct motifs with all their occurrences, best first. The score grows with how much of the curves a motif explains, and how much closer its occurrences are than any other stretch. At or below 0, it is no evidence.";
  }
  const some = paper.length < total ? ` Of ${total}, the best ${perRanking} in each ranking are listed.` : "";
  return `The motifs of the funBIalign paper, numbered by increasing fMSR. Click a heading to rank them otherwise.${some}`;
}

function show(list) {
  Object.assign(state, { list, search: data.searches[byId("search").selectedIndex], sortBy: "motif", direction: 1 });
  for (const name of Object.keys(COLUMNS)) byId(name).setAttribute("aria-pressed", name === list);
  byId("explanation").textContent = explanation();
  drawTable();
  choose(state.search[list][0]);
}

byId("search").append(...data.searches.map((s) => make("option", {}, `Length ${s.length}, at least ${s.minOccurrences} occurrences`)));
byId("search").parentElement.style.display = state.search.paper ? "" : "none";
byId("search").onchange = () => show(state.list);
for (const name of Object.keys(COLUMNS)) byId(name).onclick = () => show(name);
show("shortlist");

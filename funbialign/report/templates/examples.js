// Marking examples, keeping them in the browser, and writing them as the table that the search takes.
const IGNORE = "ignore";
const FEWEST_POINTS = 4;
const STORE = `funbialign examples 1 ${data.key}`;
let examples = data.examples;
let isKept = true;
try {
  examples = JSON.parse(localStorage.getItem(STORE)) ?? examples;
} catch {
  isKept = false;
}

function setExamples(changed) {
  examples = changed;
  try {
    localStorage.setItem(STORE, JSON.stringify(examples));
  } catch {
    isKept = false;
  }
  drawExamples();
  drawTrace();
}

function drawPending() {
  const [lane, start, stop] = state.pending ?? [];
  const isShort = stop - start < FEWEST_POINTS;
  const text = state.pending ? `${timeText(data.curves[lane], start)} to ${timeText(data.curves[lane], stop - 1)}` : "Nothing is selected.";
  byId("pending").textContent = text + (isShort ? ` is too short for an example, which needs ${FEWEST_POINTS} points.` : "");
  byId("add").disabled = !state.pending || isShort;
  byId("ignore").disabled = !state.pending;
}

// A new mark replaces those that it mostly overlaps, so that naming an event twice corrects it.
function addExample(name) {
  if (!name) return byId("exampleName").focus();
  const [lane, start, stop] = state.pending;
  const curve = data.curves[lane];
  const isReplaced = ({ span, name: other }) => {
    const shared = span[0] === lane ? Math.min(stop, span[2]) - Math.max(start, span[1]) : 0;
    const [own, others] = [stop - start, span[2] - span[1]];
    return (name === IGNORE) === (other === IGNORE) ? shared > Math.max(own, others) / 2 : shared > (name === IGNORE ? others : own) / 3;
  };
  const added = { name, curve: curve.name, start_time: timeText(curve, start, true), end_time: timeText(curve, stop - 1, true), span: [lane, start, stop] };
  state.pending = null;
  drawPending();
  setExamples([...examples.filter((one) => !isReplaced(one)), added]);
}

function drawExamples() {
  byId("marked").hidden = !examples.length;
  byId("unkept").hidden = isKept;
  byId("names").replaceChildren(...[...new Set(examples.map(({ name }) => name))].map((value) => make("option", { value })));
  const rows = examples.map((example) => {
    const remove = Object.assign(make("button", {}, "Remove"), { onclick: () => setExamples(examples.filter((one) => one !== example)) });
    return rowOf([example.name, example.curve, example.start_time, example.end_time, remove]);
  });
  fillTable("examples", ["Name", "Curve", "From", "To", ""], rows);
}

function download() {
  // The apostrophe keeps a spreadsheet from running text as a formula, and the search takes it off again.
  const cell = (text, isText) => `"${isText && /^\s*[=+@-]/.test(text) ? "'" : ""}${text.replaceAll('"', '""')}"`;
  const lines = examples.map((one) => [cell(one.name, true), cell(one.curve, true), cell(one.start_time), cell(one.end_time)].join(","));
  const file = new Blob(["\ufeffname,curve,start_time,end_time\n", ...lines.map((line) => `${line}\n`)], { type: "text/csv" });
  make("a", { href: URL.createObjectURL(file), download: data.examplesFile }).click();
}

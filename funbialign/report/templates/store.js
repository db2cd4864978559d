// The user's marks, and keeping them in the browser. All pages and tabs of the same curves share one table of them.
const STORE = `funbialign marks 2 ${JSON.stringify(data.key)}`;
const OLDER_STORES = "funbialign examples 1 ";
const MOST_STEPS = 500;
// A mark has a name, a curve, a start and a stop in points, and a start_time and an end_time as they are written.
const idOf = ({ name, curve, start, stop }) => JSON.stringify([name, curve, start, stop]);
const given = new Set(data.examples.map(idOf));
const isApplied = (mark) => given.has(idOf(mark));
// `base` is the table of the results that were opened last. `removed` is what the user took out since, and `former` what ever left.
// These three hold ids. Each of the `steps` has what it `added` and `removed`, for undoing it.
let store = { marks: data.examples, base: [...given], removed: [], former: [], steps: [], notice: "" };
let isKept = true;

function among(marks, ids, wanted = true) {
  const set = new Set(ids);
  return marks.filter((mark) => set.has(idOf(mark)) === wanted);
}

const without = (marks, others) => among(marks, others.map(idOf), false);
const isBase = () => store.base.length === given.size && store.base.every((id) => given.has(id));

function withStorage(action) {
  try {
    if (isKept) return action();
  } catch {
    isKept = false;
  }
}

const readStore = () => withStorage(() => (store = JSON.parse(localStorage.getItem(STORE)) ?? store));

// Each change starts from what the browser holds, since another tab may have changed that.
function updateStore(change) {
  readStore();
  change();
  withStorage(() => localStorage.setItem(STORE, JSON.stringify(store)));
  drawMarks();
}

function setMarks(marks) {
  const [added, removed] = [without(marks, store.marks), without(store.marks, marks)];
  const present = new Set(marks.map(idOf));
  for (const list of ["removed", "former"]) store[list] = [...new Set([...store[list], ...removed.map(idOf)])].filter((id) => !present.has(id));
  Object.assign(store, { marks, notice: "" });
  return { added, removed };
}

function record(step) {
  if (step.added.length || step.removed.length) store.steps = [...store.steps.slice(-MOST_STEPS), step];
}

const changeMarks = (text, change) => updateStore(() => record({ text, ...setMarks(change(store.marks)) }));

function undo() {
  const before = new Set(state.rows);
  updateStore(() => {
    const step = store.steps.pop();
    if (step) setMarks([...without(store.marks, [...step.added, ...step.removed]), ...step.removed]);
  });
  const reopened = state.order === "doubts" && state.rows.find((span) => !before.has(span));
  if (reopened) goTo(reopened);
}

// Results of another table make that the start, and what was not yet applied stays on top of it.
// If that drops a mark or brings back one that had left, it is a step which the page announces, and which can be undone.
function adoptGiven() {
  const [kept, stillRemoved] = [among(data.examples, store.removed, false), store.removed.filter((id) => given.has(id))];
  const arrived = without(kept, store.marks);
  const waiting = among(store.marks, [...store.base, ...given], false).filter((mark) => withMark(arrived, mark).length > arrived.length);
  const revived = among(arrived, store.former);
  const { added, removed } = setMarks([...kept, ...waiting]);
  Object.assign(store, { base: [...given], removed: stillRemoved });
  const facts = [removed.length && `lacks ${removed.length} of your marks`, revived.length && `has ${counted(revived.length, "mark")} that you no longer had`].filter(Boolean);
  if (!facts.length) return;
  record({ text: "Followed the table of other results.", added, removed });
  store.notice = `These results came from a table that ${facts.join(" and ")}. Your marks now follow that table.`;
}

// The earlier format does not say of which curves its marks are, so those that fit these are only offered.
function olderMarks() {
  const keys = withStorage(() => Object.keys(localStorage).filter((key) => key.startsWith(OLDER_STORES))) ?? [];
  const all = keys.flatMap((key) => JSON.parse(localStorage.getItem(key))).map(({ span: [, start, stop], ...cells }) => ({ ...cells, start, stop }));
  const fits = (mark) => {
    const curve = data.curves[spanOf(mark)[0]];
    return mark.stop <= curve?.points && timeText(curve, mark.start, true) === mark.start_time;
  };
  return among([...new Map(all.filter(fits).map((mark) => [idOf(mark), mark])).values()], [...store.marks.map(idOf), ...store.former], false);
}

function openStore() {
  updateStore(() => isBase() || adoptGiven());
  addEventListener("storage", (event) => {
    if (event.key !== STORE) return;
    readStore();
    drawMarks();
  });
}

// Going through the stretches in doubt, or those that changed, and answering each with one key.
const changedMotifs = () => state.search.shortlist.filter((motif) => motif.changes.length);

function openDoubts(motif) {
  const label = labelOf(motif);
  const marks = store.marks.map((mark) => [mark.name, spanOf(mark)]);
  const answersIt = (span, [name, other]) => isSameEvent(span, other) || ([label, IGNORE].includes(name) && isCovered(span, [other]));
  return (motif.doubts ?? []).filter((span) => !marks.some((mark) => answersIt(span, mark)));
}

function reviewChanges(motif) {
  if (isPaper()) showList("shortlist");
  choose(motif, false);
  openRows("changes");
}

// The last change of one motif leads on to the first of the next.
function stepOn() {
  if (state.order !== "changes" || state.current !== state.rows.at(-1)) return step(1);
  const motifs = changedMotifs();
  reviewChanges(motifs[(motifs.indexOf(state.motif) + 1) % motifs.length]);
}

function giveAnswer(name, span) {
  const { rows, current, order } = state;
  addMark(name, span);
  const next = rows.slice(rows.indexOf(current) + 1).find((span) => state.rows.includes(span)) ?? state.rows[0];
  if (order === "changes") stepOn();
  else if (next) goTo(next);
}

// No event may lie in an ignored stretch. So "no" leaves the stretch to another motif that holds it,
// and if it would take other events with it, the user must say that there is none.
function answers() {
  const { motif, current: span, order } = state;
  if (!["doubts", "changes"].includes(order) || !state.rows.includes(span)) return [];
  const [label, others] = [labelOf(motif), listedMotifs().filter((other) => labelOf(other) !== labelOf(motif))];
  const held = [...store.marks.filter(isNamed).map((mark) => [mark.name, [spanOf(mark)]]), ...others.map((other) => [labelOf(other), other.marks])].filter(([name]) => name !== label);
  const holders = held.map(([name, spans]) => [name, spans.find((other) => isSameEvent(span, other))]).filter(([, same]) => same);
  const holder = holders[0]?.[0];
  const hit = [...new Set(held.filter(([, spans]) => spans.some((other) => isCovered(other, [span]))).map(([name]) => name))];
  const answer = (key, text, name) => {
    // An event that stays with its motif keeps its ends.
    const own = holders.find(([other]) => other === name)?.[1] ?? span;
    return { key, text, give: name && (name === IGNORE || !whyNoExample(own)) ? () => giveAnswer(name, own) : null };
  };
  return [
    answer("Y", "Yes", label),
    answer("N", holder ? `No, it stays ${holder}` : "No", holder ?? (hit.length ? null : IGNORE)),
    ...others.filter((other) => other.row.motif < 10).map((other) => answer(String(other.row.motif), `It is ${labelOf(other)}`, labelOf(other))),
    ...(hit.length ? [answer("X", `No event is here, not even ${hit.join(" or ")}`, IGNORE)] : []),
  ];
}

function drawAnswers() {
  const { motif, current, order, rows } = state;
  const offered = answers();
  const isDone = order === "doubts" && !rows.length;
  byId("answers").hidden = !offered.length && !isDone;
  if (!offered.length) return byId("answers").replaceChildren(isDone ? "No doubt about this motif is left. Choose another motif, or apply your marks." : "");
  const now = order === "changes" ? `It ${current[3]}.` : `It is ${current[4] ? "" : "not "}taken now.`;
  const buttons = offered.map(({ key, text, give }) => Object.assign(make("button", { "aria-keyshortcuts": key }, `${text} (${key})`), { onclick: give, disabled: !give }));
  const isBlocked = offered.some(({ key, give }) => key === "N" && !give) && offered.at(-1).key === "X";
  const hint = isBlocked ? [make("span", { class: "note" }, "Ignoring this stretch would also remove events of another motif. Press X to do so, or → to pass it over.")] : [];
  byId("answers").replaceChildren(make("b", {}, `Is this ${labelOf(motif)}? ${now}`), ...buttons, ...hint);
}

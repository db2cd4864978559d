// Who has the chosen motif, how groups differ, and the odd ones out.
const GOLDEN_RATIO = 0.618034;

function drawRates() {
  const { motif } = state;
  byId("who").hidden = !motif?.rates || data.curves.length < 2;
  if (byId("who").hidden) return;
  const seen = groupNames.map((name) => lanesOf(name).filter((lane) => motif.rates[lane] !== null));
  const all = seen.flat();
  rates.data = {
    // Steps of the golden ratio spread the dots evenly, so that equal rates do not hide each other.
    x: seen.flatMap((lanes, place) => lanes.map((lane, index) => data.trend?.values[lane] ?? place + 0.6 * (((0.5 + index * GOLDEN_RATIO) % 1) - 0.5))),
    y: all.map((lane) => motif.rates[lane]),
    name: all.map((lane) => data.curves[lane].name),
    colour: all.map(() => colourOf(motif)),
  };
  const compared = state.search.groups?.[motif.row.motif];
  if (!data.trend) meanRates.data = {
    left: seen.map((_, place) => place - 0.38),
    right: seen.map((_, place) => place + 0.38),
    y: seen.map((lanes, place) => compared?.[`rate_in_${groupNames[place]}`] ?? average(lanes.map((lane) => motif.rates[lane]))),
  };
  byId("rated").textContent = `How often each curve has ${nameOf(motif, "motif")}`;
  byId("compared").hidden = !compared;
  if (compared) drawComparison(compared);
}

function drawComparison(compared) {
  const number = (value, digits = 3) => (value === null ? "" : rounded(value, digits));
  const measures = [["rate", "", `Rate per ${data.timeUnit}`], ["amplitude", "amplitude_", "Amplitude"], ["duration", "duration_", `Duration (${compared.duration_unit})`]];
  const groups = groupNames.filter((name) => `rate_in_${name}` in compared);
  const rows = measures.map(([measure, prefix, title]) => [
    title,
    ...groups.map((name) => number(compared[`${measure}_in_${name}`])),
    number(compared[`${prefix}difference`]),
    ...["p_value", "p_adjusted"].map((name) => number(compared[prefix + name], 2)),
  ]);
  fillTable("comparison", ["Mean", ...groups, data.trend ? "Slope" : "Difference", "p", "Adjusted p"], rows.map(rowOf));
  byId("sentence").textContent = `${compared.summary} ${compared.note}`;
}

function drawOddOnes() {
  const odd = state.motif?.odd;
  byId("odd").hidden = !odd?.total;
  if (!odd?.total) return;
  const some = odd.marks.length < odd.total ? ` (${odd.marks.length} of ${odd.total})` : "";
  byId("oddHeading").textContent = `The odd ones out of ${nameOf(state.motif, "motif")}${some}`;
  const rows = odd.marks.map((mark, index) =>
    clickable(rowOf([data.curves[mark[0]].name, ...odd.listed[index], odd.kinds[index]]), () => {
      showSpan(...mark);
      byId("trace").scrollIntoView({ block: "nearest" });
    }));
  fillTable("oddOnes", ["Curve", "From", "To", "Kind"], rows);
}

function shadeOddOnes(curve) {
  const own = (state.motif?.odd?.marks ?? []).filter(([lane]) => lane === state.lane);
  oddStretches.data = { left: own.map(([, start]) => timeAt(curve, start)), right: own.map(([, , stop]) => timeAt(curve, stop - 1)) };
}

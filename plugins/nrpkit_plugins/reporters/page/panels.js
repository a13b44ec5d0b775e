// The lists beside the charts, and the controls that choose a release.
const AT_ONCE = 150;
const needs = data.ids.map(() => []);
for (const [requirement, needed] of data.links.requires) needs[requirement].push(data.ids[needed]);
let current;
let graphTimer;

// Long lists are built a portion at a time.
function fill(parent, items, make, footer = parent) {
  parent.replaceChildren();
  footer.replaceChildren();
  const extend = (from, count) => {
    for (const [at, item] of items.slice(from, from + count).entries()) parent.append(make(item, from + at));
    if (from + count >= items.length) return;
    const button = element("button", `Show more (${number(items.length - from - count)} left)`);
    button.onclick = () => {
      button.remove();
      extend(from + count, 10 * count);
    };
    footer.append(button);
  };
  extend(0, AT_ONCE);
}

function showPlan(bytes) {
  const plan = data.order.filter((requirement) => holds(bytes, requirement));
  let spent = 0;
  const soFar = plan.map((requirement) => (spent += data.efforts[requirement]));
  const row = (requirement, step) => {
    const figures = [data.efforts[requirement], data.satisfactions[requirement], soFar[step]];
    return element("tr", [
      element("td", String(step + 1), "number muted"),
      element("td", data.ids[requirement], "id"),
      element("td", data.names[requirement]),
      ...figures.map((figure) => element("td", number(figure), "number")),
      element("td", needs[requirement].join(", "), "muted"),
    ]);
  };
  fill(byId("plan"), plan, row, byId("plan-rest"));
  byId("size").textContent = number(plan.length);
}

function showStakeholders(bytes, satisfaction) {
  const total = (values, counts) => values.reduce((sum, value, at) => sum + (counts(value, at) ? value : 0), 0);
  const shares = data.stakeholders.map(({ name, weight, values }) => ({
    name: name === "value" ? "Everyone" : weight === 1 ? name : `${name} ×${number(weight)}`,
    weight,
    got: total(values, (_, at) => holds(bytes, at)),
    most: total(values, (value) => value > 0),
  }));
  if (data.bundles.length) {
    const values = data.bundles.map(([, value]) => value);
    shares.push({ name: "Bundles", weight: 1, got: total(values, (_, at) => completes(bytes, data.bundles[at][0])), most: total(values, () => true) });
  }
  const percent = (part, whole) => (whole > 0 ? `${Math.round((100 * part) / whole)}%` : "–");
  fill(byId("stakeholders"), shares, ({ name, weight, got, most }) => {
    const bar = element("i");
    bar.style.width = percent(Math.max(0, got), most || 1);
    const figures = `${percent(got, most)} · ${percent(weight * got, satisfaction)}`;
    return element("div", [element("span", name), element("span", [bar], "bar"), element("span", figures, "number")], "share");
  });
}

function showMore(row, bytes) {
  const count = data.effort.length;
  const steps = [1.05, 1.1].map((factor) => Math.max(row + 1, bestWithin(factor * data.effort[row], count)));
  const rows = [...new Set([row + 1, ...steps, row + 2, row + 3])].filter((other) => other < count).slice(0, 3);
  const named = (verb, list) => {
    const rest = list.length > 3 ? ` and ${number(list.length - 3)} more` : "";
    return list.length ? `${verb} ${list.slice(0, 3).map((one) => data.names[one]).join(", ")}${rest}. ` : "";
  };
  fill(byId("more"), rows.sort((a, b) => a - b), (other) => {
    const theirs = release(other);
    const changed = data.order.filter((one) => holds(theirs, one) !== holds(bytes, one));
    const gain = `+${number(data.effort[other] - data.effort[row])} effort buys +${number(data.satisfaction[other] - data.satisfaction[row])}`;
    const change = named("Adds", changed.filter((one) => holds(theirs, one))) + named("Drops", changed.filter((one) => holds(bytes, one)));
    return element("p", [element("b", gain), element("small", other < data.within ? "" : " over the limit"), element("br"), change]);
  });
  if (!rows.length) byId("more").append(element("p", "Nothing more within the limit. Run with a higher budget to look past it.", "muted"));
}

function showNearby(row, bytes) {
  const { first, last, all, any } = neighbourhood(row);
  byId("nearby").textContent = `${number(last - first + 1)} releases, effort ${number(data.effort[first])} to ${number(data.effort[last])}`;
  const groups = { all: [], some: [], none: [] };
  for (const one of data.order) groups[holds(all, one) ? "all" : holds(any, one) ? "some" : "none"].push(one);
  for (const [name, members] of Object.entries(groups)) {
    byId(`${name}-count`).textContent = number(members.length);
    fill(byId(name), members, (one) => Object.assign(element("span", data.names[one], holds(bytes, one) ? "in" : ""), { title: data.ids[one] }));
  }
}

function choose(row) {
  if (row === current) return;
  current = row;
  const bytes = release(row);
  byId("effort").textContent = number(data.effort[row]);
  byId("satisfaction").textContent = number(data.satisfaction[row]);
  byId("proof").textContent = data.proven[row] ? "Proven: nothing does better for this effort" : "The best found, not proven";
  showPlan(bytes);
  showStakeholders(bytes, data.satisfaction[row]);
  showMore(row, bytes);
  showNearby(row, bytes);
  markFront(row);
  // A large graph waits until the slider rests.
  clearTimeout(graphTimer);
  if (data.graph.nodes.length > 500) graphTimer = setTimeout(markGraph, 200, bytes);
  else markGraph(bytes);
}

function setBudget(budget, typed = false) {
  byId("budget").value = budget;
  if (!typed) byId("budget-number").value = Number(budget.toPrecision(12));
  choose(bestWithin(budget));
}

async function start() {
  await Promise.all([unpackReleases(), drawFront(), drawGraph()]);
  const whole = data.effort.every(Number.isInteger) && Number.isInteger(data.limit);
  for (const id of ["budget", "budget-number"]) {
    Object.assign(byId(id), { min: data.effort[0], max: data.limit, step: whole ? 1 : "any" });
    byId(id).oninput = ({ target }) => target.value === "" || setBudget(target.valueAsNumber, id === "budget-number");
  }
  byId("previous").onclick = () => setBudget(data.effort[Math.max(0, current - 1)]);
  byId("next").onclick = () => setBudget(data.effort[Math.min(data.within - 1, current + 1)]);
  byId("front").on("plotly_click", ({ points }) => setBudget(points[0].x));
  setBudget(data.limit);
  document.body.dataset.ready = "true";
}

start();

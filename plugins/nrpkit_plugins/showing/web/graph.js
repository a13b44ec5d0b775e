// The interaction graph. Sets are numbered after the requirements.
import { byId, present, required, shape, shorten } from "./page.js";
import { completes, holds } from "./releases.js";

/** @type {(view: FrontView, graph: Graph, bytes: Uint8Array) => void} */
export function drawGraph(view, { nodes, x, y }, bytes) {
  const size = view.ids.length;
  const place = new Map(nodes.map((node, at) => [node, at]));
  const columns = Math.max(...x) + 1;
  const rows = Math.max(...y) + 1;
  const labelled = nodes.length <= 200 && columns <= 12;
  const width = labelled ? Math.max(1000, 150 * columns) : 1200;
  const height = labelled ? 22 * rows + 10 : 640;
  /** @param {number} node */
  const placeOf = (node) => required(place.get(node), "a node of the graph");
  /** @param {number} node */
  const across = (node) => 10 + (x[placeOf(node)] * (width - 10)) / columns;
  /** @param {number} node */
  const down = (node) => 12 + (y[placeOf(node)] * (height - 10)) / rows;
  /** @param {number} node */
  const title = (node) => (node < size ? view.names[node] : `set ${node - size + 1}`);
  /** @param {number} node */
  const chosen = (node) => (node < size ? holds(bytes, node) : completes(bytes, view.sets[node - size][0]));

  /** @type {(links: number[][], className: string) => Content} */
  function lines(links, className) {
    const ends = links.filter((link) => link.every((node) => place.has(node))).slice(0, 20000);
    return shape("path", {
      d: ends.map(([a, b]) => `M${across(a)},${down(a)}L${across(b)},${down(b)}`).join(""),
      class: className,
    });
  }
  const members = view.sets.flatMap(([listed], bundle) => listed.map((member) => [size + bundle, member]));
  const picture = shape(
    "svg",
    {
      viewBox: `0 0 ${width} ${height}`,
      class: labelled ? "" : "dense",
      role: "img",
      "aria-label": "The links between the requirements",
    },
    [
      lines([...view.links.requires, ...members], "requires"),
      lines(view.links.together, "together"),
      lines(view.links.excludes, "excludes"),
      nodes.map((node) =>
        shape(
          "circle",
          { cx: across(node), cy: down(node), r: labelled ? 5.5 : 2.5, class: chosen(node) ? "in" : "" },
          shape("title", {}, title(node)),
        ),
      ),
      labelled &&
        nodes.map((node) =>
          shape(
            "text",
            { x: across(node) + 9, y: down(node) + 4 },
            shorten(title(node), Math.floor(width / columns / 7)),
          ),
        ),
    ],
  );
  const legend = [
    "Blue is in this release",
    "prerequisites stand to the left",
    view.links.together.length > 0 && "green goes together",
    view.links.excludes.length > 0 && "dotted red excludes",
  ];
  byId("graph-note").textContent = present(legend).join("; ");
  byId("graph").replaceChildren(picture);
}

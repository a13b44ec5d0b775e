// The two charts: the front and the interaction graph.
const nodeId = (node) => (node < size ? data.ids[node] : `bundle ${node - size + 1}`);
const nodeTitle = (node) =>
  node < size && data.names[node] !== data.ids[node] ? `${data.ids[node]}: ${data.names[node]}` : nodeId(node);

function drawFront() {
  const within = (column) => column.slice(0, data.within);
  const beyond = (column) => column.slice(data.within - 1);
  const hovertemplate = "effort %{x}, satisfaction %{y}<extra></extra>";
  const mode = data.within <= 400 ? "lines+markers" : "lines";
  const traces = [
    { x: within(data.effort), y: within(data.satisfaction), mode, line: { shape: "hv", color: BLUE, width: 1.5 }, marker: { size: 5 }, hovertemplate },
    { x: beyond(data.effort), y: beyond(data.satisfaction), mode: "lines", line: { shape: "hv", color: GREY, width: 1.5 }, hoverinfo: "skip" },
    { x: [], y: [], mode: "markers", marker: { size: 14, color: ORANGE, line: { color: "white", width: 2 } }, hoverinfo: "skip" },
  ];
  const limit = { type: "line", x0: data.limit, x1: data.limit, yref: "paper", y0: 0, y1: 1, line: { color: ORANGE, dash: "dash", width: 1 } };
  const label = { x: data.limit, yref: "paper", y: 0, text: "limit", showarrow: false, xanchor: "right", yanchor: "bottom", font: { color: ORANGE } };
  return chart(byId("front"), traces, "Effort", "Satisfaction", { hovermode: "x", hoverdistance: -1, shapes: [limit], annotations: [label] });
}

function markFront(row) {
  Plotly.restyle("front", { x: [[data.effort[row]]], y: [[data.satisfaction[row]]] }, [2]);
}

function drawGraph() {
  const { nodes, x, y } = data.graph;
  const hidden = size + data.bundles.length - nodes.length;
  byId("graph-note").textContent =
    "Blue is in this release. Prerequisites stand to the left; drag to zoom." + (hidden ? ` Not drawn: ${number(hidden)} without links or past the first 6,000.` : "");
  if (!nodes.length) return byId("graph").append(element("p", "The requirements do not interact."));
  const place = new Map(nodes.map((node, at) => [node, at]));
  const columns = Math.max(...x) + 1;
  const rows = Math.max(...y) + 1;
  const labelled = nodes.length <= 200 && columns <= 16;
  const lines = (links, name, line) => {
    const ends = links.filter((link) => link.every((node) => place.has(node))).slice(0, 20000);
    const along = (axis) => ends.flatMap(([first, second]) => [axis[place.get(first)], axis[place.get(second)], null]);
    return { x: along(x), y: along(y), mode: "lines", name, line, hoverinfo: "skip", showlegend: ends.length > 0 };
  };
  const members = data.bundles.flatMap(([listed], bundle) => listed.map((member) => [size + bundle, member]));
  const faint = nodes.length > 500 ? { color: "rgba(120,130,145,0.16)", width: 0.5 } : { color: "#b4bcc8", width: 1 };
  const shorten = (text) => (text.length > 22 ? `${text.slice(0, 21)}…` : text);
  const traces = [
    lines(data.links.requires, "requires", faint),
    lines(members, "part of a bundle", faint),
    lines(data.links.together, "together", { color: "#15803d", width: labelled ? 3 : 1 }),
    lines(data.links.excludes, "excludes", { color: "#dc2626", width: labelled ? 2 : 1, dash: "dot" }),
    {
      x, y, showlegend: false, cliponaxis: false,
      mode: labelled ? "markers+text" : "markers",
      text: labelled ? nodes.map((node) => literal(shorten(node < size ? data.names[node] : nodeId(node)))) : null,
      textposition: "middle right",
      textfont: { size: 11, shadow: "auto" },
      hovertext: nodes.map((node) => literal(nodeTitle(node))),
      hoverinfo: "text",
      marker: { size: labelled ? 12 : 6, symbol: nodes.map((node) => (node < size ? "circle" : "diamond")), line: { color: "#7b8594", width: labelled ? 1 : 0.8 } },
    },
  ];
  return chart(byId("graph"), traces, "", "", {
    height: Math.min(labelled ? 1100 : 720, Math.max(200, 21 * rows + 70)),
    margin: { l: 16, r: 16, t: 36, b: 8 },
    showlegend: true,
    xaxis: { visible: false, range: [-0.2, columns] },
    yaxis: { visible: false, range: [rows, -1] },
  });
}

function markGraph(bytes) {
  if (!data.graph.nodes.length) return;
  const chosen = (node) => (node < size ? holds(bytes, node) : completes(bytes, data.bundles[node - size][0]));
  Plotly.restyle("graph", { "marker.color": [data.graph.nodes.map((node) => (chosen(node) ? BLUE : "white"))] }, [4]);
}

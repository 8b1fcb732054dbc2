// The answer as a planner needs it: the nodes, and what to order and to pay under each label.

import { breakable, byId, html, setText } from "../dom.js";
import { guarded, labelText, money, nodeText, number, visible, writeName } from "../words.js";

const MOST_NODES = 300;
const MOST_LEFT_OUT = 10;
/** Amounts have four decimals. In ten-thousandths they are whole numbers, which add exactly. */
const SCALE = 10_000;
let shown = null;

/** Show `clique`, which is the job's result or one of the cliques in it. */
export function showPlan(job, clique) {
  byId("answer").hidden = !clique?.size;
  if (!clique || clique === shown) return;
  shown = clique;
  showNodes(clique, job.result.alternatives?.includes(clique) ? job.result : null);
  showOrder(job, clique);
}

/** The nodes in view, one on each line, with any display name in a second column. */
export function nodesAsText() {
  const line = ({ node, name }) =>
    [writeName(node), ...(shown.names ? [visible(name ?? "")] : [])].map(guarded).join("\t");
  return sortedNodes(shown).map(line).join("\n");
}

const { compare } = new Intl.Collator(undefined, { numeric: true });

const sortedNodes = ({ clique, names }) =>
  clique
    .map((node, at) => ({ node, name: names?.[at], text: nodeText(node, names?.[at]) }))
    .sort((one, other) => compare(one.text, other.text));

const textsOf = (clique) => new Map(sortedNodes(clique).map(({ node, text }) => [node, text]));

/** List the nodes. Those of an alternative are compared with those of the `best` clique. */
function showNodes(clique, best) {
  const [own, others] = [textsOf(clique), textsOf(best ?? clique)];
  const weights = new Map(clique.weights?.map((weight, at) => [clique.clique[at], weight]));
  const worth = (node) =>
    weights.has(node) ? html("span", { class: "hint" }, ` ${number(weights.get(node))}`) : null;
  const items = [...own]
    .slice(0, MOST_NODES)
    .map(([node, text]) => html("li", {}, others.has(node) ? text : html("mark", {}, text), worth(node)));
  byId("nodes").replaceChildren(...items);
  const gone = [...others].filter(([node]) => !own.has(node)).map(([, text]) => text);
  const listed = gone.slice(0, MOST_LEFT_OUT).join(", ") + (gone.length > MOST_LEFT_OUT ? ", …" : "");
  const notes = [
    gone.length ? `Compared with the best, what is marked replaces ${listed}.` : "",
    own.size > MOST_NODES ? `These are the first ${MOST_NODES}. The copy has all ${number(own.size)}.` : "",
  ];
  setText("nodes-note", notes.join(" ").trim());
  setText("nodes-copied", "");
}

/** Each label's number of links, its fee and the sum of its links' prices, the most used first. */
function ordersOf({ labels, edges, fees }) {
  const feeAt = (index) => Math.round((fees?.[index] ?? 0) * SCALE);
  const orders = new Map(labels.map((label, at) => [label, { label, links: 0, fee: feeAt(at), prices: 0 }]));
  for (const { label, price } of edges) {
    orders.get(label).links += 1;
    orders.get(label).prices += Math.round((price ?? 0) * SCALE);
  }
  return [...orders.values()].sort((one, other) => other.links - one.links);
}

function showOrder({ graph }, clique) {
  const orders = ordersOf(clique);
  const [hasFees, hasPrices] = [Boolean(clique.fees), typeof clique.link_total === "number"];
  const amounts = orders.flatMap(({ fee, prices }) => [fee / SCALE, prices / SCALE]);
  const sum = (title, of, total) => ({
    title,
    of: (order) => money(of(order) / SCALE, amounts),
    total: money(total, amounts),
  });
  const columns = [
    { title: "Links", of: (order) => number(order.links), total: number(clique.edges.length) },
    hasFees && sum("Fee", (order) => order.fee, clique.cost),
    hasPrices &&
      sum(titled(graph.read_as.link_price, "Link prices"), (order) => order.prices, clique.link_total),
    hasFees && hasPrices && sum("Bill", (order) => order.fee + order.prices, clique.bill),
  ].filter(Boolean);
  const row = (title, textOf, tag = "td") =>
    html(
      "tr",
      {},
      html("th", {}, ...breakable(title)),
      ...columns.map((column) => html(tag, { class: "amount" }, ...textOf(column))),
    );
  byId("order").replaceChildren(
    html(
      "thead",
      {},
      row(titled(graph.read_as.label, "Label"), ({ title }) => breakable(title), "th"),
    ),
    html("tbody", {}, ...orders.map((order) => row(labelText(order.label), ({ of }) => [of(order)]))),
    html(
      "tfoot",
      {},
      row("Total", ({ total }) => [total]),
    ),
  );
  byId("order").classList.toggle("many", columns.length > 2);
  byId("order-card").hidden = !orders.length;
}

/** A column's name in the user's file, such as `carrier`, or the fallback if it has none. */
const titled = (name, fallback) =>
  typeof name === "string" && name ? visible(name.replace(/\s+/g, " ")) : fallback;

// Why an item is where it is, and what would have to give for it to come a release earlier.

import { spare } from "./column.js";
import { labelOf, listOf, number, withUnit } from "./page.js";

/** @type {(view: RoadmapView, release: number) => string} */
export const releaseName = (view, release) => (release ? view.releaseNames[release - 1] : "left out");

/**
 * Return the release before an item's own, or 0 if it is in the first. For an item that is left out, it is the last.
 * @type {(view: RoadmapView, at: number) => number}
 */
export const earlierRelease = (view, at) => (view.release[at] ? view.release[at] - 1 : view.releaseNames.length);

/** @type {(view: RoadmapView, links: Links[], at: number) => Content} */
export function whyThere(view, links, at) {
  const { reason = "", newlyPlaced, started, due, late, notBefore } = view.standing[at];
  const own = view.release[at];
  const was = view.current?.release_of[at];
  const waitsFor = links[at].Needs.filter((other) => !view.release[other] || (own > 1 && view.release[other] === own));
  const rivals = links[at].Excludes.filter((other) => view.release[other]);
  let cause =
    own > 1 ? "The releases before it are taken by work that is worth more for its effort." : "It comes first.";
  if (!own) cause = "It is pinned out, is worth nothing, or finds no room.";
  if (was && was === own) cause = "The file has it here, and it stays.";
  else if (was) cause = `The file has it in ${releaseName(view, was)}. ${sentence(reason)}`;
  else if (reason && !newlyPlaced) cause = sentence(reason);
  return [
    cause,
    started && " It has been started.",
    due && ` It is due by ${due}${late ? ", and will be late" : ""}.`,
    notBefore && ` It cannot begin before ${notBefore}.`,
    waitsFor.length > 0 && [" It cannot come before ", listOf(view, waitsFor), "."],
    !own && rivals.length > 0 && [" It excludes ", listOf(view, rivals), "."],
  ];
}

/**
 * Say what an item would push out of the release before its own. A report has no planner, so this is only an example:
 * the least valuable work that makes enough room.
 * @type {(view: RoadmapView, links: Links[], at: number) => Content}
 */
export function pushedOut(view, links, at) {
  const release = earlierRelease(view, at);
  const coming = new Set([at]);
  for (const item of coming) {
    const tied = [...links[item].Needs, ...links[item]["Goes with"]];
    for (const other of tied) {
      if (!view.release[other] || view.release[other] > release) coming.add(other);
    }
  }
  const needed = new Set([...coming].flatMap((item) => links[item].Needs));
  /** @type {(item: number, team: string) => number} */
  const effort = (item, team) => {
    if (!team) return view.efforts[item];
    // The team that a card calls "no team" is "none" among the capacities.
    const share = view.shares[item].find(([name]) => name.replace(/^no team$/, "none") === team);
    return share?.[1] ?? 0;
  };
  /** @param {number} item */
  const committed = (item) => Boolean(view.standing[item].started || view.standing[item].due);
  const candidates = view.order
    .filter((item) => view.release[item] === release && !needed.has(item))
    .sort((a, b) => Number(committed(a)) - Number(committed(b)) || view.satisfactions[a] - view.satisfactions[b]);
  /** @type {number[]} */
  const giving = [];
  for (const team of view.teams) {
    /** @param {number[]} items */
    const sum = (items) => items.reduce((total, item) => total + effort(item, team.name), 0);
    const lacking = () => sum([...coming]) - sum(giving) - spare(view, team, release - 1);
    for (const item of candidates) {
      if (lacking() > 1e-9 && effort(item, team.name) && !giving.includes(item)) giving.push(item);
    }
    if (lacking() > 1e-9) return `would not fit, by ${withUnit(lacking(), view.unit)}, whatever else gave way.`;
  }
  const along = [...coming].slice(1).map((item) => labelOf(view, item));
  const worth = giving.reduce((total, item) => total + view.satisfactions[item], 0);
  return [
    along.length > 0 && `would bring along ${along.join(", ")}, and `,
    giving.length
      ? ["would push out, for example, ", listOf(view, giving), ` (value ${number(worth)}).`]
      : "would push out nothing.",
  ];
}

/**
 * Make a reason a sentence. One that begins with a verb, such as "needs A-1", gets "It" as its subject.
 * @type {(reason: string) => string}
 */
const sentence = (reason) => `${/^(is|has|was|needs|goes|excludes|makes|cannot) /.test(reason) ? "It " : ""}${reason}.`;

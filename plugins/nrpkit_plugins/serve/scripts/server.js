// Requests to the server. The token stays in the page's own address: a cookie would go to every other local port too.
const address = new URL(location.href);

/** The backlog has changed since the revision that a request named. */
export class Outdated extends Error {}

/** @type {(route: string, query: Query, body?: object) => Promise<Response>} */
async function post(route, query, body = {}) {
  const { token, backlog } = Object.fromEntries(address.searchParams);
  const given = Object.entries({ token, backlog, ...query }).filter(([, value]) => value !== undefined);
  const search = new URLSearchParams(given.map(([key, value]) => [key, String(value)]));
  const content =
    body instanceof Blob ? { body } : { body: JSON.stringify(body), headers: { "content-type": "application/json" } };
  const response = await fetch(`/api/${route}?${search}`, { method: "POST", ...content }).catch(() => {
    throw new Error(
      "nrpkit does not answer, so your last change was not kept. " +
        "Start nrpkit serve again and open its new link: all before it is there.",
    );
  });
  if (response.ok) return response;
  const message = await response.text();
  throw response.status === 409 ? new Outdated(message) : new Error(message);
}

/** @type {<Route extends keyof Replies>(route: Route, query: Query, body?: object) => Promise<Replies[Route]>} */
export async function request(route, query, body) {
  const response = await post(route, query, body);
  return response.json();
}

/**
 * Ask for the plan of the open backlog, or for a better one.
 * @type {(route: "open" | "longer", query: Query) => Promise<Answer>}
 */
export async function requestAnswer(route, query) {
  const response = await post(route, query);
  return response.json();
}

/** @type {(route: "download" | "saved", query: Query, body?: object) => Promise<Blob>} */
export async function requestFile(route, query, body) {
  const response = await post(route, query, body);
  return response.blob();
}

/**
 * Put a backlog into the page's address, so that this tab keeps to it, also after a reload.
 * @param {string} backlog
 */
export function rememberBacklog(backlog) {
  address.searchParams.set("backlog", backlog);
  history.replaceState(null, "", address);
}

/**
 * Load the page anew, so that nothing of the last backlog stays on it.
 * @param {string} backlog
 */
export function loadBacklog(backlog) {
  const other = new URL(address);
  other.searchParams.set("backlog", backlog);
  location.assign(other);
}

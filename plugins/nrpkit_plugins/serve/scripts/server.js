// Requests to the server. The token stays in the page's own address: a cookie would go to every other local port too.
const address = new URL(location.href);

/** The backlog has changed since the revision that a request named. */
export class Outdated extends Error {}

/** @type {(route: string, query: Record<string, unknown>, body?: unknown) => Promise<any>} */
export async function request(route, query, body = {}) {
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
  if (response.ok) return response.headers.get("content-type").includes("json") ? response.json() : response.blob();
  throw new (response.status === 409 ? Outdated : Error)(await response.text());
}

/** From now on this tab is about one backlog, also after a reload. @param {string} backlog */
export function stayWith(backlog) {
  address.searchParams.set("backlog", backlog);
  history.replaceState(null, "", address);
}

/** Load the page anew, so that nothing of the last backlog stays on it. @param {string} backlog */
export function turnTo(backlog) {
  const other = new URL(address);
  other.searchParams.set("backlog", backlog);
  location.assign(other);
}

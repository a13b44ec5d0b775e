// A front's releases, unpacked once and then read bit by bit.

/** @type {(bytes: Uint8Array, requirement: number) => number} */
export const holds = (bytes, requirement) => (bytes[requirement >> 3] >> (7 - (requirement & 7))) & 1;
/** @type {(bytes: Uint8Array, members: number[]) => boolean} */
export const completes = (bytes, members) => members.every((member) => holds(bytes, member));

export class Releases {
  /** @param {Packed} front @param {Uint8Array} packed @param {number} width */
  constructor({ effort, satisfaction, proven }, packed, width) {
    this.effort = effort;
    this.satisfaction = satisfaction;
    this.proven = proven;
    this.length = effort.length;
    this.packed = packed;
    this.width = width;
  }

  /** @param {Packed} front @param {number} size */
  static async of(front, size) {
    const bytes = Uint8Array.from(atob(front.releases), (letter) => letter.charCodeAt(0));
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
    const [packed, width] = [new Uint8Array(await new Response(stream).arrayBuffer()), Math.ceil(size / 8)];
    for (let at = width; at < packed.length; at++) packed[at] ^= packed[at - width];
    return new Releases(front, packed, width);
  }

  /** @param {number} row */
  bytes(row) {
    return this.packed.subarray(row * this.width, (row + 1) * this.width);
  }

  /** The last release whose effort is within the budget. @param {number} budget */
  within(budget) {
    return lastAtMost(this.effort, budget * (1 + 1e-12));
  }

  // What the releases within a tenth of this one's effort, and at least two on each side, have in common.
  /** @param {number} row */
  around(row) {
    const below = this.within(0.9 * this.effort[row]);
    const first = Math.max(0, Math.min(below + Number(this.effort[below] < 0.9 * this.effort[row]), row - 2));
    const last = Math.min(this.length - 1, Math.max(this.within(1.1 * this.effort[row]), row + 2));
    const [all, any] = [this.bytes(row).slice(), this.bytes(row).slice()];
    for (let from = first * this.width; from < (last + 1) * this.width; from++) {
      all[from % this.width] &= this.packed[from];
      any[from % this.width] |= this.packed[from];
    }
    return { first, last, all, any };
  }
}

/** @type {(rising: number[], value: number) => number} */
export function lastAtMost(rising, value) {
  let low = 0;
  for (let high = rising.length - 1; low < high; ) {
    const middle = (low + high + 1) >> 1;
    if (rising[middle] <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}

// A release's chance of fitting and its likely range, from the quantiles of the nearest release that was simulated.
/** @type {(details: Details, effort: number, limit: number) => Odds} */
export function oddsAt({ simulated, quantiles, shares }, effort, limit) {
  const below = lastAtMost(simulated, effort);
  const nearest = simulated[below] < effort && below + 1 < simulated.length ? below + 1 : below;
  const outcomes = quantiles[nearest].map((one) => (simulated[nearest] ? (one * effort) / simulated[nearest] : one));
  const at = lastAtMost(outcomes, limit);
  const between = (limit - outcomes[at]) / (outcomes[at + 1] - outcomes[at]);
  const chance =
    limit < outcomes[0] ? 0 : at === shares.length - 1 ? 1 : shares[at] + between * (shares[at + 1] - shares[at]);
  return { chance, low: outcomes[shares.indexOf(0.1)], high: outcomes[shares.indexOf(0.9)] };
}

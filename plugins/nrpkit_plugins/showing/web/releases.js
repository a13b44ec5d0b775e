// A front's releases, unpacked once and then read bit by bit.

/** @type {(bytes: Uint8Array, requirement: number) => boolean} */
export const holds = (bytes, requirement) => (bytes[requirement >> 3] & (0x80 >> (requirement & 7))) !== 0;
/** @type {(bytes: Uint8Array, members: number[]) => boolean} */
export const completes = (bytes, members) => members.every((member) => holds(bytes, member));

export class Releases {
  /**
   * @param {PackedFront} front
   * @param {Uint8Array} packed
   * @param {number} width The bytes of one release.
   */
  constructor({ effort, satisfaction, proven }, packed, width) {
    this.effort = effort;
    this.satisfaction = satisfaction;
    this.proven = proven;
    this.length = effort.length;
    this.packed = packed;
    this.width = width;
  }

  /**
   * @param {PackedFront} front
   * @param {number} size The number of requirements.
   */
  static async of(front, size) {
    const bytes = Uint8Array.from(atob(front.releases), (letter) => letter.charCodeAt(0));
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
    const packed = new Uint8Array(await new Response(stream).arrayBuffer());
    const width = Math.ceil(size / 8);
    // Each release is stored as its difference from the one before.
    for (let at = width; at < packed.length; at++) packed[at] ^= packed[at - width];
    return new Releases(front, packed, width);
  }

  /** @param {number} row */
  bytes(row) {
    return this.packed.subarray(row * this.width, (row + 1) * this.width);
  }

  /**
   * Return the last release whose effort is within the budget.
   * @param {number} budget
   */
  within(budget) {
    return lastAtMost(this.effort, budget * (1 + 1e-12));
  }

  /**
   * Return the `first` and the `last` release within a tenth of this one's effort, with at least two on each side.
   * `all` has the requirements that all of them hold, and `some` those that at least one holds.
   * @param {number} row
   */
  around(row) {
    const below = this.within(0.9 * this.effort[row]);
    const first = Math.max(0, Math.min(below + Number(this.effort[below] < 0.9 * this.effort[row]), row - 2));
    const last = Math.min(this.length - 1, Math.max(this.within(1.1 * this.effort[row]), row + 2));
    const all = this.bytes(row).slice();
    const some = this.bytes(row).slice();
    for (let from = first * this.width; from < (last + 1) * this.width; from++) {
      all[from % this.width] &= this.packed[from];
      some[from % this.width] |= this.packed[from];
    }
    return { first, last, all, some };
  }
}

/**
 * Return the position of the last entry that is at most `value`, or 0 if there is none.
 * @type {(rising: number[], value: number) => number}
 */
export function lastAtMost(rising, value) {
  let low = 0;
  let high = rising.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (rising[middle] <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}

/**
 * Estimate a release's chance of fitting and its likely range, from the quantiles of a nearby simulated release.
 * @type {(details: FrontDetails, effort: number, limit: number) => Odds}
 */
export function oddsAt({ simulated, quantiles, shares }, effort, limit) {
  const below = lastAtMost(simulated, effort);
  const nearest = simulated[below] < effort && below + 1 < simulated.length ? below + 1 : below;
  const outcomes = quantiles[nearest].map((one) => (simulated[nearest] ? (one * effort) / simulated[nearest] : one));
  return {
    chance: chanceWithin(limit, outcomes, shares),
    low: outcomes[shares.indexOf(0.1)],
    high: outcomes[shares.indexOf(0.9)],
  };
}

/**
 * Interpolate between quantiles: `shares[at]` of the outcomes are at most `quantiles[at]`.
 * @type {(limit: number, quantiles: number[], shares: number[]) => number}
 */
function chanceWithin(limit, quantiles, shares) {
  if (limit < quantiles[0]) return 0;
  const at = lastAtMost(quantiles, limit);
  if (at === shares.length - 1) return 1;
  const between = (limit - quantiles[at]) / (quantiles[at + 1] - quantiles[at]);
  return shares[at] + between * (shares[at + 1] - shares[at]);
}

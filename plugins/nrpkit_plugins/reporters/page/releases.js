// The front's releases, unpacked once and then read bit by bit.
const size = data.ids.length;
const width = Math.ceil(size / 8);
let packed;

async function unpackReleases() {
  const bytes = Uint8Array.from(atob(data.releases), (letter) => letter.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  packed = new Uint8Array(await new Response(stream).arrayBuffer());
  for (let at = width; at < packed.length; at++) packed[at] ^= packed[at - width];
}

const release = (row) => packed.subarray(row * width, (row + 1) * width);
const holds = (bytes, requirement) => (bytes[requirement >> 3] >> (7 - (requirement & 7))) & 1;
const completes = (bytes, members) => members.every((member) => holds(bytes, member));

// The last of the first `count` releases whose effort is within the budget.
function bestWithin(budget, count = data.within) {
  let low = 0;
  for (let high = count - 1; low < high; ) {
    const middle = (low + high + 1) >> 1;
    if (data.effort[middle] <= budget * (1 + 1e-12)) low = middle;
    else high = middle - 1;
  }
  return low;
}

// The releases within a tenth of this one's effort, and at least two on each side.
function neighbourhood(row) {
  const below = bestWithin(0.9 * data.effort[row]);
  const first = Math.max(0, Math.min(below + (data.effort[below] < 0.9 * data.effort[row]), row - 2));
  const last = Math.min(data.within - 1, Math.max(bestWithin(1.1 * data.effort[row]), row + 2));
  const all = release(row).slice();
  const any = release(row).slice();
  for (let other = first; other <= last; other++) {
    for (let at = 0, from = other * width; at < width; at++, from++) {
      all[at] &= packed[from];
      any[at] |= packed[from];
    }
  }
  return { first, last, all, any };
}

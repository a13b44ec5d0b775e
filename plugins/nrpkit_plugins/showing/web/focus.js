// The keyboard keeps its place, and what was being typed, when controls are drawn again. They are known by `data-focus`.
let depth = 0;

/** A field that is taken off the page reports a change, which the user has not finished making. */
export const isRedrawing = () => depth > 0;

/** @param {() => void} draw */
export function keepingFocus(draw) {
  const focused = document.activeElement;
  depth++;
  try {
    draw();
  } finally {
    depth--;
  }
  const name = focused?.getAttribute("data-focus");
  if (!name || document.activeElement === focused) return;
  const again = [...document.querySelectorAll("[data-focus]")].find((one) => one.getAttribute("data-focus") === name);
  if (again instanceof HTMLElement) again.focus({ preventScroll: true });
  if (!(again instanceof HTMLInputElement && focused instanceof HTMLInputElement) || again === focused) return;
  if (focused.value === focused.defaultValue) again.select();
  else again.value = focused.value;
}

let released = Promise.resolve();

/** Wait until no pointer is down. A control that is drawn again meanwhile would lose its click, or its drag. */
export const handsOff = () => released;

addEventListener("pointerdown", () => {
  released = new Promise((resolve) => {
    const listening = new AbortController();
    const release = (event) => {
      if (event.type === "pointermove" && event.buttons) return;
      if (event.type === "change" && !(event.target instanceof HTMLSelectElement)) return;
      listening.abort();
      // The click follows at once.
      setTimeout(resolve);
    };
    // A menu or a list of options keeps the pointer's release to itself.
    for (const type of ["pointerup", "pointercancel", "pointermove", "change", "keydown"]) {
      addEventListener(type, release, { signal: listening.signal });
    }
  });
});

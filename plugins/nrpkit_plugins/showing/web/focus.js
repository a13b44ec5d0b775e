// When controls are drawn again, the focus and any half-typed text stay. A control is found again by its `data-focus`.

// How many calls of keepingFocus are under way.
let depth = 0;

/** A field that is taken off the page fires a change event. Its handler asks this, so as to ignore half-typed text. */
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

/** @type {Promise<void>} */
let released = Promise.resolve();

/** Wait until no pointer is down. A control that is drawn again meanwhile would lose its click, or its drag. */
export const pointerReleased = () => released;

addEventListener("pointerdown", () => {
  released = new Promise((resolve) => {
    const listening = new AbortController();
    /** @param {Event} event */
    const release = (event) => {
      if (event.type === "pointermove" && event instanceof PointerEvent && event.buttons) return;
      if (event.type === "change" && !(event.target instanceof HTMLSelectElement)) return;
      listening.abort();
      // The click event comes just after pointerup, and must be handled first.
      setTimeout(resolve);
    };
    // The page gets no pointerup from a menu or a list of options, so other events end the wait too.
    for (const type of ["pointerup", "pointercancel", "pointermove", "change", "keydown"]) {
      addEventListener(type, release, { signal: listening.signal });
    }
  });
});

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

// Moving a card to another column, with the pointer or with Shift and an arrow key.

/** @type {Record<string, number | undefined>} */
const STEPS = { ArrowLeft: -1, ArrowRight: 1 };
/**
 * The id of the card that is being dragged.
 * @type {string | undefined}
 */
let dragged;

/**
 * Return the properties of a card that can be moved. Keys that do not move it go to `otherwise`.
 * @type {(id: string, step: (by: number) => void, otherwise: (event: KeyboardEvent) => void) => Properties}
 */
export function movable(id, step, otherwise) {
  return {
    draggable: true,
    ondragstart: ({ dataTransfer }) => {
      if (!dataTransfer) return;
      dragged = id;
      dataTransfer.setData("application/x-nrpkit-card", "");
      dataTransfer.effectAllowed = "move";
    },
    ondragend: () => {
      dragged = undefined;
    },
    onkeydown: (event) => {
      const by = STEPS[event.key];
      if (!(event.shiftKey && by)) return otherwise(event);
      event.preventDefault();
      if (!event.repeat) step(by);
    },
    "aria-keyshortcuts": "Shift+ArrowLeft Shift+ArrowRight",
  };
}

/**
 * Return the properties of a column that cards can be dropped on.
 * @type {(take: (id: string) => void) => Properties}
 */
export function receiving(take) {
  /** @param {DragEvent} event */
  const handle = (event) => {
    if (dragged === undefined || !(event.currentTarget instanceof HTMLElement)) return;
    event.preventDefault();
    event.currentTarget.classList.toggle("receiving", event.type === "dragover");
    if (event.type !== "drop") return;
    take(dragged);
    dragged = undefined;
  };
  return { ondragenter: handle, ondragover: handle, ondragleave: handle, ondrop: handle };
}

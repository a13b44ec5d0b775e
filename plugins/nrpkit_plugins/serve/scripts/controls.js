// The form controls. Each calls back with its new value, and is found again by `name` after the page is redrawn.

import { isRedrawing } from "../../showing/web/focus.js";
import { element } from "../../showing/web/page.js";

/** @type {(label: string, control: Content) => Content} */
export const labelled = (label, control) => element("label", [element("span", label), control]);
/** @type {(label: string, controls: Content) => Content} */
export const grouped = (label, controls) =>
  element("fieldset", [element("legend", label), element("div", controls, "inline")]);

/** @type {(name: string, options: Record<string, string>, value: unknown, set: (value: string) => void, properties?: Properties) => HTMLSelectElement} */
export function choice(name, options, value, set, properties = {}) {
  const listed = Object.entries(options).map(([key, text]) =>
    element("option", text, { value: key, selected: key === String(value ?? "") }),
  );
  return element("select", listed, {
    onchange: ({ target }) => set(target.value || null),
    "data-focus": name,
    ...properties,
  });
}

/** @type {(name: string, value: unknown, set: (text: string) => void, properties?: Properties) => Content} */
export function typed(name, value, set, properties = {}) {
  // Text that was carried into a field drawn anew reports no change, so leaving the field and Enter count too.
  const commit = () => {
    if (isRedrawing() || field.value === field.defaultValue) return;
    field.defaultValue = field.value;
    set(field.value.trim() || null);
  };
  const field = element("input", [], { defaultValue: value ?? "", "data-focus": name, ...properties });
  field.onchange = field.onblur = commit;
  field.addEventListener("keydown", ({ key }) => key === "Enter" && commit());
  return field;
}

/** @type {(name: string, value: unknown, set: (value: number) => void, properties?: Properties) => Content} */
export function amount(name, value, set, properties = {}) {
  return typed(name, value, (text) => set(text === null ? null : Number(text)), {
    type: "number",
    min: 0,
    step: "any",
    ...properties,
  });
}

/** @type {(name: string, label: string, checked: boolean, set: (checked: boolean) => void, disabled?: boolean) => Content} */
export function tick(name, label, checked, set, disabled = false) {
  return element("label", [
    element("input", [], {
      type: "checkbox",
      checked,
      disabled,
      onchange: ({ target }) => set(target.checked),
      "data-focus": name,
    }),
    label,
  ]);
}

// Set or remove an entry of a mapping.
/** @type {<Value>(mapping: Record<string, Value>, key: string, value: Value) => void} */
export function assign(mapping, key, value) {
  if (value === null) delete mapping[key];
  else Object.defineProperty(mapping, key, { value, enumerable: true, writable: true, configurable: true });
}

/** @type {<Value>(mapping: Record<string, Value>, key: string) => Value} */
export const entry = (mapping, key) => (Object.hasOwn(mapping, key) ? mapping[key] : undefined);

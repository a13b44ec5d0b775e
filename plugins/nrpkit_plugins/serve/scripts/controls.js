// The form controls. Each calls back with its new value, which is null if it is empty.
// After the page is drawn again, a control is found by its `name`.

import { isRedrawing } from "../../showing/web/focus.js";
import { element } from "../../showing/web/page.js";

/** @type {(label: string, control: Content) => Content} */
export const labelled = (label, control) => element("label", [element("span", label), control]);
/** @type {(label: string, controls: Content) => Content} */
export const grouped = (label, controls) =>
  element("fieldset", [element("legend", label), element("div", controls, "inline")]);

/**
 * @template {string} Value
 * @param {Options<Value>} options
 * @param {string} key
 * @returns {key is Value}
 */
const isValue = (options, key) => key !== "" && Object.hasOwn(options, key);

/**
 * @template {string} Value
 * @param {string} name
 * @param {Options<NoInfer<Value>>} options
 * @param {Value | null | undefined} value
 * @param {(value: Value | null) => void} set
 * @param {Properties<HTMLSelectElement>} properties
 */
export function dropdown(name, options, value, set, properties = {}) {
  const listed = Object.entries(options).map(([key, text]) =>
    element("option", String(text), { value: key, selected: key === (value ?? "") }),
  );
  const select = element("select", listed, { "data-focus": name, ...properties });
  select.onchange = () => set(isValue(options, select.value) ? select.value : null);
  return select;
}

/**
 * @param {string} name
 * @param {string | null | undefined} value
 * @param {(text: string | null) => void} set
 * @param {Properties<HTMLInputElement>} properties
 */
export function textField(name, value, set, properties = {}) {
  const field = element("input", [], { defaultValue: value ?? "", "data-focus": name, ...properties });
  const commit = () => {
    if (isRedrawing() || field.value === field.defaultValue) return;
    field.defaultValue = field.value;
    set(field.value.trim() || null);
  };
  field.onchange = commit;
  // Half-typed text that keepingFocus has copied into a new field fires no change event, so these count too.
  field.onblur = commit;
  field.addEventListener("keydown", ({ key }) => {
    if (key === "Enter") commit();
  });
  return field;
}

/**
 * @param {string} name
 * @param {number | string | null} value
 * @param {(value: number | null) => void} set
 * @param {Properties<HTMLInputElement>} properties
 */
export function numberField(name, value, set, properties = {}) {
  const numeric = { type: "number", min: "0", step: "any", ...properties };
  return textField(name, value?.toString(), (text) => set(numberOrNull(text)), numeric);
}

/** @param {string | null} text */
export const numberOrNull = (text) => (text === null ? null : Number(text));

/**
 * @param {string} name
 * @param {string} label
 * @param {boolean} checked
 * @param {(checked: boolean) => void} set
 */
export function checkbox(name, label, checked, set, disabled = false) {
  const box = element("input", [], { type: "checkbox", checked, disabled, "data-focus": name });
  box.onchange = () => set(box.checked);
  return element("label", [box, label]);
}

// The keys of a mapping are the user's text, which may be "__proto__" or "constructor". These two treat it as any key.

/**
 * Set an entry of a mapping, or remove it with null.
 * @template {Record<string, unknown>} Mapping
 * @param {Mapping} mapping
 * @param {string} key
 * @param {Mapping[string] | null} value
 */
export function assign(mapping, key, value) {
  if (value === null) delete mapping[key];
  else Object.defineProperty(mapping, key, { value, enumerable: true, writable: true, configurable: true });
}

/** @type {<Value>(mapping: Record<string, Value>, key: string) => Value | undefined} */
export const entry = (mapping, key) => (Object.hasOwn(mapping, key) ? mapping[key] : undefined);

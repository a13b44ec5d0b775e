// The slider that takes further moves.
import { element, number, put } from "../../showing/web/page.js";
import { change } from "./session.js";

const slider = element("input", [], { type: "range", min: 0, id: "further-slider", "data-focus": "further" });
const said = element("output", [], "small");
slider.onchange = () => change(({ replan }) => Object.assign(replan, { further: slider.valueAsNumber }));

/** @param {Answer} answer */
export function showFurther({ state, view, conflict }) {
  if (state.mode !== "replan" || state.replan.board || conflict || !view.current?.further.length) {
    return put("further-control", []);
  }
  const { steps, base, further } = view.current;
  if (!steps.length) {
    const proven = further[0].includes("proven");
    return put(
      "further-control",
      element("small", proven ? further[0] : "No further move was found that wins anything."),
    );
  }
  const wins = ({ moves, gain }) =>
    `${number(moves)} moves in all win ${number(gain)}${base > 0 ? ` (+${number(Math.round((1e3 * gain) / base) / 10)}%)` : ""}`;
  slider.oninput = () => {
    const step = steps[slider.valueAsNumber - 1];
    said.textContent = step ? `${wins(step)} in weighted satisfaction.` : `None taken. ${wins(steps[0])}.`;
    slider.setAttribute("aria-valuetext", said.textContent);
  };
  Object.assign(slider, { max: steps.length, value: state.replan.further });
  slider.oninput(undefined);
  put("further-control", [element("label", "Further moves", { htmlFor: slider.id }), slider, said]);
}

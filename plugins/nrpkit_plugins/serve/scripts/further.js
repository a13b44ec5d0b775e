// The slider that takes further moves.
import { element, number, put } from "../../showing/web/page.js";
import { change } from "./session.js";

const slider = element("input", [], { type: "range", min: "0", id: "further-slider", "data-focus": "further" });
const outcome = element("output", [], "small");
slider.onchange = () =>
  change((next) => {
    next.replan.further = slider.valueAsNumber;
  });

/** @param {BoardAnswer} answer */
export function showFurther({ state, view, conflict }) {
  if (state.mode !== "replan" || state.replan.board || conflict || !view.current?.further.length) {
    return put("further-control", []);
  }
  const { steps, base, further, nothingToWin } = view.current;
  if (!steps.length) {
    const text = nothingToWin ? further[0] : "No further move was found that wins anything.";
    return put("further-control", element("small", text));
  }
  /** @param {{ moves: number, gain: number }} step */
  const wins = ({ moves, gain }) => {
    const share = base > 0 ? ` (+${number(Math.round((1e3 * gain) / base) / 10)}%)` : "";
    return `${number(moves)} ${moves === 1 ? "move in all wins" : "moves in all win"} ${number(gain)}${share}`;
  };
  const describe = () => {
    const step = steps[slider.valueAsNumber - 1];
    const text = step ? `${wins(step)} in weighted satisfaction.` : `None taken. ${wins(steps[0])}.`;
    outcome.textContent = text;
    slider.setAttribute("aria-valuetext", text);
  };
  slider.oninput = describe;
  slider.max = String(steps.length);
  slider.valueAsNumber = state.replan.further;
  describe();
  put("further-control", [element("label", "Further moves", { htmlFor: slider.id }), slider, outcome]);
}

// How far the planning of an answer got, and which of its settings are the board's.

/**
 * @param {Answer} answer
 * @returns {answer is TableAnswer}
 */
export const hasTable = (answer) => answer.table !== undefined;

/**
 * @param {Answer} answer
 * @returns {answer is LoadedAnswer}
 */
export const isLoaded = (answer) => answer.capacity !== undefined;

/**
 * @param {Answer} answer
 * @returns {answer is FrontAnswer}
 */
export const hasFront = (answer) => answer.view !== undefined && answer.state.mode === "release";

/**
 * @param {Answer} answer
 * @returns {answer is BoardAnswer}
 */
export const hasBoard = (answer) => answer.view !== undefined && answer.state.mode !== "release";

/**
 * Return the settings of the roadmap or of the replan, whichever is being planned.
 * @type {(settings: Settings) => BoardSettings}
 */
export function boardSettings(settings) {
  // A change to a board can arrive after the view was switched, perhaps in another tab.
  if (settings.mode === "release") throw new Error("The plan is now of one release, so there is no board to change.");
  return settings[settings.mode];
}

import { showRoadmap } from "./board.js";
import { pageJson } from "./page.js";

showRoadmap(JSON.parse(pageJson()));
document.body.dataset.ready = "true";

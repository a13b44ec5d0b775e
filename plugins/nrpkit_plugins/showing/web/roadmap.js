import { showRoadmap } from "./board.js";
import { data } from "./page.js";

showRoadmap(data);
document.body.dataset.ready = "true";

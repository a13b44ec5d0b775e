import { showRoadmap } from "../../showing/web/board.js";
import { data } from "../../showing/web/page.js";

showRoadmap(data);
document.body.dataset.ready = "true";

import { showFront } from "../../showing/web/front.js";
import { pageJson } from "../../showing/web/page.js";

await showFront(JSON.parse(pageJson()));
document.body.dataset.ready = "true";

import { showFront } from "../../showing/web/front.js";
import { data } from "../../showing/web/page.js";

await showFront(data);
document.body.dataset.ready = "true";

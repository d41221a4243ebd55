// The findings take longer than the verdicts, so the page does not wait for them.
import { redraw } from "../documents/live.js";

const findings = document.getElementById("left-to-do");
if (findings) redraw(findings);

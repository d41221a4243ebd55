// The findings take longer than the verdicts, so the page does not wait for them.
import { redraw } from "../documents/live.js";

const findings = document.getElementById("left-to-do");

async function goOnChecking() {
  if (findings.querySelector("[data-unfinished]")) await redraw(findings);
  setTimeout(goOnChecking, 300);
}

if (findings) goOnChecking();

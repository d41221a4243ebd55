// A proposal's pulse does not cover its project, so the banner asks by itself whether that has moved on.
import { redraw } from "../documents/live.js";

const PAUSE = 5000;
const look = () => document.hidden || redraw(document.getElementById("proposal-banner"));
setInterval(look, PAUSE);
document.addEventListener("visibilitychange", look);

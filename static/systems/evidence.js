// Chooses the model that is an objective's evidence, from the table of verdicts.
import { pickRecord, sendEdits, toast } from "../documents/api.js";

document.getElementById("verdicts").addEventListener("click", async ({ target }) => {
  const button = target.closest("[data-picks-evidence]");
  if (!button) return;
  const { picksEvidence: key, type, version } = button.dataset;
  const evidence = await pickRecord({ type, column: "evidence" });
  if (!evidence) return;
  const edit = { op: "set", key, version: Number(version), values: { evidence } };
  await sendEdits([edit]).catch((refusal) => toast(refusal.message, "bad"));
});

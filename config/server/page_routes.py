"""The pages that the API also serves. A line here is all that a new download or button needs."""

from assessments.documents.api.mirrors import Download, Offer, Reading, Step, Upload

SEEN = "As the tab's form gives it, so that you act only on what you read."

MIRRORED = (
    Offer(
        "document-tab",
        Reading,
        "What a tab shows, as texts, tables and forms. It takes the tab's own query. A grid's rows are under records/.",
        {"page": "The page of a long table.", "view": "Of a tree's results.", "table": "Of an FMEA's summaries."},
        route="p/<slug:slug>/d/<slug:key>/tabs/<slug:tab>/",
    ),
    Offer("export", Download, "A grid as xlsx or csv."),
    Offer("trace-export", Download, "A trace matrix as xlsx or csv."),
    Offer("reqif-export", Download, "The requirements as ReqIF."),
    Offer("tree-open-psa", Download, "A tree as Open-PSA XML."),
    Offer("tree-ftap", Download, "A tree as FTAP, for CAFTA."),
    Offer("tree-cafta", Download, "A zip file of a tree as FTAP, with the tables of its descriptions."),
    Offer("markov-download", Download, "A Markov model as TOML."),
    Offer("system-text", Download, "A system model as TOML."),
    Offer(
        "tree-table",
        Download,
        "A table of a tree's results as xlsx or csv, unrounded.",
        {"view": "cut-sets, importance, events or gates.", "words": "That a row must hold.", "order": "A column."},
    ),
    Offer(
        "drawing-download",
        Download,
        "A tree or a dependence diagram as SVG.",
        {"style": "How it is drawn; a tree unless given.", "focus": "The key of a gate, for its branch alone."},
    ),
    Offer("word-template-file", Download, "The project's Word template, or else one to begin from."),
    Offer("proposal-analysis", Download, "A proposal's change impact analysis as pdf or docx."),
    Offer(
        "trade-file",
        Download,
        "A trade study as xlsx, csv, pdf or docx.",
        {"with": "A proposal's slug, once for each option. Left out, the open ones."},
    ),
    Offer("verify", Upload, "Check a released PDF or an archive.", {"file": "The file."}),
    Offer("recomputed", Reading, "What calculating a checked file's results again has shown."),
    Offer("reqif", Upload, "Update the requirements from ReqIF.", {"file": "The file."}),
    Offer(
        "grid-change-column",
        Step,
        "Rename an extra column, or share it with the project's other grids of its type.",
        {"label": "Its name.", "new_label": "Left out, it keeps its name.", "shared": "true, false, or left out."},
    ),
    Offer("grid-remove-column", Step, "Remove an extra column, with its texts.", {"label": "Its name."}),
    Offer(
        "fha-answer-cells",
        Step,
        "Add failure conditions for cells of the coverage table, or rule the cells out.",
        {"cell": "A list of “GUIDE_WORD FUNCTION”.", "answer": "rule_out, or left out.", "reason": "For ruling out."},
    ),
    Offer("item-merge", Step, "Merge an Item into another.", {"into": "Its key or name.", "version": SEEN}),
    Offer("item", Reading, "An Item's instances, and all the records that name it."),
    Offer("assumptions", Reading, "All the project's assumptions, with what rests on each."),
    Offer("assumptions-start", Step, "Make a register of assumptions."),
    Offer("chapters-from-introduction", Step, "Turn the introduction into chapters."),
    Offer("chapters-from-outline", Step, "Add an outline's chapters.", {"name": "Left out, the usual ones."}),
    Offer("outline-keep", Step, "Keep a document's chapters as an outline of the project.", {"name": "Its name."}),
    Offer("outline-delete", Step, "Delete one of the project's outlines.", {"name": "Its name."}),
    Offer("fha-checklist", Step, "Add the generic hazards to an FHA."),
    Offer("fha-start-from", Step, "Copy another FHA.", {"other": "PROJECT/KEY"}),
    Offer("take-in", Step, "Take another document's conditions or requirements in.", {"source": "Its key."}),
    Offer("propose", Step, "Add the requirements, assignments or tasks that the evidence gives."),
    Offer(
        "allocate",
        Step,
        "Share a gate's budget among its inputs. Each input's weight or budget is sent as weight:KEY or given:KEY.",
        {"gate": "Its key.", "budget": "Per flight.", "way": "equal, weight or remainder.", "seen": SEEN},
    ),
    Offer(
        "common-cause-step", Step, "Add conditions, items, guidelines, queries, risks, checklist, claims or questions."
    ),
    Offer("common-cause-confirm", Step, "Confirm that a decision still holds.", {"basis": SEEN}),
    Offer(
        "claim-decide",
        Step,
        "Conclude on a claim of independence.",
        {"conclusion": "holds or fails.", "justification": "Why.", "seen": SEEN},
    ),
    Offer(
        "claim-answer",
        Step,
        "Answer what threatens a claim.",
        {"threat": "Its name.", "resolution": "As in the form.", "justification": "Why.", "rate": "", "pssa": ""},
    ),
    Offer(
        "fmes-summarise",
        Step,
        "Choose what an FMES summarises, and make its rows.",
        {"sources": "A list of keys.", "effect_level": "", "phase": "", "by_detection": "", "version": SEEN},
    ),
    Offer("regenerate", Step, "Bring a document's generated records up to their source."),
    Offer(
        "system-diagram",
        Step,
        "Change a system model as its diagram does.",
        {
            "op": "place (block_type, name, number), connect (start, target, pairing), repeat (keys, number), "
            "nest (keys, name), lay_out, or rule (block_type, signal, rule, seen).",
            "path": "Of the composite block to work in; empty for the system.",
        },
    ),
    Offer("system-assess", Step, "Make an FHA and an SSA of a system model. Give each condition's class by its key."),
    Offer("system-trees", Step, "Give each condition of a system model a fault tree, and update those that it has."),
    Offer("system-library", Step, "Add a block type from the library to a system model.", {"name": "Such as bus."}),
    Offer("system-group", Step, "Make one mode of like blocks a common-cause group.", {"mode": "Its key.", "beta": ""}),
    Offer("fmes-add-rows", Step, "Add the rows that an FMES lacks."),
    Offer(
        "fmea-copy", Step, "Copy another FMEA or its libraries.", {"source": "PROJECT/KEY", "what": "whole, or not."}
    ),
    Offer(
        "fmea-apply-bill",
        Upload,
        "Import a bill of materials, with no preview. Further fields: assembly (a key, or new), name, environment,"
        " temperature, method, sheet, and missing (keep or remove).",
        {"file": "The bill."},
    ),
    Offer("fmea-tailor-scale", Step, "Copy a built-in scale into an FMEA.", {"scale": "Its name."}),
    Offer("tree-convert", Step, "Make a dependence diagram of a tree, or a tree of one."),
    Offer(
        "markov-states",
        Step,
        "Change a drawn chain's states, with the records that name them.",
        {
            "op": "add (name, failed), connect (start, end, rate), initial (key), delete (key, version), "
            "forget (name) or correct (name, key).",
            "agreed": "After needs_answer: the record of each problem.",
        },
    ),
    Offer("markov-begin", Step, "Start a Markov model from a tree or a template.", {"tree": "", "template": ""}),
)

"""What a template may hold. Pages read this without loading python-docx."""

MOST_BYTES = 10_000_000
BODY = "body"
MEANINGS = {
    "title": "The document's title",
    "kind": "Such as “System safety assessment”",
    "key": "Such as SSA-1",
    "number": "Your own document number, or else the key",
    "revision": "The revision's number",
    "status": "“Released” with the date, or “DRAFT, not released”",
    "date": "The day of the release; empty in a draft",
    "hash": "The revision's SHA-256; empty in a draft",
    "notice": "What this file is a copy of, and that the sealed PDF is the record",
    "project": "The project's name",
    "organisation": "From the project's settings",
    "owner": "The owner's name",
    "approver": "The approver's name",
    "authorizer": "The authorizer's name",
    BODY: "In a paragraph of its own: where the report goes",
}

from assessments.documents.core.rows import RecordType
from assessments.sheets.columns import Choice, Links, Text

BEFORE, AFTER, APPENDIX = "before", "after", "appendix"
PLACE = Choice(
    "place",
    "Place",
    choices={BEFORE: "Before the analysis", AFTER: "After the analysis", APPENDIX: "As an appendix"},
    default=BEFORE,
)
CITES = Links(
    "cites",
    "Cites",
    verb="cites",
    accepts=(RecordType,),
    tracked=False,
    help="It follows the text. Whatever else you link is printed after “See also”.",
)
CHAPTER = (
    Text("title", "Title", required=True),
    Text("text", "Text", width=480, help="In Markdown. The Chapters tab shows how it will be printed."),
    PLACE,
    CITES,
    Text("figures", "Cited values", derived=True),
)

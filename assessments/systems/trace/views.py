from dataclasses import replace

from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from assessments.documents.cases.live import LiveCase
from assessments.documents.views.access import project_view
from assessments.documents.views.identifiers import identified
from assessments.projects.models import Project
from assessments.sheets.writing import CONTENT_TYPES
from assessments.systems.trace.graph import HEIGHT, WIDTH, graph_around, verdict_nodes
from assessments.systems.trace.matrices import MATRICES, has_gap

ROWS_PER_PAGE = 200
FEW_IN_COLUMN, MANY_IN_COLUMN = 12, 300


@project_view
def matrix(request: HttpRequest, project: Project, name: str = "conditions", gaps_only: bool = False) -> HttpResponse:
    if name not in MATRICES:
        raise Http404
    listing = MATRICES[name](LiveCase(project))
    gaps = list(filter(has_gap, listing.rows))
    page = Paginator(gaps if gaps_only else listing.rows, ROWS_PER_PAGE).get_page(request.GET.get("page"))
    context = {"project": project, "name": name, "names": list(MATRICES), "page": page, "gaps_only": gaps_only}
    counts = {"rows": len(listing.rows), "gaps": len(gaps)}
    shown = replace(listing, rows=list(page), empty="" if listing.rows else listing.empty)
    return render(request, "systems/matrix.html", context | counts | {"listing": shown})


@project_view
def export(request: HttpRequest, project: Project, name: str, suffix: str) -> HttpResponse:
    if name not in MATRICES or suffix not in CONTENT_TYPES:
        raise Http404
    listing = MATRICES[name](LiveCase(project))
    widths = [360 if place == 1 else 130 for place in range(len(listing.heads))]
    content = identified(listing, project.slug).file(suffix, widths)
    headers = {"Content-Disposition": f'attachment; filename="{project.slug}-{name}.{suffix}"'}
    return HttpResponse(content, content_type=CONTENT_TYPES[suffix], headers=headers)


@project_view
def graph(request: HttpRequest, project: Project, key: str) -> HttpResponse:
    case = LiveCase(project)
    if (row := case.row(key)) is None:
        raise Http404
    around = graph_around(case, row, MANY_IN_COLUMN if "all" in request.GET else FEW_IN_COLUMN)
    context = {"project": project, "centre": around.nodes[key], "graph": around, "width": WIDTH, "height": HEIGHT}
    return render(request, "systems/graph.html", context | {"verdicts": verdict_nodes(case, row)})

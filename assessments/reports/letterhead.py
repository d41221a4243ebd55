from assessments.documents.database.actions import acting
from assessments.documents.services.lifecycle import clean_text
from assessments.documents.services.pictures import for_print
from assessments.projects.access import refuse_proposals
from assessments.projects.errors import Problem, Refused
from assessments.projects.models import Project, Role, User
from assessments.reports.models import Letterhead


def letterhead_of(project: Project) -> dict[str, str]:
    stored = Letterhead.objects.filter(project=project.original_id).first() or Letterhead()
    return {"organisation": stored.organisation, "logo": stored.logo, "paper": str(stored.paper)}


def change_letterhead(project: Project, *, organisation: str, paper: str, logo: bytes | None, by: User) -> None:
    """With no logo given the old one stays; an empty one removes it."""
    refuse_proposals(project)
    with acting(project, by, role=Role.ADMINISTRATOR):
        if paper not in Letterhead.Paper.values:
            raise Refused(problems=[Problem("The paper must be A4 or Letter.", column="paper")])
        values = {"organisation": clean_text("organisation", organisation, longest=200), "paper": paper}
        if logo is not None:
            values["logo"] = for_print(logo)
            if logo and not values["logo"]:
                raise Refused(problems=[Problem("The logo must be a PNG or JPEG picture.", column="logo")])
        Letterhead.objects.update_or_create(project=project, defaults=values)

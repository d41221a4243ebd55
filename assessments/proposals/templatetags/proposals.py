from typing import Any

from django import template

from assessments.projects.access import has_role, signed_in
from assessments.projects.models import Project, Role
from assessments.projects.supplier_scope import supplier_scope
from assessments.proposals.places import lags_on, same_page

register = template.Library()
register.filter(same_page)
register.filter(lags_on)


@register.simple_tag(takes_context=True)
def may_propose(context: Any, project: Project) -> bool:
    return not (project.copy_of_id or supplier_scope()) and has_role(
        project, signed_in(context["request"]), Role.ANALYST
    )

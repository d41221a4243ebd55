from django import template

from assessments.documents.models import Document

register = template.Library()


@register.simple_tag
def signoff_badges(document: Document) -> str:
    return document.get_state_display()

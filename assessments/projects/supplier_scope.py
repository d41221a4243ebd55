"""What a supplier's request can see: the documents given to them, and no trace of any other.

It is narrowed in the models' managers, so code that serves everyone needs no word about suppliers.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, TypeVar

from django.db import models

M = TypeVar("M", bound=models.Model)


@dataclass(frozen=True)
class SupplierScope:
    project_id: int
    user_id: int
    documents: tuple[str, ...]

    def covers(self, document: str) -> models.Q:
        """`document` is the path to a row's document, such as "record__document__"."""
        return models.Q(**{f"{document}project": self.project_id, f"{document}key__in": self.documents})


_scope: ContextVar[SupplierScope | None] = ContextVar("supplier scope", default=None)


def supplier_scope() -> SupplierScope | None:
    """None for everyone but a supplier."""
    return _scope.get()


def enter_supplier_scope(to: SupplierScope) -> None:
    """Until the end of the enclosing `without_supplier_scope`, which each request has."""
    _scope.set(to)


@contextmanager
def within_supplier_scope(scope: SupplierScope | None) -> Iterator[None]:
    token = _scope.set(scope)
    try:
        yield
    finally:
        _scope.reset(token)


@contextmanager
def without_supplier_scope() -> Iterator[None]:
    """For what must reach every document whoever asks. Nothing read inside it may be shown to a supplier."""
    with within_supplier_scope(None):
        yield


class SupplierScoped(models.Manager[M]):
    """For a table whose rows each belong to a document."""

    document = "document__"

    def get_queryset(self) -> models.QuerySet[M]:
        rows = super().get_queryset()
        return rows.filter(seen.covers(self.document)) if (seen := supplier_scope()) else rows


def supplier_scoped(document: str) -> "SupplierScoped[Any]":
    # A class, because Django makes the managers of relations without arguments.
    return type("SupplierScoped", (SupplierScoped,), {"document": document})()


def cache_key(key: str, prefix: str, version: int) -> str:
    """What was worked out for one supplier is never served to another."""
    return f"{prefix}:{version}:{hash(supplier_scope()) if supplier_scope() else ''}:{key}"

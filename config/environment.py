"""Reads the settings' environment variables."""

import os
from typing import Any

import environ


class Environment(environ.Env):
    def get_value(self, var: str, cast: Any = None, *more: Any, **options: Any) -> Any:
        """django-environ takes a value that starts with $ for another variable's name, which would empty a secret."""
        if var in os.environ:
            return self.parse_value(os.environ[var], cast)
        return super().get_value(var, cast, *more, **options)

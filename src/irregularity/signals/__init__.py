"""Seeded generators. Whatever they return has the attribute ``simulated``."""

from irregularity.signals.heart import holter

__all__ = ["holter"]

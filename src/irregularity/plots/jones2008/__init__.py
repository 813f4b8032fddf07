"""Figures of Jones (2008)."""

"""Figures of Pincus (1991)."""

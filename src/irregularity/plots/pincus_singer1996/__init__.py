"""Figures of Pincus and Singer (1996)."""

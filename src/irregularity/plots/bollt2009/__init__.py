"""Figures of Bollt, Skufca and McGregor (2009)."""

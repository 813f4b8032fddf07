"""Counting of template matches: arrays in, counts out. Nothing here knows of xarray.

Throughout, templates come from a series ``u`` and are sought in a series ``v``, which is
``u`` itself except for the cross measures. NaN is a missing sample and matches nothing.
Two samples match when ``abs(a - b) <= radius``.
"""

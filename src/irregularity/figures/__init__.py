"""The papers' figures and tables, laid out for print.

Each paper has a module that lists its figures, and `catalogue` finds and draws them.
"""

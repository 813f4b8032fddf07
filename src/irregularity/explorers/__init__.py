"""Live figures for Jupyter. Each function returns an `Explorer`: display it."""

from irregularity.explorers.base import Explorer
from irregularity.explorers.cube import explore
from irregularity.explorers.templates import template_matching

__all__ = ["Explorer", "explore", "template_matching"]

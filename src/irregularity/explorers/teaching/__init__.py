"""Small explorers for the lessons, each of which shows one idea with one or two controls."""

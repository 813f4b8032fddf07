"""``irregularity handouts --nbgrader``: turn lessons into the assignments of an nbgrader course."""

"""Bokeh figures of Datasets. A figure is built once and then updated in place."""

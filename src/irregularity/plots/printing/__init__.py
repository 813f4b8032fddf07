"""The matplotlib back end, which draws the same panels as bokeh does, for print.

`figure` lays out a page, `axes` draws one panel with the help of `marks`, `ticks`, `legend` and
`text`, and `files` writes the result. Importing this package's modules loads matplotlib.
"""

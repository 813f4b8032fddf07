"""Every explorer, as a notebook would call it, with the label of a slider that redraws it."""

import irregularity as ir

DOZEN = [2, 5, 8, 3, 5, 7, 1, 6, 2, 2, 4, 8]
AFDB = 'ir.datasets.rr("afdb", "08215").sel(time=slice(0, 4 * 3600))'
# name: (the data that it is given, if any; the slider)
CASES = {
    "template_matching": (repr(DOZEN), "template"),
    "explore": (AFDB, "r (SD)"),
}


def source(name):
    data = CASES[name][0]
    opening = "import irregularity as ir\n" + f"x = {data}\n" * bool(data)
    return f"{opening}explorer = ir.explorers.{name}({'x' * bool(data)})\nexplorer"


def build(name):
    """Give the notebook's variables after it has made the explorer."""
    variables = {"ir": ir}
    exec(source(name), variables)
    return variables

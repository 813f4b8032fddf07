"""The ``irregularity`` command."""

import argparse
import sys
from collections.abc import Sequence

from irregularity import __version__, lab


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="irregularity", description="Entropy measures of time series.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)
    opener = commands.add_parser(
        "lab",
        allow_abbrev=False,
        help="open the notebooks in JupyterLab",
        description="Copy the notebooks into FOLDER, never over a file that is there, and open "
        "the first. Other options go to JupyterLab: write them as --port=8890 or --no-browser.",
    )
    opener.add_argument(
        "folder", nargs="?", default="irregularity-notebooks", metavar="FOLDER",
        help="where your copies live (default: %(default)s)",
    )  # fmt: skip
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and give its exit status."""
    parser = _parser()
    options, for_jupyter = parser.parse_known_args(arguments)
    if stray := [word for word in for_jupyter if not word.startswith("-")]:
        parser.error(f"{stray[0]!r} is unexpected. Join an option to its value, as in --port=8890.")
    try:
        return lab.launch(options.folder, for_jupyter)
    except OSError as error:
        print(f"irregularity: {error}", file=sys.stderr)
        return 1

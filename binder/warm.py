"""Compile the kernels, find the fonts and fetch the recordings, so that no student waits."""

import irregularity as ir
from irregularity import cli
from irregularity.commands.warming import cache_fonts, compile_kernels
from irregularity.datasets import registry


def fetch_recordings() -> None:
    """Download the recordings, and parse the hearts'. The lessons simulate whatever is missing."""
    cli.main(["data", "--download"])
    for name, database in registry.DATABASES.items():
        if database.beats:
            for record in ir.datasets.records(name, on_disk=True):
                ir.datasets.beats(name, record)


if __name__ == "__main__":
    compile_kernels()
    cache_fonts()
    fetch_recordings()

"""The ``irregularity`` command."""

import argparse
import os
import sys
from collections.abc import Callable, Sequence
from typing import Any

from irregularity import __version__
from irregularity.commands import compute_options, console, lab
from irregularity.experiments import PAPERS


def _add_force(add: Callable[..., Any]) -> None:
    add("--force", action="store_true", help="Replace files that this command did not write.")


def _add_data(add: Callable[..., Any]) -> None:
    add(
        "names",
        nargs="*",
        metavar="NAME",
        help="A database, such as afdb, or a record, such as afdb/08215 (default: all databases).",
    )
    add("--download", action="store_true", help="Download the missing files into your cache.")
    add(
        "--output",
        "-o",
        type=console.path,
        metavar="FOLDER",
        help="Download the files and also copy them to this folder, for use on computers that "
        "have no network.",
    )
    _add_force(add)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="irregularity",
        description="Compute entropy measures of time series, and learn about them in a course.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)

    def command(name: str, summary: str, details: str) -> Callable[..., Any]:
        return commands.add_parser(
            name, help=summary, description=details, allow_abbrev=False
        ).add_argument

    others = (
        "Any other options, such as --no-browser, are passed to the server. Join each option to "
        "its value, as in --port=8890."
    )
    add = command(
        "lab",
        "Open the course in JupyterLab.",
        "Copy the course's notebooks into FOLDER and open the first one in JupyterLab. "
        f"Existing files are never replaced. {others}",
    )
    add(
        "folder",
        nargs="?",
        default="irregularity-notebooks",
        metavar="FOLDER",
        help="The folder for your copies of the notebooks (default: %(default)s).",
    )
    add(
        "--copy-only",
        action="store_true",
        help="Copy the notebooks without starting a server, for example on JupyterHub.",
    )
    command(
        "app",
        "Open the workbench in a web browser.",
        "Open the workbench, a page for analysing your own files without writing code. Only "
        f"this computer can connect to it. {others}",
    )
    compute_options.add_to(
        commands.add_parser(
            "compute",
            help="Compute entropy measures of files, and compare groups of files.",
            description="Compute entropy measures of the time series in one or more files. Write "
            "a list of values as --m 1,2 or as --m 1 2. If a file cannot be analysed, "
            "the results for the other files are still written, and the exit status "
            "is 1.",
            allow_abbrev=False,
        )
    )
    _add_data(
        command(
            "data",
            "List or download the public recordings.",
            "List the public databases, or the records of the databases that you name, and "
            "optionally download them. If a download fails, the exit status is 1. Run the "
            "same command again to continue from where it stopped.",
        )
    )
    add = command(
        "handouts",
        "Write the lessons without solutions, and the answers separately.",
        "Write the lessons without their solutions to FOLDER/students, and the answers to "
        "FOLDER/answers. An existing file with different content is replaced only with "
        "--force.",
    )
    add(
        "notebooks",
        nargs="*",
        type=console.path,
        metavar="NOTEBOOK",
        help="Your own versions of the lessons (default: the whole course).",
    )
    add(
        "--output",
        "-o",
        type=console.path,
        required=True,
        metavar="FOLDER",
        help="The folder in which to write the handouts.",
    )
    add(
        "--keep-predictions",
        action="store_true",
        help='Keep the answers to the "Predict, then try" questions in the handouts.',
    )
    add(
        "--nbgrader",
        action="store_true",
        help="Write a course for nbgrader instead, with an assignment for each lesson in "
        "FOLDER/source.",
    )
    _add_force(add)
    add = command(
        "reproduce",
        "Test the papers' claims, and write their figures, their tables and a report.",
        "Run the experiments of the papers, test their claims, and write FOLDER/report.html. Each "
        "figure goes to FOLDER/figures as PDF, SVG and PNG, with its caption and a script that "
        "redraws it. Tables go to FOLDER/tables as CSV and LaTeX, and the results of the figures' "
        "explorers are saved as netCDF. A figure whose data are absent is left out. The exit "
        "status is 1 if a file cannot be written, or if a claim fails and the errata do not list "
        "that failure.",
    )
    add(
        "paper",
        nargs="?",
        choices=PAPERS,
        metavar="PAPER",
        help=f"The paper to reproduce: one of {', '.join(PAPERS)} (default: all).",
    )
    add(
        "--output",
        "-o",
        type=console.path,
        required=True,
        metavar="FOLDER",
        help="The folder in which to write the report and its files.",
    )
    add("--seed", type=int, default=0, help="The seed of the random numbers (default: 0).")
    add(
        "--width",
        type=float,
        default=180,
        metavar="MM",
        help="The width of each figure in millimetres, from 60 to 600. One column of a journal is "
        "about 85 mm wide (default: %(default)s).",
    )
    add(
        "--dpi",
        type=int,
        default=300,
        help="The resolution of the PNG files, and of dense data in the PDF and SVG files, in dots "
        "per inch (default: %(default)s).",
    )
    add(
        "--force",
        action="store_true",
        help="Replace files that you have edited, or that this command did not write.",
    )
    add = command(
        "site",
        "Build the course as a static website with interactive figures.",
        "Build the course as a static website with interactive figures. This runs every "
        "lesson, which takes several minutes, and requires the optional dependencies in "
        "irregularity[site].",
    )
    add(
        "--output",
        "-o",
        type=console.path,
        required=True,
        metavar="FOLDER",
        help="The folder in which to write the site.",
    )
    add(
        "--repository",
        metavar="URL",
        help="The URL of the public repository, for links to Binder and to the source.",
    )
    add("--branch", default="main", help="The branch that those links point to (default: main).")
    add(
        "--seconds",
        type=float,
        default=20,
        help="The time limit for precomputing the views of each interactive figure (default: 20).",
    )
    add(
        "--only",
        nargs="+",
        metavar="NAME",
        help="Run only the lessons, papers or figures whose names begin with NAME, such as 01.",
    )
    _add_force(add)
    return parser


def _run(options: argparse.Namespace, server_options: list[str]) -> int:
    if options.command == "lab" and options.copy_only:
        print(f"Open {lab.set_up(options.folder) / lab.FIRST_LESSON}")
        return 0
    if options.command == "lab":
        return lab.launch(options.folder, server_options)
    if options.command == "app":
        return lab.serve_workbench(server_options)
    if options.command == "data":
        from irregularity.commands.data import data

        return data(options.names, options.download, options.output, options.force)
    if options.command == "handouts":
        from irregularity.commands.handouts import handouts

        return handouts(
            options.notebooks,
            options.output,
            options.keep_predictions,
            options.force,
            options.nbgrader,
        )
    if options.command == "site":
        from irregularity.commands.site import site

        return site(
            options.output,
            options.repository,
            options.branch,
            options.only,
            options.seconds,
            options.force,
        )
    if options.command == "reproduce":
        from irregularity.commands.figure_files import Settings  # loads bokeh and matplotlib
        from irregularity.commands.reproduce import reproduce

        papers = [options.paper] if options.paper else list(PAPERS)
        settings = Settings(options.seed, options.width, options.dpi)
        return reproduce(papers, options.output, settings, options.force)
    from irregularity.commands.messages import printing_estimates

    with console.interrupt_on_sigterm(), printing_estimates():
        return compute_options.run(options)


def _unknown_argument_message(command: str, unknown: list[str]) -> str:
    """Return the error for the first unknown flag or, if there is none, the first extra word."""
    word = next((word for word in unknown if word.startswith("-")), unknown[0])
    hint = ""
    if command == "compute":
        from irregularity.commands.messages import unknown_flag_hint

        hint = unknown_flag_hint(word)
    sentences = (f"{word!r} is unexpected.", hint, f"See irregularity {command} --help.")
    return " ".join(filter(None, sentences))


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    console.print_in_any_encoding()
    parser = _parser()
    options, unknown = parser.parse_known_args(
        compute_options.join_list_values(sys.argv[1:] if arguments is None else arguments)
    )
    words = [word for word in unknown if not word.startswith("-")]
    if options.command == "compute" and words == unknown:
        options.files += words  # files that come after the options
    elif options.command == "data" and words == unknown:
        options.names += words
    elif options.command == "handouts" and words == unknown:
        options.notebooks += map(console.path, words)
    elif unknown and options.command not in ("lab", "app"):
        parser.error(_unknown_argument_message(options.command, unknown))
    elif words:
        parser.error(f"{words[0]!r} is unexpected. Join an option to its value, as in --port=8890.")
    try:
        status = _run(options, unknown)
        sys.stdout.flush()
        return status
    except (OSError, ValueError) as error:
        if isinstance(error, OSError) and console.is_broken_pipe(error):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 1
        print(f"irregularity: {error}", file=sys.stderr)
        return 2 if isinstance(error, ValueError) else 1
    except console.Terminated:
        return 143
    except KeyboardInterrupt:
        return 130

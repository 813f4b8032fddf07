"""What a Jupyter kernel knows about the program that is using it."""

import os
from typing import Any

from IPython.core.getipython import get_ipython


def is_running() -> bool:
    """Return whether this code runs in a Jupyter kernel, and not in a terminal or a script."""
    return hasattr(get_ipython(), "kernel")


def current_request() -> Any:
    """Return the message that the kernel is answering, or an empty dict."""
    kernel = getattr(get_ipython(), "kernel", None)
    try:
        return kernel.get_parent() if kernel else {}
    except LookupError:  # ipykernel 7.0, on a thread that the user started
        return {}


def request_type() -> str:
    """Return the type of that message: "execute_request" for a cell, or "comm_msg" for a widget."""
    return str(current_request().get("header", {}).get("msg_type", ""))


def is_unattended() -> bool:
    """Return whether a program such as nbconvert runs the cell, with nobody there to type."""
    return current_request().get("content", {}).get("allow_stdin") is False


def has_notebook() -> bool:
    """Return whether outputs go to a notebook that can be saved, which Voilà's do not."""
    return is_running() and "VOILA_KERNEL_ID" not in os.environ

"""The start-up file of kernels in ``irregularity lab`` and on Binder, as ``PYTHONSTARTUP``.

In a lesson, it explains the NameError of a cell that is run too early. It runs in the user's
namespace, and perhaps in another Python, so it defines no names and imports nothing of ours yet.
"""


def _prepare_lesson() -> None:
    import importlib.util
    import os
    import sys
    from pathlib import Path

    notebook = Path(os.environ.get("JPY_SESSION_NAME", ""))
    try:
        is_lesson = b"ir.course.check_exercise(" in notebook.read_bytes()
    except OSError:
        return
    if not (is_lesson and "ipykernel" in sys.modules and importlib.util.find_spec("irregularity")):
        return

    def show_error(shell: object, *exc_info: object, tb_offset: int | None = None) -> None:
        from irregularity.course import run_order

        run_order.show_name_error(shell, notebook, exc_info, tb_offset)

    sys.modules["IPython"].get_ipython().set_custom_exc((NameError,), show_error)


def _run_users_startup_file() -> None:
    import os
    from pathlib import Path

    file = Path(os.environ.get("IRREGULARITY_USERS_STARTUP", ""))
    if file.is_file():
        exec(compile(file.read_bytes(), file, "exec"), globals())


_prepare_lesson()
_run_users_startup_file()
del _prepare_lesson, _run_users_startup_file

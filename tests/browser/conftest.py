import shutil

import pytest
from playwright.sync_api import sync_playwright

import driver


@pytest.fixture(scope="module")
def chromium():
    found = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    if not found:
        pytest.skip("Chromium is not on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=found, args=driver.CHROMIUM_FLAGS)


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """Give the folder and the address of ``irregularity lab``."""
    home = tmp_path_factory.mktemp("lab")
    with driver.served(
        home, "lab", str(home / "course"), "--no-browser", *driver.LAB_OFFLINE
    ) as at:
        yield home / "course", at


@pytest.fixture(scope="module")
def lab(chromium, server):
    """Give an empty notebook, open in JupyterLab."""
    folder, address = server
    driver.write_notebook(folder / "scratch.ipynb", "")
    opened = driver.Lab(chromium.new_page(viewport={"width": 1280, "height": 1400}))
    opened.open(address, "scratch.ipynb")
    yield opened
    assert opened.errors == []

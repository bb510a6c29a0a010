"""
The first notebook and the built manual, in headless Chromium with no network but loopback.

`make test-browser` runs this. Screenshots are left in pytest's temporary folder.
"""

import functools
import http.server
import json
import os
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import pytest
from runs import PATIENCE

pytestmark = pytest.mark.browser
ROOT = Path(__file__).parent.parent
MANUAL = ROOT / "docs" / "_build"
IS_ROOT = hasattr(os, "geteuid") and os.geteuid() == 0
FLAGS = ["headless", "disable-gpu", "disable-quic", "no-first-run", "disable-sync"]
FLAGS += ["disable-background-networking", "disable-component-update", "no-proxy-server"]
FLAGS += ["host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "window-size=1100,1400"]
PICTURES_ARE_LOADED = "return [...document.images].every(x => x.complete)"


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while time.monotonic() < deadline:
        with suppress(OSError):
            if result := condition():
                return result
        time.sleep(0.2)
    raise TimeoutError


class Browser:
    def __init__(self, driver):
        self.driver = driver

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map(x => x.textContent)"
        return self.driver.execute_script(script, selector)

    def broken_pictures(self):
        script = "return [...document.images].filter(x => !x.naturalWidth).map(x => x.src)"
        return self.driver.execute_script(script)


@pytest.fixture
def browser(tmp_path, monkeypatch):
    from selenium import webdriver

    chromium, driver = shutil.which("chromium"), shutil.which("chromedriver")
    assert chromium and driver, "install Chromium and its driver: apt install chromium-driver"
    monkeypatch.setenv("no_proxy", "127.0.0.1,localhost")
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    for flag in [*FLAGS, f"user-data-dir={tmp_path / 'profile'}", *["no-sandbox"] * IS_ROOT]:
        options.add_argument(f"--{flag}")
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as running:
        running.command_executor.client_config.timeout = PATIENCE
        running.set_page_load_timeout(PATIENCE)
        running.set_script_timeout(PATIENCE)
        yield Browser(running)


@pytest.fixture
def jupyter(tmp_path):
    """Run `make notebook` on a copy of the examples whose first notebook has no outputs."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    for name in ("Makefile", "pyproject.toml"):
        shutil.copy2(ROOT / name, tmp_path)
    first = min((tmp_path / "examples").glob("*.ipynb"))
    notebook = json.loads(first.read_text())
    code = [cell for cell in notebook["cells"] if cell["cell_type"] == "code"]
    notebook["cells"].append({**code[0], "id": "bar", "source": "c = census(5, progress=True)"})
    for cell in (*code, notebook["cells"][-1]):
        cell.update(outputs=[], execution_count=None)
    first.write_text(json.dumps(notebook))
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port, token = probe.getsockname()[1], secrets.token_hex()
    options = f"--no-browser --ip=127.0.0.1 --port={port} --expose-app-in-browser"
    options += f" --MappingKernelManager.kernel_info_timeout={PATIENCE}"
    options += " --allow-root" * IS_ROOT
    command = ["make", "-o", f"{sys.prefix}/.session", "notebook", f"VENV={sys.prefix}"]
    homes = {f"JUPYTER_{name}_DIR": str(tmp_path / name) for name in ("CONFIG", "DATA", "RUNTIME")}
    environment = {**os.environ, **homes, "JUPYTER_TOKEN": token}
    server = subprocess.Popen(
        [*command, f"NOTEBOOK_OPTIONS={options}"],
        cwd=tmp_path,
        env=environment,
        start_new_session=True,
    )
    yield lambda path: f"http://127.0.0.1:{port}/{path}?token={token}", first.name, len(code) + 1
    os.killpg(server.pid, signal.SIGTERM)
    server.wait(PATIENCE)


def test_the_first_notebook(browser, jupyter, tmp_path):
    address, name, cells = jupyter
    opener = build_opener(ProxyHandler({}))
    kernels = json.load(wait_for(lambda: opener.open(address("api/kernelspecs"))))
    offered = {key: x["spec"]["display_name"] for key, x in kernels["kernelspecs"].items()}
    assert offered == {kernels["default"]: "SageMath"}
    browser.driver.set_window_size(1100, 6000)  # Jupyter draws only the cells that are in view
    browser.driver.get(address(f"notebooks/{name}"))
    wait_for(lambda: "SageMath" in "".join(browser.texts(".jp-Toolbar-kernelName")))
    kernel = "jupyterapp.shell.currentWidget?.sessionContext?.session?.kernel"
    is_ready = f"return {kernel}?.connectionStatus == 'connected' && {kernel}.status == 'idle'"
    wait_for(lambda: browser.driver.execute_script(is_ready))  # an earlier command would be dropped
    browser.driver.execute_script("jupyterapp.commands.execute('notebook:run-all-cells')")
    errors = "[data-mime-type='application/vnd.jupyter.stderr'], mjx-merror"
    wait_for(lambda: f"[{cells}]:" in browser.texts(".jp-InputPrompt") or browser.texts(errors))
    wait_for(lambda: len(browser.texts(".jp-OutputArea-output mjx-container")) > 30)
    wait_for(lambda: browser.driver.execute_script(PICTURES_ARE_LOADED))
    browser.driver.save_screenshot(tmp_path / "notebook.png")
    assert browser.texts(errors) == browser.broken_pictures() == []
    assert len(browser.texts(".jp-OutputArea-output img")) == 3
    assert len(browser.texts(".jp-OutputArea-output progress")) == 1
    outputs = "".join(browser.texts(".jp-OutputArea-output"))
    assert "(True, True)" in outputs and "\\frac" not in outputs


@pytest.fixture
def manual():
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=MANUAL)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def test_every_page_of_the_manual(browser, manual, tmp_path):
    sources = [x.relative_to(ROOT / "docs") for x in (ROOT / "docs").rglob("*.rst")]
    formulas = pictures = 0
    for page in (source.with_suffix(".html") for source in sources):
        browser.driver.get(f"{manual}/{page}")
        wait_for(lambda: len(browser.texts(".math mjx-container")) >= len(browser.texts(".math")))
        browser.driver.save_screenshot(tmp_path / f"{'-'.join(page.with_suffix('').parts)}.png")
        complaints = [x["message"] for x in browser.driver.get_log("browser")]
        assert [x for x in complaints if "favicon" not in x] == [], page
        assert browser.texts("mjx-merror, mjx-mtext[style*=red]") == [], page
        assert browser.broken_pictures() == [] and "TESTS" not in browser.texts("article")[0], page
        formulas += len(browser.texts("mjx-container"))
        pictures += len(browser.texts("article img"))
    assert formulas > 1000 and pictures > 1


@pytest.mark.parametrize(
    ("word", "pages"),
    [
        ("autocorrelation", ["correlations"]),
        ("diffraction", ["spectra"]),
        ("substitution", ["automatic", "morphic"]),
        ("Fibonacci", ["morphic"]),
    ],
)
def test_a_search_finds_the_page(browser, manual, word, pages):
    browser.driver.get(f"{manual}/search.html?q={word}")
    wait_for(lambda: "Search finished" in "".join(browser.texts(".search-summary")))
    found = browser.driver.execute_script(
        "return [...document.querySelectorAll('ul.search li a')].map(link => link.pathname)"
    )
    first = next(path for path in found if path != "/glossary.html")  # a definition may come before
    assert first in [f"/reference/{page}.html" for page in pages]

"""Firefox and WebKitGTK under Selenium, and a server that keeps them to this machine."""

import os
import shutil
import subprocess
from contextlib import contextmanager
from functools import partial
from http import HTTPStatus
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread
from urllib.parse import urlsplit

import pytest
from selenium import webdriver

# Selenium cannot read these browsers' consoles, so each page is given a record of its own faults.
RECORDER = b"""<script>
  const faults = (top.faults ??= []);
  addEventListener("error", (e) => faults.push(e.message ?? e.target.outerHTML), true);
  addEventListener("unhandledrejection", (e) => faults.push(`${e.reason}`));
  console.error = (...words) => faults.push(words.join(" "));
</script>"""
QUIET_FIREFOX = {
    "app.update.enabled": False,
    "browser.safebrowsing.malware.enabled": False,
    "browser.safebrowsing.phishing.enabled": False,
    "datareporting.policy.dataSubmissionEnabled": False,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "network.dns.disabled": True,
    "network.proxy.allow_bypass": False,
    "network.proxy.failover_direct": False,
    "toolkit.telemetry.enabled": False,
}


class Handler(SimpleHTTPRequestHandler):
    """Serves the site. It is the browsers' proxy too, and as that it passes nothing on."""

    def do_GET(self):
        path = Path(self.translate_path(self.path))
        if urlsplit(self.path).netloc:
            self.send_error(HTTPStatus.FORBIDDEN)
        elif path.suffix == ".html" and path.exists():
            self.send_response(HTTPStatus.OK)
            self.send_header("Content-Type", "text/html; charset=utf-8")
            self.end_headers()
            self.wfile.write(path.read_bytes().replace(b"<head>", b"<head>" + RECORDER, 1))
        else:
            super().do_GET()

    def log_message(self, *_):
        pass


@contextmanager
def serving(folder):
    """Yield the port on which a folder is served."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=folder)) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        yield server.server_port
        server.shutdown()


def program(*names):
    """The first of these that is installed. Given its path, Selenium downloads nothing."""
    for name in names:
        if path := shutil.which(name):
            return path
    missing = pytest.fail if os.environ.get("CI") else pytest.skip
    return missing(f"{Path(names[-1]).name} is not installed.")


def environment(home, port):
    proxy = f"http://127.0.0.1:{port}"
    own = {"HOME": str(home), "http_proxy": proxy, "https_proxy": proxy, "no_proxy": "127.0.0.1"}
    return own | {"PATH": os.environ["PATH"], "LANG": "C.UTF-8", "NO_AT_BRIDGE": "1"}


@contextmanager
def firefox(home, port):
    options = webdriver.FirefoxOptions()
    options.binary_location = program("firefox-esr", "firefox")
    options.add_argument("-headless")
    options.proxy = webdriver.Proxy(dict.fromkeys(["httpProxy", "sslProxy"], f"127.0.0.1:{port}"))
    for name, value in QUIET_FIREFOX.items():
        options.set_preference(name, value)
    service = webdriver.FirefoxService(program("geckodriver"), env=environment(home, port))
    with webdriver.Firefox(options=options, service=service) as driver:
        yield driver


@contextmanager
def virtual_screen():
    """Yield the name of a display, since WebKitGTK cannot run without one."""
    options = ["-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1400x1000x24"]
    with subprocess.Popen([program("Xvfb"), *options], stdout=subprocess.PIPE, text=True) as screen:
        try:
            yield f":{screen.stdout.readline().strip()}"
        finally:
            screen.terminate()


@contextmanager
def webkit(home, port):
    installed = map(str, Path("/usr/lib").glob("*/webkit2gtk-*/MiniBrowser"))
    options = webdriver.WebKitGTKOptions()
    options.binary_location = program(*installed, "MiniBrowser")
    options.add_argument("--automation")
    options.add_argument(f"--proxy=http://127.0.0.1:{port}")
    options.add_argument("--ignore-host=127.0.0.1")
    with virtual_screen() as display:
        service = webdriver.WebKitGTKService(
            program("WebKitWebDriver"), env=environment(home, port) | {"DISPLAY": display}
        )
        with webdriver.WebKitGTK(options=options, service=service) as driver:
            yield driver

"""Drives Chromium through its DevTools pipe, with real pointer events. It can reach no host."""

import base64
import json
import os
import select
import shutil
import subprocess
import time
from itertools import count
from pathlib import Path

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
ALT, CTRL, SHIFT = 1, 2, 8
_PATIENCE = 60  # seconds
_FLAGS = (
    *("--headless", "--no-sandbox", "--disable-gpu", "--hide-scrollbars"),
    *("--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"),
    "--remote-debugging-pipe",
)
_KEY_CODES = {"Enter": 13, "Escape": 27, "ArrowLeft": 37, "ArrowRight": 39, "End": 35, "Home": 36}


class Browser:
    def __init__(self, folder):
        self.downloads, self.errors = Path(folder, "downloads"), []
        self._numbers, self._unread, self._session = count(1), b"", {}
        # Chromium reads its orders from descriptor 3, and answers on 4.
        command = ["sh", "-c", 'exec "$@" 3<&0 4>&1 0</dev/null 1>&2', "sh", CHROMIUM, *_FLAGS]
        self._process = subprocess.Popen(
            [*command, f"--user-data-dir={folder}/profile"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        self.send("Browser.setDownloadBehavior", behavior="allow", downloadPath=str(self.downloads))
        tab = self.send("Target.createTarget", url="about:blank")
        self._session = self.send("Target.attachToTarget", **tab, flatten=True)
        self.send("Page.enable")
        self.send("Runtime.enable")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._process.communicate(timeout=_PATIENCE)  # it ends when its pipe does

    def send(self, method, **params):
        number = self._post(method, params)
        while (message := self._receive()).get("id") != number:
            if message.get("method") == "Runtime.exceptionThrown":
                self.errors.append(message["params"]["exceptionDetails"])
            elif message.get("method") == "Page.javascriptDialogOpening":
                self._post("Page.handleJavaScriptDialog", {"accept": True})
        assert "error" not in message, message
        return message["result"]

    def _post(self, method, params):
        order = {"id": next(self._numbers), "method": method, "params": params, **self._session}
        self._process.stdin.write(json.dumps(order).encode() + b"\0")
        self._process.stdin.flush()
        return order["id"]

    def _receive(self):
        while b"\0" not in self._unread:
            assert select.select([self._process.stdout], [], [], _PATIENCE)[0], "Chromium hangs"
            chunk = os.read(self._process.stdout.fileno(), 1 << 20)
            assert chunk, "Chromium has ended"
            self._unread += chunk
        message, _, self._unread = self._unread.partition(b"\0")
        return json.loads(message)

    def open(self, path, width=1200, height=800, is_phone=False):
        size = {"width": width, "height": height, "deviceScaleFactor": 1 + is_phone}
        self.send("Emulation.setDeviceMetricsOverride", **size, mobile=is_phone)
        self.send("Emulation.setTouchEmulationEnabled", enabled=is_phone)
        self.send("Page.navigate", url=Path(path).resolve().as_uri())
        self.until("document.readyState === 'complete'")

    def value(self, expression):
        """It also fails if the page has raised an error."""
        reply = self.send(
            "Runtime.evaluate", expression=expression, returnByValue=True, awaitPromise=True
        )
        errors, self.errors = self.errors, []
        assert not errors, errors
        assert "exceptionDetails" not in reply, reply
        return reply["result"].get("value")

    def until(self, expression):
        _wait(lambda: self.value(expression), expression)

    def each(self, selector, expression):
        """The expression for every element `one` that matches."""
        found = f"[...document.querySelectorAll({json.dumps(selector)})]"
        return self.value(f"{found}.map((one) => {expression})")

    def texts(self, selector):
        """Without the marks that isolate a name's direction."""
        return self.each(selector, r"one.textContent.replace(/[\u2068\u2069]/g, '').trim()")

    def text(self, selector):
        (text,) = self.texts(selector)
        return text

    def click(self, selector, index=0):
        one = f"document.querySelectorAll({json.dumps(selector)})[{index}]"
        self.value(f"{one}.scrollIntoView({{block: 'nearest'}})")
        box = self.value(f"{one}.getBoundingClientRect().toJSON()")
        assert box["width"], f"{selector} is not shown"
        self.drag([(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)])
        # If that changed the layout, the map learns its new size only in the next frame.
        self.value("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")

    def drag(self, path, modifiers=0):
        """A path of one pixel is a click."""
        held = {"button": "left", "buttons": 1, "modifiers": modifiers}
        self.mouse("mouseMoved", path[0])
        self.mouse("mousePressed", path[0], **held, clickCount=1)
        for pixel in path[1:]:
            self.mouse("mouseMoved", pixel, **held)
        self.mouse("mouseReleased", path[-1], **held | {"buttons": 0}, clickCount=1)

    def mouse(self, kind, pixel, **details):
        self.send("Input.dispatchMouseEvent", type=kind, x=pixel[0], y=pixel[1], **details)

    def touch(self, *paths):
        """One path for each finger."""
        for at, pixels in enumerate(zip(*paths, strict=True)):
            fingers = [{"id": id, "x": x, "y": y} for id, (x, y) in enumerate(pixels)]
            kind = "touchMove" if at else "touchStart"
            self.send("Input.dispatchTouchEvent", type=kind, touchPoints=fingers)
        self.send("Input.dispatchTouchEvent", type="touchEnd", touchPoints=[])

    def press(self, key, modifiers=0):
        code = _KEY_CODES.get(key) or ord(key.upper())
        details = {"key": key, "windowsVirtualKeyCode": code, "modifiers": modifiers}
        self.send("Input.dispatchKeyEvent", type="keyDown", text="\r" * (key == "Enter"), **details)
        self.send("Input.dispatchKeyEvent", type="keyUp", **details)

    def type(self, selector, text, index=0):
        """In place of what the field holds."""
        self.click(selector, index)
        self.press("a", CTRL)
        self.send("Input.insertText", text=text)

    def downloaded(self, name):
        """Its bytes. The file is taken away, so that the next one gets the same name."""
        _wait((path := self.downloads / name).exists, name)
        content = path.read_bytes()
        path.unlink()
        return content

    def screenshot(self, path):
        Path(path).write_bytes(base64.b64decode(self.send("Page.captureScreenshot")["data"]))


def _wait(condition, what):
    deadline = time.monotonic() + _PATIENCE
    while not condition():
        assert time.monotonic() < deadline, f"waited in vain for {what}"
        time.sleep(0.02)

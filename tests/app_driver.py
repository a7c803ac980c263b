"""Drives one tab of the app without a browser."""

import html
import re
import tomllib

from yearclass.app.tab import Tab

FISH = "species,length_mm,net\n" + "".join(f"Bluegill,{100 + i},{i % 3}\n" for i in range(30))
TYPED = {"linf": 480, "k": 0.3, "t0": -0.4, "max_age": 12, "lw_intercept": -5.3, "lw_slope": 3.2}


class Driver:
    def __init__(self, folder):
        self.tab, self.folder, self.tasks = Tab(), folder, []

    def progress(self, task, done, total):
        self.tasks.append((task, done, total))

    def do(self, do, **details):
        return self.tab.handle({"do": do, **details}, self.progress)

    def upload(self, files, option=""):
        received = [(name, self.folder / f"upload-{i}") for i, name in enumerate(files)]
        for name, path in received:
            content = files[name]
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        self.tab.receive(received, option)

    def screen(self):
        return self.tab.screen(self.progress)

    def text(self):
        return " ".join(html.unescape(re.sub("<[^>]*>", "", self.screen())).split())

    def study(self):
        return tomllib.loads(self.do("download", what="study").content.decode())

    def set(self, **values):
        for name, value in values.items():
            self.do("set", name=name, value=value)

    def choose(self, lake):
        self.do("population", value=f"Largemouth Bass, {lake}")

    @property
    def analysis(self):
        return self.tab._analysis(self.progress)

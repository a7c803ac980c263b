"""The Shiny app, which carries edits and uploads to each tab's `Tab`, and screens back.

The controls are not Shiny inputs. They are drawn from the workspace like the results, so that
a loaded study and the controls can never disagree; static/app.js patches the page in place.
"""

import asyncio
import secrets
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote

from htmltools import HTML, TagList, head_content, tags
from shiny import App, Inputs, Outputs, Session, reactive, ui
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response

from yearclass.app.downloads import Download
from yearclass.app.pages.reading import species_suggestions
from yearclass.app.tab import Tab
from yearclass.app.uploads import MAX_UPLOAD_BYTES
from yearclass.report.output.page import stylesheet

_DOWNLOADS_KEPT = 4
RELOAD_SECONDS = 60  # a page that is left and not back by then was closed
_ASLEEP_SECONDS = 3 * 24 * 3600  # a tab that the browser puts to sleep says no goodbye


class _Superseded(BaseException):
    """Ends work that nobody is waiting for. Not an Exception, so that no handler hides it."""


@dataclass(frozen=True)
class _Job:
    run: Callable[[], Download | None]
    number: int = 0


class _Worker:
    """Does one tab's jobs in order, off the event loop, and draws once none is waiting."""

    def __init__(self, session: Session, tabs: dict[str, "_Worker"], resumes: str) -> None:
        """`tabs` has each tab's worker by a secret, which a reloaded page gives as `resumes`."""
        earlier = tabs.get(resumes)
        self._session = session
        self._tab: Tab = Tab(earlier._tab if earlier else None)
        if earlier and earlier._is_closed:
            earlier._forget()
        self._tabs, self._secret = tabs, secrets.token_hex(16)
        tabs[self._secret] = self
        self._expiry: asyncio.TimerHandle | None = None
        self._loop = asyncio.get_running_loop()
        self._jobs: deque[_Job] = deque()
        self._task: asyncio.Task[None] | None = None
        self._downloads: dict[str, Download] = {}
        self._address = session.dynamic_route("download", self._serve)
        self._answered = 0
        self._is_closed: bool = False
        self.is_leaving = self._is_stopped = self._is_drawing = False

    def edit(self, action: dict[str, Any], number: int) -> None:
        """Queue an edit. The screen says the `number` of the last one that it answers."""
        if action.get("do") == "stop":
            self._is_stopped, action = True, {"do": "step_back" if self._is_drawing else "show"}
        self._queue(_Job(lambda: self._tab.handle(action, self._progress), number))

    def upload(self, received: list[tuple[str, Path]], option: str) -> None:
        """Queue uploaded files."""
        self._queue(_Job(lambda: self._tab.receive(received, option)))

    def close(self) -> None:
        """Abandon what is being computed, and keep the work in case the page comes back."""
        self._is_closed = True
        self._jobs.clear()
        wait = RELOAD_SECONDS if self.is_leaving else _ASLEEP_SECONDS
        self._expiry = self._loop.call_later(wait, self._forget)

    def _forget(self) -> None:
        """Delete the files, and again once any work has let go of them."""
        if self._expiry:
            self._expiry.cancel()
        del self._tabs[self._secret]
        self._tab.close()
        if self._task and not self._task.done():
            self._task.add_done_callback(lambda _: self._tab.close())

    def _queue(self, job: _Job) -> None:
        self._jobs.append(job)
        if self._task is None or self._task.done():
            self._task = asyncio.create_task(self._work())

    async def _work(self) -> None:
        has_failed = False
        while self._jobs:
            job = self._jobs.popleft()
            self._answered = max(self._answered, job.number)
            self._is_stopped = self._is_drawing = False
            try:
                with suppress(_Superseded):
                    if download := await asyncio.to_thread(job.run):
                        await self._offer(download)
                    if not self._jobs:
                        self._is_drawing = True
                        html = await asyncio.to_thread(
                            self._tab.screen, self._progress, self._early
                        )
                        self._is_drawing = False
                        await self._show(html, is_whole=True)
            except Exception as error:
                if has_failed:
                    raise
                has_failed = True
                self._tab.recover(error)
                self._jobs.append(_Job(lambda: None))

    def _progress(self, task: str, done: int, total: int) -> None:
        """Called by the work itself. A later edit ends the drawing of a screen, not a download."""
        if self._is_closed or self._is_stopped or (self._is_drawing and self._jobs):
            raise _Superseded
        message = self._send("progress", task=task, done=done, total=total)
        asyncio.run_coroutine_threadsafe(message, self._loop)

    def _early(self, html: str) -> None:
        asyncio.run_coroutine_threadsafe(self._show(html, is_whole=False), self._loop).result()

    async def _show(self, html: str, is_whole: bool) -> None:
        about = {"answered": self._answered, "secret": self._secret, "isWhole": is_whole}
        await self._send("screen", html=html, **about)

    async def _send(self, kind: str, **message: object) -> None:
        if not self._is_closed:
            await self._session.send_custom_message(kind, message)

    async def _offer(self, download: Download) -> None:
        token = secrets.token_hex(16)
        self._downloads = dict([*self._downloads.items(), (token, download)][-_DOWNLOADS_KEPT:])
        await self._send("download", address=f"{self._address}&file={token}", name=download.name)

    def _serve(self, request: Request) -> Response:
        download = self._downloads.get(request.query_params.get("file", ""))
        if download is None:
            return PlainTextResponse("That download has expired. Ask for it again.", 404)
        headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(download.name)}"}
        return Response(download.content, headers=headers, media_type="application/octet-stream")


def _serve_tab(tabs: dict[str, _Worker], input: Inputs, session: Session) -> None:
    with reactive.isolate():
        resumes = str(input.resumes()) if input.resumes.is_set() else ""
    worker = _Worker(session, tabs, resumes)
    session.on_ended(worker.close)

    @reactive.effect
    @reactive.event(input.leaving)
    def _leave() -> None:
        worker.is_leaving = True

    @reactive.effect
    @reactive.event(input.edit)
    def _edit() -> None:
        worker.edit(dict(input.edit()["action"]), int(input.edit()["number"]))

    @reactive.effect
    @reactive.event(input.upload)
    def _upload() -> None:
        received = [(file["name"], Path(file["datapath"])) for file in input.upload()]
        worker.upload(received, input.upload_for() if input.upload_for.is_set() else "")


def _shell() -> TagList:
    stop = tags.button("Stop", type="button", data_act='{"do": "stop"}', hidden=True)
    return TagList(
        head_content(
            tags.title("yearclass"),
            tags.meta(name="viewport", content="width=device-width, initial-scale=1"),
            tags.link(rel="icon", href="icon.svg"),
            tags.style(HTML(str(stylesheet()))),
            tags.link(rel="stylesheet", href="app.css"),
            tags.script(src="app.js", defer=True),
        ),
        tags.a("Skip to the results", href="#main", class_="skip"),
        tags.div(id="screen", aria_busy="true", data_most_bytes=MAX_UPLOAD_BYTES),
        tags.div(tags.span("Starting"), tags.progress(), stop, id="progress", role="status"),
        tags.div(
            "The app does not answer. Reload this page, or start it again with: yearclass app",
            id="stopped",
            role="alert",
            hidden=True,
        ),
        tags.div(
            ui.input_file("upload", "Files", multiple=True),
            tags.input(id="resumes", type="text", autocomplete="off"),
            hidden=True,
        ),
        species_suggestions(),
    )


def create_app() -> App:
    """Return the app, unguarded: `launch` serves it."""
    tabs: dict[str, _Worker] = {}

    def serve(input: Inputs, output: Outputs, session: Session) -> None:
        _serve_tab(tabs, input, session)

    return App(_shell(), serve, static_assets=Path(__file__).with_name("static"))

"""Starting the app."""

import errno
import gc
import mimetypes
import os
import signal
import socket
import threading
import webbrowser
from contextlib import suppress

from yearclass.errors import InputError
from yearclass.notes import Note

LOOPBACK = "127.0.0.1"


def launch(port: int = 0, browser: bool = True) -> None:
    """Serve the app to this computer alone, until interrupted. Port 0 takes a free one."""
    with _listen(port) as listener:
        import matplotlib.figure  # noqa: F401 - now, and not at the first click
        import uvicorn

        from yearclass.app.guard import Guard
        from yearclass.app.server import create_app

        # The Windows registry often calls these plain text, which a browser then refuses to run.
        mimetypes.add_type("text/javascript", ".js")
        mimetypes.add_type("text/css", ".css")
        port = listener.getsockname()[1]
        # No pings: a tab on a laptop that has slept must not lose its work.
        config = uvicorn.Config(
            Guard(create_app(), port),
            log_level="warning",
            ws_ping_interval=None,
            timeout_graceful_shutdown=3,
        )
        server = uvicorn.Server(config)
        gc.freeze()  # else the collector's walks through these libraries stall a redraw
        if threading.current_thread() is threading.main_thread():
            # Closing the terminal, or being told to end, must delete the uploads too.
            for name in {"SIGTERM", "SIGHUP", "SIGBREAK"} & set(dir(signal)):
                signal.signal(
                    getattr(signal, name), lambda *_: setattr(server, "should_exit", True)
                )
        address = f"http://{LOOPBACK}:{port}/"
        print(f"yearclass is running at {address}\nPress Ctrl+C here to stop it.", flush=True)
        if browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        with suppress(KeyboardInterrupt):
            server.run([listener])


def _listen(port: int) -> socket.socket:
    try:
        return socket.create_server((LOOPBACK, port))
    except OSError as error:
        in_use = error.errno == errno.EADDRINUSE
        reason = "is in use" if in_use else f"cannot be used ({os.strerror(error.errno or 0)})"
        template = "Port {port} {reason}. Give another with {--port}, or none to take a free one."
        raise InputError(Note.problem("bad_port", template, port=port, reason=reason)) from None

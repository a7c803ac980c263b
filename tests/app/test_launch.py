"""Starting the app, and what its server refuses. Every request goes to the app under test."""

import socket
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest

from yearclass.app.launch import launch
from yearclass.app.uploads import MAX_UPLOAD_BYTES
from yearclass.errors import InputError

WEBSOCKET = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "A" * 22 + "==",
}


def status(address, headers, path="/", method="GET"):
    with closing(HTTPConnection(urlsplit(address).netloc, timeout=60)) as connection:
        connection.request(method, path, headers=headers)
        return connection.getresponse().status


def test_it_serves_its_own_page_on_loopback(address):
    own = urlsplit(address)
    assert own.hostname == "127.0.0.1"
    assert status(address, {}) == status(address, {"Host": f"localhost:{own.port}"}) == 200
    assert status(address, WEBSOCKET | {"Origin": f"http://{own.netloc}"}, "/websocket/") == 101


@pytest.mark.parametrize(
    "headers",
    [{"Host": "other.invalid"}, {"Origin": "http://other.invalid"}, {"Origin": "null"}],
    ids=str,
)
def test_it_refuses_another_host_or_origin(address, headers):
    assert status(address, headers) == 403
    assert status(address, WEBSOCKET | headers, "/websocket/") == 403


def test_it_refuses_an_upload_over_the_limit_before_reading_it(address):
    assert status(address, {"Content-Length": str(MAX_UPLOAD_BYTES + 1)}, method="POST") == 413


def test_a_port_in_use_is_an_input_error():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(InputError, match=f"Port {port} is in use.*--port"):
            launch(port, browser=False)

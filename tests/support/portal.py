"""A local HTTP server that behaves as the portal, the register's page and KADR do."""

import hashlib
import threading
import zlib
from collections import defaultdict, deque
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import quote, unquote

YEARS = "/pub/draha/celostatni/szdc/"
REGISTER_PAGE = "/Portal/ViewArticle.aspx?oid=34462"
KADR = "/kadrws/ciselniky.asmx"
SCHEMA = "/schema/"
LAYER = "/arcgis/rest/services/ZABAGED_POLOHOPIS/MapServer/75"
_NAMESPACE = "http://provoz.szdc.cz/kadr"


def kadr_reply(rows):
    return (
        '<soap:Envelope xmlns:soap="http://schemas.xmlsoap.org/soap/envelope/"><soap:Body>'
        f'<Response xmlns="{_NAMESPACE}">{rows}</Response></soap:Body></soap:Envelope>'
    ).encode()


def register_page(*editions):
    """Each edition is a link, an icon and a date, and a name if that is not SR70."""
    rows = "".join(
        f'<tr><td><a href="{link}">{(*name, "SR70")[0]}</a></td>'
        f'<td><img src="/img/{icon}.gif"></td>'
        f"<td>1 MB</td><td></td><td>{issued}</td></tr>"
        for link, icon, issued, *name in editions
    )
    return f'<html><div class="innerContent"><table>{rows}</table></div></html>'.encode()


def layer_page(offset):
    query = "where=1=1&outFields=*&f=geojson&outSR=4326&orderByFields=OBJECTID"
    return f"{LAYER}/query?{query}&resultOffset={offset}"


class Portal(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.files = {}
        self.lists = {}
        self.extra_links = defaultdict(list)
        # For each path, what to do in place of its next replies. See the functions below.
        self.faults = defaultdict(deque)
        self.validators = self.stamps = True
        self.minute = 0
        self.requests = []
        self.sent = []
        self.connections = 0

    @property
    def options(self):
        places = {
            "portal": YEARS,
            "register": REGISTER_PAGE,
            "codelists": KADR,
            "schema": SCHEMA,
            "network": LAYER,
        }
        return [f"--{name}-url={self.url}{place}" for name, place in places.items()]

    def publish(self, files):
        self.files |= {YEARS + name: content for name, content in files.items()}

    def fail(self, name, *faults):
        self.faults[name if name.startswith("/") else YEARS + name].extend(faults)

    def stamp(self, link):
        """As IIS shows a file."""
        if not self.stamps or (content := self.files.get(unquote(link))) is None:
            return ""
        return f" 5/1/2026  {zlib.crc32(content) % 12 + 1}:{self.minute:02} PM  {len(content):8} "

    def listing(self, folder):
        below = (path[len(folder) :] for path in list(self.files) if path.startswith(folder))
        names = sorted({"".join(rest.partition("/")[:2]) for rest in below})
        if not names:
            return None
        parent = folder.rstrip("/").rpartition("/")[0] + "/"
        links = [parent, *(quote(folder + name) for name in names), *self.extra_links[folder]]
        anchors = "".join(f'{self.stamp(link)}<A HREF="{link}">{link}</A><br>' for link in links)
        return f"<html><head><title>{folder}</title></head><pre>{anchors}</pre></html>".encode()

    def handle_error(self, request, client_address):
        """A client that is killed breaks its connection."""


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def setup(self):
        super().setup()
        self.server.connections += 1

    def log_message(self, *arguments):
        pass

    def reply(self, status, body=b"", headers=(), length=None):
        self.send_response(status)
        for header in (*headers, ("Content-Length", len(body) if length is None else length)):
            self.send_header(*header)
        self.end_headers()
        self.wfile.write(body)

    def _serve(self, content):
        portal, path = self.server, unquote(self.path)
        portal.requests.append((path, self.headers))
        if portal.faults[path] and portal.faults[path].popleft()(self, content) is not GO_ON:
            return
        if content is None:
            return self.reply(404, b"<html>Not found</html>")
        tag = f'"{hashlib.sha256(content).hexdigest()}"'
        if portal.validators and self.headers["If-None-Match"] == tag:
            return self.reply(304)
        if not path.endswith("/") and path != REGISTER_PAGE:
            portal.sent.append(path)
        self.reply(200, content, [("ETag", tag)] if portal.validators else [])

    def do_GET(self):
        path = unquote(self.path)
        self._serve(self.server.listing(path) if path[-1] == "/" else self.server.files.get(path))

    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"])).decode()
        operation = self.headers["SOAPAction"].removeprefix(f'"{_NAMESPACE}/').removesuffix('"')
        asked = f'<{operation} xmlns="{_NAMESPACE}">'
        if operation == "SeznamSpolecnosti":
            asked += "<jenAktualnePlatne>false</jenAktualnePlatne>"
        self._serve(self.server.lists.get(operation) if asked in body else None)


GO_ON = object()


def status(code, **headers):
    pairs = [(name.replace("_", "-"), value) for name, value in headers.items()]
    return lambda handler, content: handler.reply(code, b"<html>Sorry</html>", pairs)


def instead(body):
    return lambda handler, content: handler.reply(200, body)


def cut(handler, content):
    handler.reply(200, content[: len(content) // 2], length=len(content))
    handler.close_connection = True


def dropped(handler, content):
    handler.close_connection = True


def meanwhile(action):
    def fault(handler, content):
        action()
        return GO_ON

    return fault


def stalled(reached, released):
    """Sends half of the file and waits."""

    def fault(handler, content):
        with suppress(OSError):
            cut(handler, content)
        reached.set()
        released.wait(60)

    return fault


@contextmanager
def serving(tls=None):
    with Portal() as portal:
        if tls:
            portal.socket = tls.wrap_socket(portal.socket, server_side=True)
        thread = threading.Thread(target=portal.serve_forever, args=(0.01,))
        thread.start()
        try:
            yield portal
        finally:
            portal.shutdown()
            thread.join()

"""What the MCX tests share: the emulated elements, and a bare SIP client."""
import json
import queue
import re
import socket
import subprocess
import threading

from harness import DIBIT, ROOT, DibitTest

EXAMPLES = ROOT / "examples" / "mcx"
ENTITIES = ("initial_config", "idms_auth", "idms_token", "http_proxy", "sip")
PLAIN = (EXAMPLES / "plain.toml").read_text()
USER = "sip:mcptt-user-A-id@mcptt-op.gov"
GROUP = "sip:mcptt-group-A@mcptt-op.gov"
PATIENCE = 120


def addresses(ports):
    return "".join(f'mcx.{name}.address = "127.0.0.1:{ports[name]}"\n' for name in ENTITIES)


def free_port():
    while True:
        with socket.socket() as tcp, socket.socket(type=socket.SOCK_DGRAM) as udp:
            tcp.bind(("127.0.0.1", 0))
            try:
                udp.bind(tcp.getsockname())
                return tcp.getsockname()[1]
            except OSError:
                pass


class Element:
    """A 'dibit emulate', worked through its standard input."""

    def __init__(self, test, *arguments):
        self.process = subprocess.Popen(
            [DIBIT, "emulate", *map(str, arguments), "--json"],
            cwd=test.folder,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        self.lines = {"display": queue.Queue(), "answer": queue.Queue()}
        self.reader = threading.Thread(target=self.read)
        self.reader.start()
        test.addCleanup(self.stop)

    def read(self):
        for line in map(json.loads, self.process.stdout):
            kind = "answer" if "answer" in line else "display"
            self.lines[kind].put(line[kind])

    def stop(self):
        self.process.kill()
        self.reader.join()
        self.process.__exit__(None, None, None)

    def shows(self, pattern):
        """Waits for the next display that matches."""
        passed = []
        while not passed or not re.search(pattern, passed[-1]):
            try:
                passed.append(self.lines["display"].get(timeout=PATIENCE))
            except queue.Empty:
                raise AssertionError(f"no {pattern!r} in {passed}") from None
        return passed[-1]

    def tell(self, request):
        print(request, file=self.process.stdin, flush=True)
        return self.lines["answer"].get(timeout=PATIENCE)


class McxTest(DibitTest):
    def serve(self, profile=""):
        """Starts the network on free ports, and writes client.toml to go with it."""
        self.write("server.toml", addresses(dict.fromkeys(ENTITIES, 0)) + profile)
        self.server = Element(self, "mcx-server", "--profile", "server.toml")
        found = re.findall(r"(\w+) 127.0.0.1:(\d+)", self.server.shows("listening"))
        self.ports = {name: int(port) for name, port in found}
        self.write("client.toml", addresses(self.ports) + profile)

    def tool(self, *command, status=0, **options):
        run = subprocess.run(
            list(map(str, command)),
            cwd=self.folder,
            capture_output=True,
            timeout=PATIENCE,
            **options,
        )
        self.assertEqual(run.returncode, status, run.stdout[-3000:] + run.stderr[-3000:])
        return run.stdout

    def sign_in(self, *options):
        server = f"127.0.0.1:{self.ports['initial_config']}"
        return self.tool(EXAMPLES / "sign_in.sh", server, *options).decode().strip()

    def udp(self):
        endpoint = socket.socket(type=socket.SOCK_DGRAM)
        self.addCleanup(endpoint.close)
        endpoint.bind(("127.0.0.1", 0))
        endpoint.settimeout(PATIENCE)
        return endpoint


def info(**parameters):
    inner = "".join(
        f"<{name}>{value}</{name}>"
        for name, value in ((name.replace("_", "-"), value) for name, value in parameters.items())
    )
    return (
        "application/vnd.3gpp.mcptt-info+xml",
        '<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0">'
        f"<mcptt-Params>{inner}</mcptt-Params></mcpttinfo>",
    )


class BareClient:
    """Sends one SIP request at a time, and returns its final response as text."""

    def __init__(self, test, sender=None):
        self.socket = test.udp()
        self.sender = sender or self.socket
        self.sender.connect(("127.0.0.1", test.ports["sip"]))
        self.count = 0

    def send(self, method, *parts, headers="", user="mcptt-user-A", to_tag="",
             domain="ims.mcptt-op.gov", tags="", call_id="bare"):
        self.count += method != "ACK"
        own = "%s:%d" % self.socket.getsockname()
        body = "".join(f"--b\r\nContent-Type: {kind}\r\n\r\n{text}\r\n" for kind, text in parts)
        if parts:
            body += "--b--\r\n"
            headers += "Content-Type: multipart/mixed;boundary=b\r\n"
        identity = f"<sip:{user}@{domain}>"
        sequence = f"CSeq: {self.count} {method}\r\n"
        self.sender.send(
            (
                f"{method} sip:mcptt-server-A@mcptt-op.gov SIP/2.0\r\n"
                f"Via: SIP/2.0/UDP {own};branch=z9hG4bK{method}{self.count}\r\nMax-Forwards: 70\r\n"
                f"From: {identity};tag=1\r\nTo: {identity}{to_tag}\r\nCall-ID: {call_id}\r\n"
                f"{sequence}Contact: <sip:{own}>{tags}\r\n{headers}"
                f"Content-Length: {len(body)}\r\n\r\n{body}"
            ).encode()
        )
        while method != "ACK":
            text = self.socket.recv(65536).decode()
            if re.match("SIP/2.0 [2-6]", text) and sequence in text:
                return text

    def authorise(self, token, *parts, **options):
        return self.send(
            "PUBLISH",
            info(mcptt_access_token=token),
            *parts,
            headers="Event: poc-settings\r\n",
            **options,
        )

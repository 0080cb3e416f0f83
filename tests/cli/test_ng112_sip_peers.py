"""Elements whose SIP is unusual. Each is a mock that accepts every request."""
import re
import select
import socket
import threading
import time

from harness import main
from ng112_network import NetworkTest


def header(message, name):
    return re.search(rf"^{name}: (.*?)\r", message, re.M)[1]


def place_of(address):
    host, port = address.split(":")
    return host, int(port)


class SipPeers(NetworkTest):
    def mock(self, role, then):
        """Answers 200, and calls `then(send, request, source)`."""
        own = self.settings[f"{role}.sip"]
        server = socket.socket(type=socket.SOCK_DGRAM)
        server.bind(place_of(own))
        is_over = threading.Event()

        def serve():
            while not is_over.is_set():
                if not select.select([server], [], [], 0.05)[0]:
                    continue
                data, source = server.recvfrom(65536)
                request = data.decode()
                if request.startswith(("SIP/", "ACK")):
                    continue
                echoed = "".join(re.findall(r"^(?:Via|From|Call-ID|CSeq):.*\n", request, re.M))
                to = header(request, "To").removesuffix(";tag=u")
                rest = f"To: {to};tag=u\r\nContact: <sip:u@{own}>\r\nContent-Length: 0\r\n\r\n"
                server.sendto(f"SIP/2.0 200 OK\r\n{echoed}{rest}".encode(), source)
                then(server.sendto, request, source)

        thread = threading.Thread(target=serve)
        thread.start()
        for step in server.close, thread.join, is_over.set:
            self.addCleanup(step)

    def test_a_state_that_is_found_by_guessing_is_no_firm_pass(self):
        def notify(send, request, source):
            if not request.startswith("SUBSCRIBE") or header(request, "Expires") == "0":
                return
            body = '{"serviceState": "Down", "previousState": "Normal"}'
            head = [
                "NOTIFY sip:t@%s:%d SIP/2.0" % source,
                f"Via: SIP/2.0/UDP {self.settings['lis.sip']};branch=z9hG4bKn",
                "Max-Forwards: 70",
                f"From: {header(request, 'To')};tag=u",
                f"To: {header(request, 'From')}",
                *(f"{name}: {header(request, name)}" for name in ("Call-ID", "Event")),
                "CSeq: 1 NOTIFY",
                "Subscription-State: active;expires=60",
                "Content-Type: application/json",
                f"Content-Length: {len(body)}",
            ]
            send("\r\n".join([*head, "", body]).encode(), source)

        self.mock("lis", notify)
        self.assertTrue(self.one("lis", "SIP_BV_08", 0)["provisional"])

    def test_an_agent_that_answers_before_it_forwards_is_waited_for(self):
        hops = {"bcf.next_hop": self.address(), "esrp.next_hop": self.address()}

        def forward(send, request, _):
            if request.startswith("INVITE"):
                time.sleep(0.3)
                send(request.encode(), place_of(hops["bcf.next_hop"]))

        self.mock("bcf", forward)
        chain = {"elements": ["bcf", "esrp", "psap"], "unattended": True, **hops}
        profile = self.profile(settings=chain)
        run = self.dibit("run", "ng112-call", "--case", "D-CALL-01", "--profile", profile, status=1)
        # The mock adds no call identifier.
        self.assertIn("Call-Info", run.stdout)

    def test_tls_with_no_place_for_it_names_the_key(self):
        profile = self.profile(settings={"elements": ["bcf"], "bcf.transport": "tls"})
        self.assertIn("sip_tls", self.dibit("run", "ng112", "--profile", profile, status=2).stderr)


if __name__ == "__main__":
    main()

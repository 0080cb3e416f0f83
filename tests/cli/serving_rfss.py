"""A serving RFSS that shares no code with Dibit. It registers a group, calls it and talks once."""
import re
import select
import socket
import struct
import time

OWN, HOME, GROUP = "01.ad5.bee07.p25dr", "02.534.bee08.p25dr", "bee0853400c9"
GROUP_URI = f"sip:{GROUP}@p25dr;user=TIA-P25-SG"
ABOUT_ITSELF = [
    f"Contact: <sip:{GROUP}@{OWN};user=TIA-P25-SG>",
    "Allow: ACK,BYE,CANCEL,INVITE,REGISTER,MESSAGE,OPTIONS",
    "Accept: application/sdp;level=1, application/x-tia-p25-issi",
]
REQUEST, GRANT, PROGRESS, END, HEARTBEAT, QUERY = 0, 1, 2, 3, 9, 10
TALKER = (11, bytes.fromhex("bee07ad50003e904"))


class ServingRfss:
    """Each argument's default is what a sound one does."""

    def __init__(self, tester, line_end="\r\n", media="IP4 127.0.0.1", half_rate=False,
                 sends_empty=False):
        self.tester, self.line_end, self.media = tester, line_end, media
        self.half_rate, self.sends_empty = half_rate, sends_empty
        self.sip, self.rtp = (socket.socket(type=socket.SOCK_DGRAM) for _ in range(2))
        for one in self.sip, self.rtp:
            one.bind(("127.0.0.1", 0))
        self.sequence, self.peer, self.done = 0, None, set()

    def first_time(self, step):
        is_new = step not in self.done
        self.done.add(step)
        return is_new

    def request(self, method, uri, more=(), body="", to=f"<{GROUP_URI}>"):
        head = [
            f"{method} {uri} SIP/2.0",
            f"Via: SIP/2.0/UDP {OWN};branch=z9hG4bK{method}",
            "Max-Forwards: 70",
            f"From: <{GROUP_URI}>;tag=1",
            f"To: {to}",
            f"Call-ID: {'group' if method == 'REGISTER' else 'call'}",
            f"CSeq: 1 {method}",
            *more,
            f"Content-Length: {len(body)}",
            "",
            "",
        ]
        line_end = "\r\n" if method == "REGISTER" else self.line_end
        self.sip.sendto((line_end.join(head) + body).encode(), self.tester)

    def send_rtp(self, payload):
        self.sequence += 1
        self.rtp.sendto(struct.pack(">BBHII", 0x80, 100, self.sequence, 0, 2) + payload, self.peer)

    def send_ptt(self, kind, tsn=0, *more):
        blocks = [(1, bytes([kind, 4, tsn << 1, 10])), *more]
        heads = (struct.pack(">BBH", 0x80 | kind, 0, len(data)) for kind, data in blocks)
        self.send_rtp(bytes([len(blocks)]) + b"".join([*heads, *(data for _, data in blocks)]))

    def invite(self):
        lines = [
            "v=0",
            f"o=- 1 1 IN {self.media}",
            "s=TIA-P25-GroupCall",
            f"c=IN {self.media}",
            "t=0 0",
            f"m=audio {self.rtp.getsockname()[1]} RTP/AVP 100",
            "a=rtpmap:100 X-TIA-P25-FullRate/8000",
        ]
        more = [
            f"Route: <sip:TIA-P25-Groupcall@{HOME};lr>",
            "Priority: 4;a",
            "Content-Disposition: session; handling=required",
            "Content-Type: application/sdp",
        ]
        self.request("INVITE", GROUP_URI, ABOUT_ITSELF + more, "\r\n".join(lines) + "\r\n")

    def hear_sip(self, text):
        is_success = text.startswith("SIP/2.0 200")
        if is_success and "1 REGISTER" in text and self.first_time("registered"):
            self.invite()
        elif is_success and "1 INVITE" in text:
            self.peer = ("127.0.0.1", int(re.search(r"m=audio (\d+)", text)[1]))
            self.request("ACK", GROUP_URI, to=re.search(r"To: (.*)\r", text)[1])
        elif text.startswith("BYE"):
            echoed = re.findall(r"^(?:Via|From|To|Call-ID|CSeq):.*\n", text, re.M)
            answer = "".join(["SIP/2.0 200 OK\r\n", *echoed, "Content-Length: 0\r\n\r\n"])
            self.sip.sendto(answer.encode(), self.tester)

    def hear_ptt(self, packet):
        kind = packet[13 + 4 * (packet[12] & 63)] & 127
        if kind == QUERY and self.peer:
            self.send_ptt(HEARTBEAT)
            if self.first_time("asked"):
                time.sleep(0.1)
                self.send_ptt(HEARTBEAT)
                self.send_ptt(REQUEST, 2, TALKER)
        if kind == GRANT and self.first_time("talked"):
            for number in range(8):
                full_rate = (0, bytes([0xC2 + number]).ljust(14, b"\0"))
                self.send_ptt(PROGRESS, 2, TALKER, (34, b"\1") if self.half_rate else full_rate)
                time.sleep(0.02)
            if self.sends_empty:
                self.send_rtp(b"")
            self.send_ptt(END, 2)

    def play(self, is_wanted):
        with self.sip, self.rtp:
            while is_wanted():
                if "registered" not in self.done:
                    self.request("REGISTER", f"sip:{HOME}", ABOUT_ITSELF + ["Expires: 3600"])
                for ready in select.select([self.sip, self.rtp], [], [], 0.1)[0]:
                    data = ready.recv(65536)
                    self.hear_ptt(data) if ready is self.rtp else self.hear_sip(data.decode())

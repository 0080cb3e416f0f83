"""dibit decode and dibit judge on packet captures."""
import gzip
import json
import random
import re
import struct
import subprocess
from collections import Counter
from pathlib import Path

import capture_files as files
from capture_files import HOME, SERVING, GroupCall, capture, ethernet, group_call
from harness import CORPUS, DIBIT, DibitTest, main, needs_corpus

VECTORS = Path(CORPUS or "") / "vectors/issi"
ROUTERS = bytes([198, 51, 100, 1]), bytes([198, 51, 100, 2])


def in_gre(header, content):
    return ethernet(files.ipv4(*ROUTERS, 47, bytes.fromhex(header) + content))


WRAPPINGS = {
    "VLAN": (1, lambda packet: ethernet(packet, "8100 0064 0800")),
    "two VLAN tags": (1, lambda packet: ethernet(packet, "88a8 0001 8100 0064 0800")),
    "frame check": (1, lambda packet: ethernet(packet) + b"\xde\xad\xbe\xef"),
    "MPLS": (1, lambda packet: ethernet(packet, "8847 00010040 00011140")),
    "PPPoE": (1, lambda packet: ethernet(packet, f"8864 1100 0001 {len(packet) + 2:04x} 0021")),
    "GRE": (1, lambda packet: in_gre("2000 0800 00000007", packet)),
    "ERSPAN": (1, lambda packet: in_gre("1000 88be 00000001 1000000100000000", ethernet(packet))),
    "IP in IP": (1, lambda packet: ethernet(files.ipv4(*ROUTERS, 4, packet))),
    "cooked": (113, lambda packet: bytes.fromhex("0000 0001 0006 0200000000010000 0800") + packet),
    "cooked with VLAN": (
        113,
        lambda packet: bytes.fromhex("0000 0001 0006 0200000000010000 8100 0064 0800") + packet,
    ),
    "cooked v2": (
        276,
        lambda packet: bytes.fromhex("0800 0000 00000002 0001 00 06 0200000000010000") + packet,
    ),
    "raw": (101, bytes),
    "BSD loopback": (0, lambda packet: b"\2\0\0\0" + packet),
}


def changed(datagrams, start, old, new):
    """With a change in the datagrams that begin so."""
    result = [
        one._replace(payload=one.payload.replace(old, new))
        if one.payload.startswith(start)
        else one
        for one in datagrams
    ]
    assert result != datagrams
    return result


def impaired(datagrams, seed):
    """As a bad network and a capture that drops packets would show them."""
    chance = random.Random(seed).random
    result = []
    for one in datagrams:
        for _ in range((chance() > 0.15) + (chance() < 0.15)):
            result.append(one._replace(time=one.time + (0.1 * chance() if chance() < 0.3 else 0)))
    return sorted(result)


def findings(result, verdict):
    return [
        (case["id"], case["variant"], check["text"])
        for case in result["cases"]
        for step in case["steps"][:1]
        for check in step["checks"]
        if check["verdict"] == verdict
    ]


class CaptureTest(DibitTest):
    def decoded(self, path):
        return [
            json.loads(line) for line in self.dibit("decode", path, "--json").stdout.splitlines()
        ]

    def contents(self, path):
        return [(one["from"], one["to"], one["message"], one["hex"]) for one in self.decoded(path)]

    def judge(self, content, status=0):
        return self.json("judge", self.write("judged.pcap", content), status=status)

    def judge_any(self, *paths):
        return json.loads(
            subprocess.run(
                [DIBIT, "judge", *paths, "--json"], cwd=self.folder, capture_output=True
            ).stdout
        )

    def tool(self, *arguments):
        return subprocess.run(
            arguments, cwd=self.folder, check=True, capture_output=True, text=True
        ).stdout


class Formats(CaptureTest):
    def setUp(self):
        super().setUp()
        self.call = group_call()
        self.plain = self.write("plain.pcap", capture(self.call))
        self.expected = self.contents(self.plain)

    def test_a_call_is_decoded(self):
        seen = self.decoded(self.plain)
        self.assertEqual(
            [one["message"] for one in seen],
            [
                "INVITE",
                "200 OK (INVITE)",
                "ACK",
                "Heartbeat Query",
                "Heartbeat",
                "Request",
                "Grant",
                *["Progress"] * 18,
                "End",
                "Heartbeat",
                "BYE",
                "200 OK (BYE)",
            ],
        )
        self.assertEqual(bytes.fromhex(seen[0]["hex"]), self.call[0].payload)
        self.assertEqual(
            (seen[0]["fields"]["destination"], seen[5]["fields"]["source"]), (0x333, 0xC9)
        )
        self.assertEqual(
            (seen[6]["sender"], seen[6]["packet"], seen[6]["t"]), (HOME.domain, 7, 0.12)
        )
        self.assertIn("Progress  (the last of 18)", self.dibit("decode", self.plain).stdout)
        self.assertEqual(self.dibit("decode", self.plain, "--repeats").stdout.count("Progress"), 18)

    def test_the_count_of_a_run_comes_before_the_signalling_that_follows_it(self):
        bye = self.call[-2]
        soon = self.call[:20] + [bye._replace(time=self.call[19].time + 0.01)]
        log = self.dibit("decode", self.write("soon.pcap", capture(soon))).stdout
        self.assertLess(log.index("the last of"), log.index("BYE"))

    def test_each_link_layer_and_tunnel_gives_the_same_also_in_fragments(self):
        for name, (link, wrap) in WRAPPINGS.items():
            with self.subTest(name):
                path = self.write(name, capture(self.call, wrap, link, most=256))
                self.assertEqual(self.contents(path), self.expected)
        # tshark shows that these are the real layouts, and mergecap mixes them in one file.
        self.tool("mergecap", "-a", "-w", "all.pcapng", *WRAPPINGS)
        self.assertEqual(
            len(self.tool("tshark", "-r", "all.pcapng", "-Y", "sip").splitlines()),
            5 * len(WRAPPINGS),
        )
        self.assertEqual(self.contents("all.pcapng"), self.expected * len(WRAPPINGS))

    def test_each_file_format_gives_the_same(self):
        expected = self.decoded(self.plain)
        self.tool("editcap", "-F", "nsecpcap", self.plain, "nano.cap")
        self.tool("editcap", "-F", "pcapng", "-a", "2:a comment", self.plain, "micro.dat")
        self.tool("editcap", "-F", "pcapng", "nano.cap", "nano.wav")
        self.write("big", files.pcap(files.frames_of(self.plain), order=">"))
        self.write("a.pcap.gz", gzip.compress(self.plain.read_bytes()))
        self.write("a.gz", gzip.compress((self.folder / "micro.dat").read_bytes()))
        for name in "nano.cap", "micro.dat", "nano.wav", "big", "a.pcap.gz", "a.gz":
            self.assertEqual(self.decoded(name), expected, name)
        for name in "plain.pcap", "micro.dat":
            with open(self.folder / name) as stream:
                run = self.dibit("decode", "-", "--format", "pcap", stdin=stream)
            self.assertIn("5 SIP messages and 24 PTT packets", run.stderr)

    def test_fragments_come_in_any_order_and_twice(self):
        over_ipv6 = group_call(
            home=HOME._replace(address="2001:db8::3"),
            serving=SERVING._replace(address="2001:db8::2"),
        )
        for call in self.call, over_ipv6:
            for most, arrange in (
                (16, list),
                (128, reversed),
                (200, lambda all: all[1:] + all[:1]),
                (200, lambda all: all[:-1] + all + all[:-1]),
            ):
                result = self.judge(capture(call, most=most, arrange=arrange))
                self.assertIn("5 SIP messages and 24 PTT packets", result["cases"][0]["reason"])

    def test_a_message_without_its_other_fragments_is_missed_unless_repeated(self):
        filtered = capture(self.call, most=520, arrange=lambda all: all[:1])
        self.assertIn(
            "lacks fragments of 2 SIP messages",
            self.judge(filtered, status=3)["cases"][0]["reason"],
        )
        lost = ethernet(files.ip_packets(self.call[0], 999, 520)[0])
        self.judge(files.pcap([(1.6e9 - 0.5, lost), *files.frames_of(self.plain)]))

    def test_sip_over_tcp_is_joined(self):
        first, second = self.call[0], self.call[-2]
        stream = first.payload + second.payload
        frames = [
            (
                1,
                ethernet(
                    files.ipv4(
                        first.source[0],
                        first.target[0],
                        6,
                        struct.pack(">HHIIBBHI", 40000, 5060, start, 0, 0x50, 0x18, 999, 0)
                        + stream[start:][:300],
                    )
                ),
            )
            for start in (0, 600, 300, 300, 900)
        ]
        seen = self.decoded(self.write("tcp.pcap", files.pcap(frames)))
        self.assertEqual(
            [bytes.fromhex(one["hex"]) for one in seen], [first.payload, second.payload]
        )

    def test_unrelated_traffic_is_passed_over(self):
        chance = random.Random(1)
        telephone = b"INVITE sip:bob@example.com SIP/2.0\r\nVia: SIP/2.0/UDP a;branch=1\r\n\r\n"
        payloads = [telephone, b"M-SEARCH * HTTP/1.1\r\n\r\n", b"", b"<14>" + self.call[0].payload]
        payloads += [
            bytes([0x80, kind]) + chance.randbytes(size)
            for kind in (0, 100, 101, 200)
            for size in range(10, 60)
        ]
        others = [
            files.Datagram(1.6e9 + chance.random(), SERVING.at(port), HOME.at(port), payload)
            for payload in payloads
            for port in (5062, 4000)
        ]
        quotation = bytes(8) + files.ip_packets(self.call[0])[0]
        frames = [
            (1.6e9, ethernet(files.ipv4(*ROUTERS, 1, quotation))),
            (1.6e9, ethernet(bytes(28), "0806")),
            (1.6e9, b"\1"),
        ]
        mixed = capture(sorted(self.call + others)) + files.pcap(frames)[24:]
        self.assertIn("7 SIP messages and 24 PTT", self.judge(mixed)["cases"][0]["reason"])
        self.assertIn(
            "nothing to judge", self.judge(capture(sorted(others)), status=3)["cases"][0]["reason"]
        )

    def test_a_file_cut_anywhere_gives_what_came_before(self):
        self.tool("editcap", "-F", "pcapng", self.plain, "plain.pcapng")
        for name in "plain.pcap", "plain.pcapng":
            whole = (self.folder / name).read_bytes()
            for cut in 1, 301, 2001:
                path = self.write("cut", whole[:-cut])
                seen = self.contents(path)
                self.assertEqual(seen, self.expected[: max(len(seen), 6)])
                self.assertIn(
                    f"ends in the middle of packet {len(seen) + 1}.",
                    self.json("judge", path)["cases"][0]["reason"],
                )
        packed = self.write("cut.gz", gzip.compress(self.plain.read_bytes())[:-20])
        self.assertIn("ends in the middle", self.dibit("decode", packed).stderr)

    def test_a_short_snapshot_and_damage_are_inconclusive(self):
        self.tool("editcap", "-s", "400", self.plain, "short.pcap")
        self.assertIn("kept only the start", self.dibit("judge", "short.pcap", status=3).stdout)
        damaged = self.plain.read_bytes() + b"\x7f" * 100
        self.assertIn(
            "cannot be read beyond packet 29", self.judge(damaged, status=3)["cases"][0]["reason"]
        )
        self.assertIn(
            "link type 105",
            self.judge(capture(self.call, link=105), status=3)["cases"][0]["reason"],
        )

    def test_what_is_no_capture_is_refused_by_name(self):
        for content, cause in (
            (b"", "empty"),
            (b"hello, world" * 9, "no pcap or pcapng"),
            (b"\n\r\r\n", "inside its heading"),
        ):
            for verb in "decode", "judge":
                self.assertRegex(
                    self.dibit(verb, self.write("x.pcap", content), status=2).stderr,
                    f"x.pcap.*{cause}",
                )
        self.assertIn("no signal", self.dibit("measure", self.plain, status=2).stderr)
        self.assertIn(
            "Judge each kind by itself",
            self.dibit("judge", self.plain, self.write("a.cu8", "ab"), status=2).stderr,
        )

    def test_no_damage_to_a_file_breaks_the_program(self):
        self.tool("editcap", "-F", "pcapng", self.write("in", capture(self.call, most=256)), "ng")
        chance = random.Random(1)
        for turn in range(40):
            content = bytearray((self.folder / ("in", "ng")[turn % 2]).read_bytes())
            for _ in range(turn + 1):
                content[chance.randrange(len(content))] = chance.choice(b"\0\1\n:;<\x80\xff")
            verb = "judge" if turn % 4 < 2 else "decode"
            run = subprocess.run(
                [DIBIT, verb, self.write("x.pcap", bytes(content)), "--json"],
                cwd=self.folder,
                capture_output=True,
                text=True,
            )
            self.assertIn(run.returncode, range(4), turn)
            self.assertNotRegex(run.stderr, "Sanitizer|runtime error")
            for document in [run.stdout] if verb == "judge" else run.stdout.splitlines():
                self.assertIsInstance(json.loads(document or "{}"), dict)


class Verdicts(CaptureTest):
    def assert_only(self, datagrams, case, party, words, status=1):
        found = findings(self.judge(capture(datagrams), status), "fail")
        self.assertEqual({one[:2] for one in found}, {(case, party.domain)}, found)
        self.assertIn(words, " ".join(one[2] for one in found))

    def test_a_sound_call_passes_firmly_with_nothing_to_note(self):
        result = self.judge(capture(group_call()))
        self.assertEqual(findings(result, "pass"), [])
        self.assertFalse(any(case.get("provisional") for case in result["cases"]))
        self.assertEqual(
            {case["id"] for case in result["cases"]},
            {
                "D-CAPTURE",
                "D-SIP-SYNTAX",
                "D-INVITE",
                "D-ACK",
                "D-RELEASE",
                "D-ANSWERING",
                "D-PTT",
                "D-FLOOR",
            },
        )

    def test_each_wrong_line_fails_its_sender_and_nobody_else(self):
        for start, old, new, case, party, words in (
            (b"INVITE", b"8;a", b"11;a", "D-INVITE", SERVING, "Priority is '11;a'"),
            (b"INVITE", b"Groupcall@", b"GroupCall@", "D-INVITE", SERVING, "Route is"),
            (b"INVITE", b"Length: 144", b"Length: 142", "D-INVITE", SERVING, "expected 144"),
            (b"INVITE", b"Length: 144", b"Length: 150", "D-INVITE", SERVING, "expected 144"),
            (b"SIP/2.0", b"1 INVITE", b"9 INVITE", "D-INVITE", HOME, "expected 1 INVITE"),
            (b"SIP/2.0", b"bKaBYE", b"bKother", "D-RELEASE", HOME, "Via is"),
            (b"ACK", b"bKaACK", b"bKaINVITE", "D-ACK", SERVING, "branch"),
            (b"ACK", b"\r\n", b"\n", "D-SIP-SYNTAX", SERVING, "A line end is 'LF'"),
            (b"ACK", b"\r\n\r\n", b"\r\n", "D-SIP-SYNTAX", SERVING, "empty line is absent"),
            (b"INVITE", b" SIP/2.0\r", b"\r", "D-SIP-SYNTAX", SERVING, "unreadable"),
            (b"\x80", b"\0\0\0\1\x81", b"\0\0\0\2\x81", "D-PTT", HOME, "SSRC is '2'"),
            (b"\x80", b"\0\x04\x04\x0a", b"\0\x04\x06\x0a", "D-PTT", SERVING, "TSN is '3'"),
            (b"\x80", b"\x80\0\0\x0e", b"\x80\0\0\x0f", "D-PTT", SERVING, "claims 15 octets"),
        ):
            with self.subTest(new):
                self.assert_only(changed(group_call(), start, old, new), case, party, words)

    def test_the_floor_is_judged_provisionally(self):
        self.assert_only(
            GroupCall().open().talk(ends=False).close(),
            "D-FLOOR",
            SERVING,
            "no End of TSN 2",
            status=3,
        )
        self.assert_only(
            GroupCall().open().talk(answer=files.DENY, frames=99).close(),
            "D-FLOOR",
            SERVING,
            "Voice after Deny",
            status=3,
        )
        self.judge(capture(GroupCall().open().talk(answer=files.DENY, frames=5).close()))

    def test_silence_is_inconclusive_unless_the_peer_is_there(self):
        invite = group_call()[0]
        repeats = [invite._replace(time=invite.time + 0.5 * (2**n - 1)) for n in range(7)]
        result = self.judge(capture(repeats), status=3)
        self.assertEqual(findings(result, "fail"), [])
        self.assertIn("may not have been running", result["cases"][-1]["reason"])
        self.assert_only(
            sorted(repeats + group_call(start=1.6e9 + 2, name="b")),
            "D-ANSWERING",
            HOME,
            "The response is absent",
            status=3,
        )

    def test_a_provisional_response_does_not_answer_a_bye(self):
        *call, bye, answer = group_call()
        trying = answer._replace(payload=answer.payload.replace(b"200 OK", b"100 Trying"))
        repeats = [bye._replace(time=bye.time + 0.5 + 4 * n) for n in range(8)]
        result = self.judge(capture([*call, bye, trying, *repeats]), status=3)
        self.assertIn("The response is absent", json.dumps(result))

    def test_a_damaged_archive_fails_nobody_and_a_cut_one_is_named(self):
        calls = [one for n in range(60) for one in group_call(start=1.6e9 + 20 * n, name=f"n{n}")]
        packed = gzip.compress(capture(calls), 0)
        self.write("bad.gz", packed.replace(b"Priority: 8;a", b"Priority: 0;a", 1))
        self.assertIn("archive is damaged", self.dibit("judge", "bad.gz", status=2).stderr)
        self.write("cut.gz", packed[:-8])
        self.assertIn("archive is cut short", self.dibit("decode", "cut.gz").stderr)

    def test_garbage_and_an_oversized_message_are_reported_and_the_rest_judged(self):
        call = group_call()
        for payload, words in (
            (b"\x1b[2J<script>\xff", r"\x1B[2J<script>\xFF"),
            (b"BYE sip:a@p25dr SIP/2.0\r\n" + b"A: b\r\n" * 9000, "over 512"),
        ):
            self.assert_only(
                call[:3] + [call[2]._replace(payload=payload)] + call[3:],
                "D-SIP-SYNTAX",
                SERVING,
                words,
            )
        for report in self.folder.glob("results/*/report.html"):
            self.assertNotIn("[2J<script>", report.read_text())
        self.judge(capture(call + [one._replace(payload=b"\r\n\r\n") for one in call]))

    def test_loss_repetition_and_reordering_fail_nothing(self):
        # Each subsystem is the home in turn, on the same ports.
        swapped = {"home": SERVING._replace(ssrc=1), "serving": HOME._replace(ssrc=2)}
        calls = [
            one
            for n in range(60)
            for one in GroupCall(start=1.6e9 + 20 * n, name=f"n{n}", **swapped if n % 2 else {})
            .open()
            .talk(frames=4)
            .talk(4, frames=4)
            .close()
        ]
        for seed in range(4):
            self.judge(capture(impaired(calls, seed)))

    def test_a_capture_of_one_direction_or_without_signalling_fails_nothing(self):
        call = group_call()
        for part in (
            [one for one in call if one.source[0] == HOME.at(0)[0]],
            [one for one in call if one.target[0] == HOME.at(0)[0]],
            [one for one in call if one.is_sip],
            call[1:],
            call[10:20],
        ):
            self.judge(capture(part))

    def test_files_and_folders_are_judged_together_and_cases_chosen(self):
        (self.folder / "all").mkdir()
        self.write("all/good.pcap", capture(group_call()))
        self.write("all/bad.pcap", capture(changed(group_call(), b"INVITE", b"8;a", b"8")))
        self.assertIn("in packet 1 of bad.pcap", self.dibit("judge", "all", status=1).stdout)
        self.dibit("judge", "all", "--variant", "03.*", "--out", "home")
        self.assertIn("D-INVITE", self.read("home/junit.xml"))
        self.dibit("judge", "all", "--case", "D-INVITE", status=1)
        self.assertIn("select nothing", self.dibit("judge", "all", "--case", "x", status=2).stderr)


@needs_corpus
class OtherPeoplesCaptures(CaptureTest):
    def test_all_twenty_have_the_counts_of_their_readme(self):
        rows = re.findall(
            r"^\| `(\w+)(?:\.pcap)?` \| (\d+) \| (\d+) \| ([^|]*)\|",
            (VECTORS / "README.md").read_text(),
            re.MULTILINE,
        )
        self.assertEqual(len(rows), 20)
        for name, sip, ptt, remark in rows:
            seen = self.decoded(next(VECTORS.glob(f"*/{name}.pcap")))
            self.assertEqual(
                Counter(one["channel"] for one in seen if one["crc_ok"]),
                Counter(SIP=int(sip), PTT=int(ptt)),
                name,
            )
            kinds = Counter(one["message"].split()[-1] for one in seen)
            for kind, count in re.findall(r"\b([A-Z][a-z]+) (\d+)\b", remark):
                self.assertEqual(kinds[kind], int(count), (name, kind))

    def test_each_known_deviation_of_real_equipment_is_reported_and_nothing_else_fails(self):
        result = self.json("judge", VECTORS / "equipment", status=1)
        self.assertEqual(
            {
                (case, text.split(", expected")[0].split(" is 'z9")[0])
                for case, _, text in findings(result, "fail")
            },
            {
                ("D-INVITE", "Content-Disposition is absent"),
                ("D-INVITE", "s= is 'TIA-P25-Groupcall'"),
                ("D-INVITE", "t= is '3427028804 0'"),
                ("D-INVITE", "CSeq is '1 INVITE'"),
                ("D-INVITE", "Timestamp is ''"),
                ("D-ACK", "Max-Forwards is absent"),
                ("D-ACK", "Via branch"),
                ("D-ACK", "CSeq is '1 ACK'"),
                ("D-REGISTER", "Content-Type is absent"),
            },
        )
        tolerated = "\n".join(text for _, _, text in findings(result, "pass"))
        for words in (
            "Via is 'SIP/2.0/udp",
            "application/sdp ;level=1",
            "Content-Length is .*padding",
            "o= is .*p25dr",
            "Subject is",
            "x-tia-p25-issi-34",
            "Allow is",
            "E bit is",
            "fffff fffffff",
        ):
            self.assertRegex(tolerated, words)
        self.dibit("judge", VECTORS / "equipment/azgate1.pcap")

    def test_the_emulator_fails_only_on_its_session_name_and_missing_tags(self):
        result = self.json("judge", VECTORS / "emulator", status=1)
        self.assertEqual(
            {text.split(" is ")[0] for _, _, text in findings(result, "fail")}, {"s=", "To"}
        )

    def test_impairing_them_adds_no_finding(self):
        def breaches(*paths):
            return {
                (case, re.split(" is ", text)[0])
                for case, _, text in findings(self.judge_any(*paths), "fail")
            }

        for folder in "equipment", "emulator":
            copies = [
                self.write(
                    f"{path.stem}{seed}.pcap", capture(impaired(files.datagrams_of(path), seed))
                )
                for path in (VECTORS / folder).iterdir()
                for seed in range(3)
            ]
            self.assertLessEqual(breaches(*copies), breaches(VECTORS / folder))


if __name__ == "__main__":
    main()

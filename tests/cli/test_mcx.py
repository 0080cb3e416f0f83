"""The mcx suite, and the two roles in processes of their own."""
import json
import re
import time

from harness import main
from mcx_network import ENTITIES, GROUP, PATIENCE, Element, McxTest, addresses, free_port

SLOW = "mcx.limits.start_up_s = 120\nmcx.limits.response_s = 60\nmcx.limits.quiet_s = 0.3\n"


class TwoProcesses(McxTest):
    def call_and_talk(self, profile="", *options):
        self.serve(profile)
        client = Element(self, "mcx-client", "--profile", "client.toml", *options)
        for news in (
            "^token request$",
            "^KMS key request$",
            "^service authorisation$",
            f"affiliations: {GROUP}$",
        ):
            self.server.shows(news)
        client.shows(f"in service; affiliated to {GROUP}")
        self.assertEqual(client.tell(f"do MCX_GROUP_CALL Uri={GROUP}"), "yes")
        client.shows("in call with")
        client.tell("do AT+CAPTT mode=1")
        client.shows("talking, hears audio")
        deadline = time.monotonic() + PATIENCE
        while int(client.tell("read frames_returned").split()[1]) < 20:
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.1)
        return client

    def test_a_client_signs_in_calls_and_gets_its_own_media_back(self):
        client = self.call_and_talk()
        self.assertEqual(self.server.tell("do take_floor"), "yes")
        client.shows("user-B-id@mcptt-op.gov has the floor, hears audio")
        client.tell("do MCX_USERACTION UserAction=hang_up")
        self.server.shows("^BYE$")
        self.assertEqual(self.server.tell("do take_floor"), "cannot no call is up")
        self.server.tell("do private_call")
        client.shows("in call with sip:mcptt-user-B")

    def test_so_does_an_awkward_one_with_digest_aes_cm_and_the_null_cipher(self):
        self.call_and_talk(
            'mcx.sip.password = "secret"\nmcx.media.cipher = "aes-cm"\n'
            'mcx.tls.cipher_suite = "TLS_RSA_WITH_NULL_SHA"\n',
            "--personality",
            "awkward",
        )

    def judge_other_process(self, cases, *options, status, client_profile=""):
        profile = (
            'mcx.client.address = "127.0.0.1"\n'
            + SLOW
            + addresses({name: free_port() for name in ENTITIES})
        )
        self.write("bench.toml", profile)
        self.write("client.toml", profile + client_profile)
        tester = self.start(
            "run",
            "mcx",
            "--profile",
            "bench.toml",
            "--operator",
            0,
            "--out",
            "out",
            "--json",
            *(word for case in cases for word in ("--case", case)),
        )
        port = re.search(r":(\d+)", tester.stderr.readline())[1]
        self.start(
            "emulate", "mcx-client", "--profile", "client.toml", "--operator", port, *options
        )
        output, errors = tester.communicate(timeout=10 * PATIENCE)
        self.assertEqual(tester.returncode, status, errors)
        return json.loads(output)["cases"]

    def test_the_suite_judges_a_client_in_another_process(self):
        cases = self.judge_other_process(["D-2.2", "D-5.1", "D-6.6", "D-9.1"], status=0)
        self.assertEqual([case["verdict"] for case in cases], ["pass"] * 4)

    def test_it_finds_that_clients_fault(self):
        (case,) = self.judge_other_process(["D-2.2"], "--fault", "bad-eccsi-signature", status=1)
        self.assertIn("the ECCSI signature of the MIKEY message is not that of", case["reason"])

    def test_forbidden_audio_counts_though_the_tester_cannot_open_it(self):
        other_mki = "mcx.media.group_mki_octets = 4\n"
        (case,) = self.judge_other_process(
            ["D-3.4"], "--fault", "trusts-any-key", status=3, client_profile=other_mki
        )
        self.assertEqual((case["verdict"], case["provisional"]), ("fail", True))

    def test_a_fail_that_hangs_on_an_unknown_is_provisional_and_says_what_would_fit(self):
        (case,) = self.judge_other_process(
            ["D-1.4"], status=3, client_profile='mcx.security.xml_keys = "direct"\n'
        )
        self.assertEqual((case["verdict"], case["provisional"]), ("fail", True))
        self.assertIn("the other value of mcx.security.xml_keys", case["reason"])


class Suite(McxTest):
    def test_every_case_passes_the_reference_client(self):
        cases = self.json("run", "mcx", "--out", "out")["cases"]
        self.assertGreaterEqual(len(cases), 25)
        self.assertEqual({case["verdict"] for case in cases}, {"pass"})

    def test_a_fail_names_the_step_the_field_and_both_values(self):
        (case,) = self.json(
            "run",
            "mcx",
            "--case",
            "D-8.1",
            "--fault",
            "priority-too-high",
            "--out",
            "out",
            status=1,
        )["cases"]
        self.assertRegex(
            case["reason"],
            r"^Step 3 .*Floor Request came at [\d.]+ s with priority 255, expected at most 5",
        )

    def test_the_profile_rules_cases_out_and_keeps_its_secrets(self):
        self.write(
            "own.toml",
            '[mcx]\nclient.features = []\nsecurity.audio = false\nuser_a.password = "hunter2"\n',
        )
        cases = self.json(
            "run",
            "mcx",
            "--case",
            "D-1.2",
            "--case",
            "D-5.7",
            "--case",
            "D-9.2",
            "--profile",
            "own.toml",
            "--out",
            "out",
        )["cases"]
        self.assertEqual([case["verdict"] for case in cases], ["pass", "skipped", "skipped"])
        self.assertNotIn("hunter2", self.read("out/result.json") + self.read("out/report.html"))


if __name__ == "__main__":
    main()

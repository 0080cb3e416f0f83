"""Live ISSI runs against a peer that is a script, with its own SIP and its own RTP."""
import socket

from harness import main
from issi_bench import IssiTest, link_profile
from radios import free_ports
from serving_rfss import ServingRfss

SECONDS = "[issi.seconds]\nspeech = 0.1\nhang = 0\n"


class Scripted(IssiTest):
    def start_on(self, unit, tester, suite, case, seconds):
        places = ("%s:%d" % place for place in (unit, tester))
        profile = link_profile(*places, of_unit="unattended = true", seconds=SECONDS + seconds)
        self.write("run.toml", profile)
        return self.start_run("run", suite, "--case", case, "--variant", "inter-WACN")

    def judged(self, patience=60, **habits):
        tester = ("127.0.0.1", *free_ports(1))
        unit = ServingRfss(tester, **habits)
        seconds = f"reach = 60\nmedia = {patience}\naction = {max(patience, 5)}\n"
        run = self.start_on(unit.sip.getsockname(), tester, "issi", "3.3.1", seconds)
        unit.play(lambda: run.poll() is None)
        (case,) = self.outcome("run", run)["cases"]
        return case["verdict"], case["reason"]

    def test_a_sound_call_passes_with_or_without_an_empty_packet(self):
        self.assertEqual(self.judged()[0], "pass")
        self.assertEqual(self.judged(sends_empty=True)[0], "pass")

    def test_each_wrong_habit_is_named(self):
        for habits, words in (
            ({"line_end": "\n"}, "A line end"),
            ({"half_rate": True, "patience": 2}, "no Progress with voice"),
        ):
            with self.subTest(words):
                verdict, reason = self.judged(**habits)
                self.assertEqual(verdict, "fail")
                self.assertIn(words, reason)

    def test_rtp_that_the_tester_cannot_send_is_not_the_units_fault(self):
        verdict, reason = self.judged(media="IP6 ::1", patience=1)
        self.assertEqual(verdict, "inconclusive")
        self.assertIn("cannot send RTP", reason)

    def test_a_strangers_options_is_no_sign_of_the_unit(self):
        tester = ("127.0.0.1", *free_ports(1))
        with socket.socket(type=socket.SOCK_DGRAM) as unit:
            unit.bind(("127.0.0.1", 0))
            run = self.start_on(unit.getsockname(), tester, "cssi-rfss", "5.4.1", "reach = 2\n")
            unit.recv(65536)
            with socket.socket(type=socket.SOCK_DGRAM) as stranger:
                stranger.bind(("127.0.0.9", 0))
                head = "Via: SIP/2.0/UDP pbx;branch=z9hG4bK1\r\nCSeq: 1 OPTIONS\r\n\r\n"
                stranger.sendto(f"OPTIONS sip:x SIP/2.0\r\n{head}".encode(), tester)
            (case,) = self.outcome("run", run)["cases"]
        self.assertIn("Nothing at all has come", case["reason"])

    def test_a_sweep_reaches_for_the_unit_that_the_profile_names(self):
        with socket.socket(type=socket.SOCK_DGRAM) as unit:
            unit.bind(("127.0.0.1", 0))
            places = "%s:%d" % unit.getsockname(), "127.0.0.1:%d" % free_ports(1)[0]
            self.write("p.toml", link_profile(*places, of_unit="unattended = true"))
            one = ("sweep", "cssi-rfss", "--case", "5.4.1", "--variant", "inter-WACN")
            given = (*one, "--profile", "p.toml", "--values", 1, "--over")
            output, _ = self.start(*given, "issi.seconds.reach", "--json").communicate()
            self.assertIn("Nothing at all has come", output)
            self.assertIn("has no level", self.dibit(*given, "level", status=2).stderr)


if __name__ == "__main__":
    main()

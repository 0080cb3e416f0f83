"""A poor link or a poor recording gives no firm verdict that a good one would not."""
import json

import numpy

from harness import DibitTest, main

KEPT_RATE = 12000


def firm_fails(result):
    return [c["reason"] for c in result["cases"] if c["verdict"] == "fail" and not c["provisional"]]


class PoorLinks(DibitTest):
    def run_at(self, ebn0_db, *arguments, more=""):
        self.write("p.toml", f"bench.ebn0_db = {ebn0_db}\n{more}")
        options = ("--profile", "p.toml", "--keep-samples", "none")
        return self.json("run", *arguments, *options, status=3)

    def test_noise_fails_no_sound_repeater_firmly(self):
        result = self.run_at(4, "nxdn-tr", "--case", "5.2.[27].*", "--variant", "4800*")
        self.assertIn("fail", [case["verdict"] for case in result["cases"]])
        self.assertEqual(firm_fails(result), [])

    def test_a_radio_that_cannot_be_heard_neither_passes_nor_fails_firmly(self):
        silent = self.run_at(0, "dpmr", "--case", "TP_PMR_1403_01", "--case", "TP_PMR_1412_01")
        self.assertEqual({case["verdict"] for case in silent["cases"]}, {"inconclusive"})
        unheard = self.run_at(0, "dpmr", "--case", "D-FRAME-01", more="dpmr.timers.reaction_s = 5")
        self.assertEqual(firm_fails(unheard), [])

    def test_a_link_that_breaks_every_frame_fails_no_radio_firmly(self):
        more = "dpmr.timers.reaction_s = 5\ndpmr.colour_code = 18"
        for case, seed in (("D-END-01", "1"), ("D-MSG-01", "2")):
            with self.subTest(case):
                result = self.run_at(3, "dpmr", "--case", case, "--seed", seed, more=more)
                self.assertEqual(firm_fails(result), [])

    def test_a_time_out_hangs_on_its_tolerance(self):
        self.write("p.toml", "dpmr.timers.data_timeout_s = 10")
        fault = ("--fault", "early-data-timeout", "--profile", "p.toml")
        case = self.json("run", "dpmr", "--case", "TP_PMR_1213_01", *fault, status=3)["cases"][0]
        self.assertIn("tolerance_s", " ".join(case["assumptions"]))

    def test_a_unit_that_is_left_stunned_is_named(self):
        one = ("run", "nxdn-su", "--case", "5.1.8.2.1", "--variant", "4800")
        self.assertNotIn("stunned", self.dibit(*one).stdout)
        run = self.dibit(*one, "--fault", "confirmation-wrong-cause", status=1)
        self.assertIn("may still be stunned", run.stdout)


class PoorRecordings(DibitTest):
    def keep(self, suite, case, *fault):
        out = self.folder / "".join([case, *fault])
        options = ("--variant", "4800*", "--keep-samples", "all", "--out", out)
        self.dibit("run", suite, "--case", case, *options, *fault, status=1 if fault else 0)
        (samples,) = (out / "samples").iterdir()
        return samples

    @staticmethod
    def cut(samples, seconds, pattern="*"):
        for path in samples.glob(pattern + ".sigmf-data"):
            numpy.fromfile(path, "complex64")[: int(seconds * KEPT_RATE)].tofile(path)

    def test_the_end_of_a_recording_is_not_the_end_of_a_transmission(self):
        for seconds, *run in (
            (8, "nxdn-su", "5.1.19"),
            (15.9, "nxdn-su", "5.1.19", "--fault", "ignores-call-timer"),
            (4.9, "nxdn-conventional", "D-REPEATER-HANG"),
            (0.7, "nxdn-conventional", "D-REPEATER-VOICE"),
        ):
            with self.subTest(run):
                samples = self.keep(*run)
                self.cut(samples, seconds)
                self.assertIn("recording ends here", self.dibit("judge", samples, status=3).stdout)

    def test_a_fade_does_not_fail_the_repeater(self):
        samples = self.keep("nxdn-tr", "5.2.2.1.1")
        path = samples / "outbound-3.sigmf-data"
        signal = numpy.fromfile(path, "complex64")
        signal[int(1.95 * KEPT_RATE):int(2.75 * KEPT_RATE)] = 0
        signal.tofile(path)
        self.assertEqual(firm_fails(self.json("judge", "--search", samples, status=3)), [])

    def test_a_short_recording_does_not_hide_the_traffic_in_the_others(self):
        samples = self.keep("nxdn-tr", "5.2.2.1.1", "--fault", "garbles-repeated-voice")
        self.dibit("judge", "--search", samples, status=1)
        self.cut(samples, 2, "inbound-1")
        run = self.dibit("judge", "--search", samples, "--json", status=3)
        self.assertIn("ends at 2.000 s", json.loads(run.stdout)["cases"][-1]["reason"])


if __name__ == "__main__":
    main()

"""The rf suite and sweeps, as a user runs them."""
import csv
import json
import signal
import socket
import subprocess
import sys
from xml.etree import ElementTree

from harness import ROOT, DibitTest, main

ERRORS = ("run", "rf", "--case", "D-RX-ERRORS", "--variant", "4800")


class Suite(DibitTest):
    def case(self, name, *options, status=0):
        return self.json("run", "rf", "--case", name, "--variant", "4800", *options,
                         status=status)["cases"][0]

    def test_a_recalled_limit_is_provisional_until_it_is_set(self):
        self.write("a.toml", "[unit]\nmodel = 'x'\n")
        self.write("b.toml", "[rf.nxdn48]\nclock_error_ppm = 10\n")
        fast = ("D-TX-CLOCK", "--fault", "fast-clock", "--profile")
        assumption, = self.case(*fast, "a.toml", status=3)["assumptions"]
        self.assertIn("rf.nxdn48.clock_error_ppm", assumption)
        self.assertIn("clock error is 15.0", self.case(*fast, "b.toml", status=1)["reason"])
        self.assertTrue(self.case("D-TX-CLOCK", "--profile", "a.toml")["provisional"])

    def test_a_noisy_bench_gives_no_verdict_on_emissions(self):
        self.write("p.toml", "[bench]\nebn0_db = 40\n")
        for name in "D-TX-ADJACENT", "D-TX-MASK", "D-TX-RAMP":
            case = self.case(name, "--profile", "p.toml", status=3)
            self.assertEqual(case["verdict"], "inconclusive")
            self.assertIn("too noisy", case["reason"])

    def test_kept_samples_measure_the_same(self):
        case = self.case("D-TX-FSK-ERROR", "--fault", "wandering-carrier", "--out", "r", status=1)
        again = self.json("measure", "r/" + case["recordings"][0])
        self.assertAlmostEqual(again["fsk_error_pct"], case["readings"][0]["value"], delta=0.01)

    def test_merge_and_rerun_keep_readings_and_plots(self):
        run = ("run", "rf", "--case", "D-TX-MASK", "--case", "D-TX-FSK*", "--variant", "4800")
        whole = self.json(*run, "--out", "whole")["cases"]
        for shard in 1, 2:
            self.dibit(*run, "--shard", f"{shard}/2", "--out", shard)
        for again in (self.json("merge", 1, 2, "--out", "m"),
                      self.json(*run, "--rerun-failed", "--out", "whole")):
            for before, after in zip(whole, again["cases"], strict=True):
                self.assertEqual(before["plots"], after["plots"])
                self.assertEqual(before["readings"][0]["value"], after["readings"][0]["value"])
                self.assertEqual(after["readings"][0]["verdict"], "pass")
        self.assertEqual(self.read("m/report.html").count("<svg"), 3)

    def test_compare_shows_a_reading_that_moved(self):
        self.case("D-TX-POWER", "--out", "a")
        self.case("D-TX-POWER", "--out", "b", "--personality", "awkward")
        self.assertIn("Power: 36.99 dBm to 35.79 dBm", self.dibit("compare", "a", "b").stdout)
        self.assertEqual(self.json("compare", "a", "a")["moved_readings"], [])

    def test_a_dpmr446_radio_is_measured_on_its_channel(self):
        one = ("--case", "D-TX-FREQ*", "--variant", "dpmr", "--profile", "p.toml")
        for more, mhz in ("", 446.109), ("dpmr.frequency_mhz = 446.196875", 446.197):
            self.write("p.toml", 'dpmr.modes = ["446"]\n' + more)
            (case,) = self.json("run", "rf", *one)["cases"]
            self.assertAlmostEqual(case["readings"][0]["limit_high"], mhz, delta=0.01)

    def test_what_the_unit_lacks_is_skipped(self):
        self.write("p.toml", "[rf]\nsends_bursts = false\n")
        case = self.case("D-TX-RAMP", "--profile", "p.toml", status=3)
        self.assertEqual(case["verdict"], "skipped")


class Operators(DibitTest):
    def scripted(self, number):
        """The case, with a script that works the unit but says `number` for each BER."""
        process = self.start(*ERRORS, "--operator", 0, "--json")
        port = int(process.stderr.readline().split("127.0.0.1:")[1])
        with socket.create_connection(("127.0.0.1", port)) as link, link.makefile("rw") as lines:
            lines.readline()
            while request := lines.readline():
                answer = number if request.startswith("read ber_pct") else "done"
                print(answer, file=lines, flush=True)
        return json.loads(process.stdout.read())["cases"][0]

    def test_a_script_gives_the_ber(self):
        for answer, verdict in (("0.5", "pass"), ("yes 8 %", "fail"), ("3", "inconclusive"),
                                ("yes", "inconclusive"), ("-1", "inconclusive"),
                                ("cannot no test mode", "inconclusive"), ("nan", "error")):
            with self.subTest(answer):
                case = self.scripted(answer)
                self.assertEqual(case["verdict"], verdict, case["reason"])
        self.assertEqual(self.scripted("0.5")["steps"][1]["checks"][0]["witness"], "script")

    def test_the_example_script_reads_the_unit(self):
        process = self.start(*ERRORS, "--operator", 0, "--fault", "noisy-discriminator", "--json")
        port = process.stderr.readline().split("127.0.0.1:")[1].strip()
        subprocess.run([sys.executable, ROOT / "examples/operator_script.py", port], check=True)
        self.assertEqual(json.loads(process.stdout.read())["verdict"], "fail")

    def test_a_person_types_the_ber(self):
        run = self.dibit(*ERRORS, "--operator", "terminal", "--out", "r",
                         input="\n\n\n\n0\n\ny\nlow\n1,25\n\n")
        self.assertIn("The simulated unit shows: BER 0.000 %", run.stderr)
        self.assertIn("Receiver BER is 1.250 %", run.stdout)
        self.assertIn("attested by a person", self.read("r/report.html"))


class Sweeps(DibitTest):
    def sweep(self, *arguments, status=0):
        return self.json("sweep", *arguments, "--out", "s", status=status)

    def test_ber_over_level(self):
        sweep = self.sweep("ber", "--over", "level", "--from", -113, "--to", -123, "--step", 5,
                           "--variant", "4800")
        self.assertEqual((sweep["format"], sweep["axis_unit"]), (1, "dBm"))
        self.assertEqual(sweep, json.loads(self.read("s/sweep.json")))
        strong, middle, weak = sweep["points"]
        self.assertTrue(strong["high"] < middle["low"] < middle["high"] < 3 < weak["low"])
        rows = list(csv.DictReader(self.read("s/sweep.csv").splitlines()))
        self.assertEqual([row["x"] for row in rows], ["-113", "-118", "-123"])
        self.assertAlmostEqual(float(rows[2]["value"]), weak["value"])
        ElementTree.fromstring(self.read("s/sweep.svg"))
        alone = self.sweep("ber", "--over", "level", "--values", -118, "--variant", "4800")
        self.assertEqual(alone["points"], [middle])

    def test_offset_and_deviation_reach_the_unit(self):
        for axis, far in ("offset", 3000), ("deviation", -85):
            self.write("p.toml", "[tester]\nlevel_dbm = -110\n")
            points = self.sweep("ber", "--over", axis, "--values", f"0,{far}", "--variant", "4800",
                                "--profile", "p.toml")["points"]
            self.assertEqual([point["reading"]["verdict"] for point in points], ["pass", "fail"])

    def test_frequency_moves_the_channel(self):
        points = self.sweep("frequency_error", "--over", "frequency", "--values", "150,850",
                            "--variant", "4800")["points"]
        self.assertEqual([round(point["reading"]["limit_high"]) for point in points], [155, 855])

    def test_each_mode_goes_to_the_frequency_of_the_point(self):
        over = ("sweep", "frequency_error", "--over", "frequency", "--values", 900)
        points = self.json(*over)["points"]
        self.assertEqual(points[-1], *self.json(*over, "--variant", "dpmr")["points"])

    def test_a_case_over_level(self):
        points = self.sweep("nxdn-su", "--case", "5.1.1.1.1.1", "--variant", "4800*", "--over",
                            "level", "--values", "-100,-135", "--repeat", 3)["points"]
        self.assertEqual([point["value"] for point in points], [100, 0])
        self.assertLess(points[0]["low"], 50)

    def test_ctrl_c_keeps_the_points_so_far(self):
        process = self.start("sweep", "ber", "--over", "level", "--from", -125, "--to", -100,
                             "--step", 0.03, "--out", "s")
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        process.stdout.read()
        self.assertEqual(process.wait(), 3)
        sweep = json.loads(self.read("s/sweep.json"))
        self.assertFalse(sweep["complete"])
        self.assertEqual(sweep["points"][0]["status"], "measured")

    def test_bad_input_says_what_to_do(self):
        level = ("--over", "level", "--values", "-100")
        for arguments, advice in [
            (["sensitivty", *level], "Did you mean 'sensitivity'"),
            (["ber", "--over", "levle", "--values", "1"], "Did you mean 'level'"),
            (["ber", "--over", "level"], "--from, --to and --step"),
            (["ber", "--over", "level", "--values", "-100,20"], "from -150 to 0"),
            (["ber", "--over", "level", "--values", "nan"], "give a number"),
            (["ber", "--over", "level", "--from", -120, "--to", -100, "--step", 0], "not zero"),
            (["ber", "--over", "level", "--from", -120, "--to", 0, "--step", 1e-9], "at most 1000"),
            (["ber", *level, "--repeat", 5], "rf.receiver.count_s"),
            (["ber", *level, "--fault", "daef"], "Did you mean 'deaf'"),
            (["nxdn-su", *level], "one case"),
        ]:
            with self.subTest(arguments):
                self.assertIn(advice, self.dibit("sweep", *arguments, status=2).stderr)
        self.assertFalse((self.folder / "results").exists())


if __name__ == "__main__":
    main()

"""The verbs on a radio, through UHD's multi_usrp and the loopback model."""
import json
import signal
import socket
import subprocess
import time

import numpy
from harness import DIBIT, main
from radios import GROUP_CALL, WIRING, RadioTest, free_ports, radio


class OneWay(RadioTest):
    def site(self, *more):
        self.dibit(
            "generate",
            "control-channel",
            "--rate",
            240000,
            "--seconds",
            2,
            "--level",
            -20,
            "-o",
            "site.cf32",
            *more,
        )
        return {"play": "site.cf32"}

    def test_devices_lists_a_radio_and_how_to_open_it(self):
        found = self.json("devices", *radio(serial="A1"))
        self.assertEqual(
            [(one["serial"], one["has_calibration"]) for one in found], [("A1", False)]
        )
        self.dibit("calibrate", "--radio", found[0]["arguments"])
        self.assertIn("has calibration", self.dibit("devices", *radio(serial="A1")).stdout)

    def test_decode_measure_and_judge_listen_and_send_nothing(self):
        source = (
            *radio(log="log", **self.site("--offset", 25100)),
            "--seconds",
            2,
            "--offset",
            25000,
        )
        self.assertGreaterEqual(len(self.blocks(*source)), 23)
        self.assertAlmostEqual(self.json("measure", *source)["frequency_error_hz"], 100, delta=1)
        self.assertEqual(self.json("judge", *source)["verdict"], "pass")
        self.assertEqual(self.bursts("log"), (0, 0))

    def test_a_reference_out_of_lock_spoils_what_was_heard(self):
        self.write("ext.toml", 'format = 1\n[radio]\nreference = "external"\n')
        given = ("--seconds", 2, "--profile", "ext.toml")
        self.dibit("measure", *radio(**self.site()), *given)
        lost = self.dibit("measure", *radio(unlock=1, **self.site()), *given, status=3)
        self.assertIn("lost lock to its reference", lost.stderr)
        self.dibit("record", *radio(unlock=1, **self.site()), *given, "-o", "r.sigmf-meta",
                   status=3)
        self.assertIn("its reference", self.dibit("measure", "r.sigmf-meta", status=3).stderr)

    def test_a_gpsdo_with_no_satellites_counts_as_an_oscillator(self):
        self.write("gps.toml", 'format = 1\n[radio]\nreference = "gpsdo"\n')
        for state, ppm in ({}, 0.05), ({"gps_locked": 0}, 2), ({"gps_silent": 1}, 2):
            source = radio(**state, **self.site())
            result = self.json("measure", *source, "--seconds", 2, "--profile", "gps.toml")
            (error,) = (one for one in result["readings"] if one["key"] == "frequency_error")
            self.assertAlmostEqual(error["high"] - error["value"], 451 * ppm, delta=5)

    def test_under_nohup_a_hangup_ends_nothing(self):
        given = ("record", *radio(paced=1, log="log"), "--seconds", 2, "-o", "a.cs16", "--json")
        run = subprocess.Popen(["nohup", DIBIT, *map(str, given)], cwd=self.folder,
                               stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        while not (self.folder / "log").exists():
            time.sleep(0.01)
        run.send_signal(signal.SIGHUP)
        run.wait()
        self.assertEqual((self.folder / "a.cs16").stat().st_size, 2 * 240000 * 4)

    def test_a_sweep_cannot_take_the_power_past_the_padding(self):
        self.write("w.toml", WIRING)
        over = ("--over", "wiring.unit_power_w", "--values", 100, "--variant", "4800")
        run = self.dibit("sweep", "power", *over, "--profile", "w.toml", *radio(log="log"),
                         stdin=subprocess.DEVNULL, status=3)
        self.assertIn("padding", run.stdout)
        self.assertNotIn("Program the", run.stderr)

    def test_the_emulator_refuses_a_word_that_it_does_not_know(self):
        self.write("w.toml", WIRING)
        unit = subprocess.Popen([DIBIT, "emulate", "su", *radio(paced=1), "--profile", "w.toml"],
                                cwd=self.folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                text=True)
        self.addCleanup(unit.communicate)
        self.addCleanup(unit.kill)
        for request, cause in (
            ("remote_control command=revve destination=2", "Use stun, revive, kill or monitor"),
            ("remote_control destination=2", "needs a command"),
            ("ptt_press destination=70000", "destination must be"),
        ):
            print("do", request, file=unit.stdin, flush=True)
            answer = next(line for line in unit.stdout if line.startswith(("yes", "cannot")))
            self.assertIn(cause, answer)

    def test_record_writes_sigmf(self):
        self.dibit(
            "record",
            *radio(**self.site()),
            "--frequency",
            "155.5 MHz",
            "--seconds",
            1.5,
            "-o",
            "air.sigmf-meta",
        )
        meta = json.loads(self.read("air.sigmf-meta"))
        self.assertEqual(meta["captures"][0]["core:frequency"], 155.5e6)
        self.assertEqual((self.folder / "air.sigmf-data").stat().st_size, 1.5 * 240000 * 8)
        self.assertGreaterEqual(len(self.blocks("air.sigmf-meta")), 17)

    def test_lost_samples_keep_their_time_and_give_no_verdict(self):
        source = (*radio(overflow=1, **self.site()), "--seconds", 2)
        self.assertIn(
            "lost", self.dibit("record", *source, "-o", "gap.sigmf-meta", status=3).stderr
        )
        self.assertEqual((self.folder / "gap.sigmf-data").stat().st_size, 2 * 240000 * 8)
        self.assertEqual(
            [one["core:label"] for one in json.loads(self.read("gap.sigmf-meta"))["annotations"]],
            ["lost"],
        )
        self.dibit("measure", *source, status=3)
        for what in (source, ["gap.sigmf-meta"]):
            verdicts = {case["verdict"] for case in self.json("judge", *what, status=3)["cases"]}
            self.assertEqual(verdicts - {"skipped"}, {"error"})

    def test_record_keeps_what_came_before_the_radio_went(self):
        self.dibit("record", *radio(unplug=1, **self.site()), "-o", "cut.sigmf-meta", status=3)
        self.assertGreaterEqual(len(self.blocks("cut.sigmf-meta")), 10)

    def test_generate_sends_at_the_rate_that_the_radio_took(self):
        sent = self.json(
            "generate",
            "voice-call",
            "--source",
            7,
            "--seconds",
            1,
            *radio(clock="n2xx", capture="sent.cf32", log="log"),
        )
        self.assertEqual(sent["rate"], 250000)
        calls = [
            block
            for block in self.blocks("sent.cf32", "--rate", 250000)
            if block.get("message") == "VCALL"
        ]
        self.assertEqual(calls[0]["fields"]["source"], 7)
        self.assertEqual(self.bursts("log"), (1, 1))
        self.dibit("generate", "pn9", "--seconds", 1, *radio(underflow=0.5), status=3)

    def test_dpmr_is_sent_on_its_own_frequency(self):
        self.write("dpmr.toml", "format = 1\n[dpmr]\nfrequency_mhz = 160.5\n")
        sent = self.json(
            "generate",
            "voice-call",
            "--mode",
            "dpmr",
            "--seconds",
            1,
            "--profile",
            "dpmr.toml",
            *radio(),
        )
        self.assertAlmostEqual(sent["frequency_hz"], 160.5e6, delta=1)

    def test_an_emulated_repeater_is_on_its_channel(self):
        self.write("bench.toml", WIRING)
        self.dibit(
            "emulate",
            "tr",
            "--profile",
            "bench.toml",
            "--seconds",
            2,
            *radio(capture="sent.cf32"),
            stdin=subprocess.DEVNULL,
        )
        blocks = self.blocks("sent.cf32", "--rate", 240000, "--offset", -50000)
        self.assertIn("SITE_INFO", {block["message"] for block in blocks})

    def test_usage_errors_name_the_cause(self):
        for arguments, words in [
            (["decode"], "--radio"),
            (["generate", "pn9"], "-o"),
            (["decode", *radio(), "--frequency", "soon"], "no frequency"),
            (["emulate", "toaster", *radio()], "repeater"),
            (["calibrate", "level", *radio()], "--dbm"),
            (["calibrate", "receive-path", *radio()], "loop --pad"),
            (["calibrate", *radio(loss=200)], "cable"),
            (["calibrate", *radio(loss=0)], "clips"),
        ]:
            self.assertIn(words, self.dibit(*arguments, status=2).stderr)


class Calibration(RadioTest):
    def test_each_step_finds_what_the_model_has(self):
        loop = self.json("calibrate", "--pad", 30, *radio(delay=91, loss=30))
        for delay in loop["delays"]:
            self.assertAlmostEqual(delay["seconds"] * delay["rate"], 91, delta=delay["rate"] * 1e-6)
        self.assertAlmostEqual(loop["loop_gain_db"][0]["value"], -46, delta=0.05)

        (0.1 * numpy.exp(0.2j * numpy.arange(240000))).astype("complex64").tofile(
            self.folder / "cw"
        )
        self.dibit("calibrate", "level", "--dbm", -64, *radio(play="cw"))
        wired = ("--profile", self.write("bench.toml", WIRING))
        self.assertIn(
            "loses 30.0 dB",
            self.dibit("calibrate", "receive-path", *wired, *radio(), status=2).stderr,
        )
        self.dibit("calibrate", "receive-path", *wired, *radio(loss=62))
        stored = self.json("calibrate", "transmit-path", "--pad", 3, *wired, *radio(loss=61))
        for key, value in [
            ("receive_dbm", -24),
            ("receive_path_loss_db", 62),
            ("transmit_path_loss_db", 58),
        ]:
            self.assertAlmostEqual(stored[key][0]["value"], value, delta=0.1)
        self.assertEqual(self.json("calibrate", "show", *radio()), stored)
        self.assertEqual(self.json("calibrate", "show", *radio(serial="other"))["delays"], [])

    def test_a_run_uses_the_stored_delay_and_reports_it(self):
        timing = ("run", "nxdn-su", "--case", "5.1.26.1(4)", "--variant", "9600*", "--out", "out")
        date = self.json("calibrate", *radio(delay=400))["delays"][0]["date"]
        result = self.json(*timing, *radio(delay=400))
        self.assertIn(f"833 \u00b5s, calibrated on {date}", result["calibration"])
        self.assertIn(date, self.read("out/report.html"))
        self.assertIn(
            "symbols early", self.json(*timing, *radio(delay=37), status=1)["cases"][0]["reason"]
        )

    def test_a_wide_split_is_calibrated_on_both_sides(self):
        self.write(
            "800.toml",
            "format = 1\n[nxdn.channels.control]\noutbound_mhz = 851\ninbound_mhz = 806\n",
        )
        (0.1 * numpy.ones(240000)).astype("complex64").tofile(self.folder / "cw")
        level = ("calibrate", "level", "--dbm", -64, "--profile", "800.toml", *radio(play="cw"))
        self.dibit("calibrate", "--pad", 30, "--profile", "800.toml", *radio())
        self.assertIn("level --dbm DBM --frequency 806MHz", self.dibit(*level).stdout)
        stored = self.json(*level, "--frequency", "806MHz")
        for key in ("loop_gain_db", "receive_dbm"):
            self.assertEqual([round(one["frequency_hz"] / 1e6) for one in stored[key]], [851, 806])

    def test_a_damaged_file_is_refused_and_kept(self):
        self.dibit("calibrate", *radio())
        (path,) = (self.folder / "config").rglob("*.json")
        for text in [
            "{",
            '{"format": 2, "delays": []}',
            '{"format": 1, "delays": [{"rate": 1, "seconds": -1, "date": ""}]}',
        ]:
            path.write_text(text)
            self.assertIn(path.name, self.dibit("calibrate", *radio(), status=2).stderr)
            self.assertEqual(path.read_text(), text)


class Runs(RadioTest):
    def case(self, status, *more, **arguments):
        return self.json("run", "nxdn-su", *GROUP_CALL, *more, *radio(**arguments), status=status)[
            "cases"
        ][0]

    def test_a_mishap_is_retried_and_never_judged(self):
        for mishap in ("overflow", "underflow", "late", "lose"):
            with self.subTest(mishap):
                once = self.case(0, **{mishap: 1.2})
                self.assertEqual((once["verdict"], len(once["retried"])), ("pass", 1))
                for fault in ([], ["--fault", "vcall-wrong-source"]):
                    always = self.case(3, *fault, **{mishap: 1.2, "every": 0.3})
                    self.assertEqual((always["verdict"], len(always["retried"])), ("error", 2))

    def test_no_moment_of_a_mishap_gives_a_wrong_verdict(self):
        for mishap in ("overflow", "underflow", "late", "unplug"):
            for tenths in range(0, 16, 2):
                run = subprocess.run(
                    [DIBIT, "run", "nxdn-su", *GROUP_CALL, *radio(**{mishap: tenths / 10})],
                    cwd=self.folder,
                    capture_output=True,
                    text=True,
                )
                self.assertIn(run.returncode, (0, 3) if mishap == "unplug" else (0,), run.stderr)
                self.assertNotRegex(run.stdout, "(?m)^(fail|inconclusive)")

    def test_an_unplugged_radio_is_an_error(self):
        self.write("once.toml", "format = 1\n[radio]\nretries = 0\n")
        case = self.case(3, "--loopback", "--profile", "once.toml", unplug=1.2)
        self.assertEqual(case["verdict"], "error")

    def test_a_reference_out_of_lock_gives_no_verdict(self):
        self.write("ext.toml", 'format = 1\n[radio]\nreference = "external"\nretries = 0\n')
        external = ("--loopback", "--profile", "ext.toml")
        self.assertEqual(self.case(0, *external)["verdict"], "pass")
        self.assertIn("reference", self.case(3, *external, unlock=1.2)["reason"])

    def test_a_faulty_unit_fails_and_its_samples_are_kept(self):
        case = self.case(1, "--fault", "vcall-wrong-source", "--out", "out", clock="n2xx")
        self.assertIn("has source 1005, expected 1001", case["reason"])
        kept = (self.folder / "out" / case["recordings"][0]).parent
        self.assertIn("has source 1005", self.dibit("judge", kept, status=1).stdout)

    def test_a_slow_radio_is_refused_before_the_run(self):
        self.assertEqual(self.case(0, latency=0.02)["verdict"], "pass")
        run = self.dibit("run", "nxdn-tr", "--out", "out", *radio(latency=0.107), status=2)
        self.assertRegex(run.stderr, r"needs 1\d\d ms to answer")
        self.assertFalse((self.folder / "out").exists())


class Safety(RadioTest):
    def test_too_little_padding_is_refused_before_anything_is_sent(self):
        self.write("bare.toml", "format = 1\n")
        run = self.dibit("run", "nxdn-su", "--profile", "bare.toml", *radio(log="log"), status=2)
        self.assertIn("55 dB more padding", run.stderr)
        self.assertEqual(self.bursts("log"), (0, 0))
        self.write("thin.toml", "format = 1\n[wiring]\npad_db = 30\n")
        self.assertIn(
            "25 dB more", self.dibit("run", "nxdn-su", "--profile", "thin.toml", status=2).stderr
        )

    def test_listening_to_an_unpadded_radio_is_refused(self):
        self.write("hot.toml", "format = 1\n[wiring]\nunit_power_w = 50\n")
        run = self.dibit("measure", "--profile", "hot.toml", "--seconds", 1, *radio(), status=2)
        self.assertIn("65 dB more padding", run.stderr)

    def test_rf_is_off_before_the_operator_ends_the_case(self):
        self.write("bench.toml", WIRING)
        (port,) = free_ports(1)
        tester = self.start(
            "run",
            "nxdn-su",
            *GROUP_CALL,
            "--profile",
            "bench.toml",
            "--operator",
            port,
            *radio(log="log"),
        )
        self.assertIn("Waiting", tester.stderr.readline())
        with socket.create_connection(("127.0.0.1", port)) as script, script.makefile(
            "rw"
        ) as lines:
            next(lines)
            while "end_case" not in next(lines):
                print("cannot", file=lines, flush=True)
            began, ended = self.bursts("log")
            self.assertTrue(began == ended > 0)

    def test_rf_and_ptt_go_off_at_a_signal_and_at_an_error(self):
        self.write("bench.toml", WIRING + "[radio]\nretries = 0\n")
        for ending in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, None):
            log, (port,) = f"log-{ending}", free_ports(1)
            tester = self.start(
                "run",
                "nxdn-su",
                *GROUP_CALL,
                "--profile",
                "bench.toml",
                "--operator",
                port,
                *radio(log=log, **{} if ending else {"underflow": 3}),
            )
            self.assertIn("Waiting", tester.stderr.readline())
            with socket.create_connection(("127.0.0.1", port)) as script, script.makefile(
                "rw"
            ) as lines:
                requests = []
                for line in lines:
                    requests.append(line.split()[1])
                    if requests[-1] == "power_on" and ending:
                        tester.send_signal(ending)
                        time.sleep(0.05)
                    if len(requests) > 1:
                        print("no" if line.startswith("ask") else "done", file=lines, flush=True)
            self.assertEqual(requests[-1], "end_case")
            self.assertEqual(tester.wait(60), 3)
            began, ended = self.bursts(log)
            self.assertTrue(began == ended > 0)
            self.assertIn("451050000", self.read(log).replace("451550000", "451050000"))


if __name__ == "__main__":
    main()

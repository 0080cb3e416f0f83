"""measure, on signals that numpy makes from the standard's formula."""
import json
import os
import subprocess

import numpy as np

from formula import (MODES, SPACING, frame_symbols, modulate, noise, pn9_symbols, random_symbols,
                     spectrum)
from harness import DIBIT, DibitTest, main, needs_corpus, recording

DATA = random_symbols(4000)


class MeasureTest(DibitTest):
    def measure(self, samples, *options, rate=48000, status=0):
        """The result, with its readings by key."""
        samples.astype("complex64").tofile(self.folder / "a.cf32")
        return self.readings("a.cf32", "--rate", rate, *options, status=status)

    def readings(self, *arguments, status=0):
        result = self.json("measure", *arguments, status=status)
        return {**result, **{reading["key"]: reading for reading in result["readings"]}}

    def assert_reads(self, reading, truth, delta):
        self.assertAlmostEqual(reading["value"], truth, delta=delta, msg=reading)
        self.assertTrue(reading["low"] <= truth <= reading["high"], (truth, reading))

    def assert_doubtful(self, reading, validity):
        self.assertEqual((reading["verdict"], reading["validity"]), ("inconclusive", validity))


class Accuracy(MeasureTest):
    def test_known_impairments(self):
        signals = {"frames": frame_symbols(), "pn9": pn9_symbols(), "4fsk": DATA,
                   "deviation": np.array([3.0, 3, -3, -3])}
        for mode, (_, unit) in MODES.items():
            for name, symbols in signals.items():
                for rate, offset, gain, clock, dbfs in ((48000, 0, 1, 0, 0),
                                                        (24000, -400, 0.95, -20, -6),
                                                        (44100, 1234.5, 1.1, 35, -47.3),
                                                        (250000, -900, 0.9, 7.3, -20)):
                    with self.subTest(mode=mode, signal=name, rate=rate):
                        signal = modulate(symbols, mode, rate, 1.5, offset, gain, clock)
                        got = self.measure(10 ** (dbfs / 20) * signal, rate=rate)
                        self.assertEqual((got["mode"], got["pattern"]), (mode, name))
                        self.assert_reads(got["frequency_error"], offset, 1)
                        self.assert_reads(got["deviation"], 3 * unit * gain, 2)
                        self.assert_reads(got["clock_error"], clock, 0.5)
                        self.assert_reads(got["power"], dbfs, 0.05)
                        self.assert_reads(got["fsk_error"], 0, 0.3)
                        self.assert_reads(got["magnitude_error"], 0, 0.4)
                        self.assertEqual(got["power"]["unit"], "dBFS")

    def test_the_standards_peak_deviation(self):
        for mode, peak in ("nxdn48", 1337), ("nxdn96", 3056):
            for level in 3, 1:
                got = self.measure(modulate(level * np.array([1.0, 1, -1, -1]), mode, 48000, 1))
                self.assert_reads(got["peak_deviation"], peak * level / 3, 0.002 * peak)
                self.assertEqual(got["peak_deviation"]["verdict"], "pass")

    def test_a_transmitter_without_the_sinc(self):
        got = self.measure(modulate(pn9_symbols(), "nxdn48", 48000, 2, sinc=False))
        self.assertAlmostEqual(got["fsk_error_pct"], 11, delta=0.7)
        self.assertAlmostEqual(got["deviation_hz"] / 1050, 1.17, delta=0.01)

    def test_slow_wander_is_fsk_error_and_hum_is_magnitude_error(self):
        t = np.arange(4 * 48000) / 48000
        signal = modulate(frame_symbols(), "nxdn48", 48000, 4)
        got = self.measure(signal * np.exp(1j * 100 * np.sin(2 * np.pi * 0.5 * t)))
        self.assert_reads(got["fsk_error"], 100 * 50 / 2 ** 0.5 / 1050, 0.1)
        got = self.measure(signal * (1 + 0.06 * np.sin(2 * np.pi * 100 * t)) / 2)
        self.assert_reads(got["magnitude_error"], 6 / 2 ** 0.5, 0.05)

    def test_bit_errors(self):
        symbols = np.tile(pn9_symbols(), 4)
        symbols[50::511] *= -1
        got = self.measure(modulate(symbols, "nxdn96", 48000, 5))
        self.assert_reads(got["tx_ber"], 100 / 1022, 0.005)

    def test_the_spectrum_of_an_ideal_signal(self):
        for mode, width, band, adjacent, peak in (("nxdn48", 3440, 4000, -71, 1660),
                                                  ("nxdn96", 7630, 8300, -64, 3800)):
            signal = modulate(random_symbols(30000), mode, 96000, 6)
            got = self.measure(signal, rate=96000)
            self.assert_reads(got["occupied_bandwidth"], width, 0.01 * width)
            self.assertAlmostEqual(got["adjacent_power"]["value"], adjacent, delta=1)
            self.assertAlmostEqual(got["peak_deviation"]["value"], peak, delta=0.04 * peak)
            f, power = spectrum(signal, 96000)
            edges = np.interp([0.005, 0.995], np.cumsum(power), f)
            self.assert_reads(got["occupied_bandwidth"], edges[1] - edges[0], 0.005 * width)
            sides = [power[abs(f - side * SPACING[mode]) < band / 2].sum() for side in (-1, 1)]
            self.assertAlmostEqual(got["adjacent_power"]["value"], 10 * np.log10(max(sides)),
                                   delta=0.5)

    def test_a_spur_against_the_mask(self):
        t = np.arange(96000) / 48000
        spur = 10 ** (-50 / 20) * np.exp(-2j * np.pi * 7000 * t)
        got = self.measure((modulate(DATA, "nxdn48", 48000, 2) + spur) / 2)
        self.assert_reads(got["adjacent_power"], -50, 0.1)
        self.assert_reads(got["mask_margin"], 50 - 55 - 10 * np.log10(5), 0.2)
        self.assertEqual(got["mask_margin"]["verdict"], "fail")

    def test_ramps_that_are_straight_in_decibels(self):
        t = np.arange(48000) / 48000
        level = np.interp(t, [0.18, 0.2, 0.7, 0.74], [-100, 0, 0, -100])
        signal = modulate(DATA, "nxdn48", 48000, 1) * 10 ** (level / 20)
        got = self.measure(signal)
        self.assert_reads(got["ramp_up"], 0.59 * 20, 0.5)
        self.assert_reads(got["ramp_down"], 0.59 * 40, 0.5)
        self.assert_reads(got["burst_length"], 500.6, 0.5)
        got = self.measure(signal + noise(48000, 48000, -85))
        self.assertEqual((got["ramp_up"]["validity"], got["ramp_up"]["high"]), ("too noisy", None))

    @needs_corpus
    def test_real_transmitters(self):
        for name, fsk_error in ("nxdn48-voice-iq.wav", 4.75), ("nxdn96-voice-iq.wav", 1.44):
            got = self.readings(recording(name))
            self.assertAlmostEqual(got["fsk_error_pct"], fsk_error, delta=0.1)
            # Both were saved through a channel filter.
            self.assert_doubtful(got["adjacent_power"], "no signal")


class Doubt(MeasureTest):
    def test_noise_fails_no_sound_transmitter(self):
        for mode in MODES:
            signal = modulate(pn9_symbols(), mode, 96000, 2) / 8
            for dbc_hz in -50, -53, -65, -75, -85:
                got = self.measure(signal + noise(len(signal), 96000, dbc_hz) / 8, rate=96000)
                self.assertEqual([r for r in got["readings"] if r["verdict"] == "fail"], [])
                self.assert_doubtful(got["adjacent_power"], "too noisy")
                if dbc_hz > -60:
                    self.assert_doubtful(got["fsk_error"], "too noisy")

    def test_a_clipped_signal_has_no_verdict(self):
        signal = 1.2 * modulate(DATA, "nxdn48", 48000, 1, offset_hz=5000)
        pairs = np.clip(np.c_[signal.real, signal.imag] * 32768, -32768, 32767)
        pairs.astype("<i2").tofile(self.folder / "a.cs16")
        got = self.readings("a.cs16", "--rate", 48000, "--offset", 5000, "--check", status=3)
        self.assertEqual({reading["validity"] for reading in got["readings"]}, {"clipped"})

    def test_a_recording_with_lost_samples_has_no_reading(self):
        modulate(DATA, "nxdn48", 48000, 1).astype("complex64").tofile(self.folder / "a.sigmf-data")
        self.write("a.sigmf-meta", json.dumps({"captures": [], "annotations": [], "global": {
            "core:datatype": "cf32_le", "core:version": "1.2.0", "core:sample_rate": 48000,
            "dibit:samples_lost": "90"}}))
        got = self.readings("a.sigmf-meta", status=3)
        self.assertEqual((got["verdict"], got["readings"], got["power_dbfs"]), ("error", [], None))

    def test_a_filter_hides_nothing_into_a_pass(self):
        signal = modulate(DATA, "nxdn48", 48000, 2) + noise(96000, 48000, -72)
        f = np.fft.fftfreq(96000, 1 / 48000)
        got = self.measure(np.fft.ifft(np.fft.fft(signal) * (abs(f) < 4000)) / 2)
        self.assert_doubtful(got["adjacent_power"], "no signal")
        self.assert_doubtful(got["mask_margin"], "no signal")

    def test_a_filter_hides_no_wide_signal_into_a_pass(self):
        t = np.arange(96000) / 48000
        spur = 0.14 * np.exp(2j * np.pi * 4500 * t)
        hiss = [1, 1j] @ np.random.default_rng(1).normal(0, 0.013, (2, len(t)))
        wide = 0.5 * (modulate(pn9_symbols(), "nxdn48", 48000, 2) + spur + hiss)
        self.assertEqual(self.measure(wide)["occupied_bandwidth"]["verdict"], "fail")
        gains = np.where(abs(np.fft.fftfreq(len(t), 1 / 48000)) > 3900, 1e-3, 1)
        filtered = self.measure(np.fft.ifft(np.fft.fft(wide) * gains))
        self.assertEqual(filtered["occupied_bandwidth"]["verdict"], "inconclusive")

    def test_a_pass_that_a_recalled_step_in_the_mask_would_undo_says_so(self):
        signal = modulate(pn9_symbols(), "nxdn48", 48000, 3)
        spur = 10 ** (-60.5 / 20) * np.exp(2j * np.pi * 4660 * np.arange(len(signal)) / 48000)
        for samples, is_named in (signal, False), (signal + spur, True):
            mask = self.measure(samples)["mask_margin"]
            self.assertEqual(mask["verdict"], "pass")
            self.assertEqual("4.6 kHz" in " ".join(mask["assumptions"]), is_named)

    def test_a_narrow_recording_has_no_adjacent_channel(self):
        got = self.measure(modulate(DATA, "nxdn96", 24000, 1), rate=24000)
        self.assert_doubtful(got["adjacent_power"], "no signal")
        got = self.measure(modulate(DATA, "nxdn96", 12000, 1), rate=12000)
        self.assert_doubtful(got["magnitude_error"], "no signal")

    def test_a_stretch_of_junk_is_no_clean_ber(self):
        symbols = np.r_[np.tile(pn9_symbols(), 6), random_symbols(6 * 511)]
        got = self.measure(modulate(symbols, "nxdn48", 48000, 5))
        self.assertNotEqual(got["tx_ber"]["verdict"], "pass")


class Limits(MeasureTest):
    OFF = modulate(pn9_symbols(), "nxdn48", 48000, 2, clock_ppm=30) / 2

    def test_only_a_check_changes_the_exit_status(self):
        self.write("p.toml", "[rf]\nnxdn48.clock_error_ppm = 10\nrecording.reference_ppm = 1\n")
        self.assertEqual(self.measure(self.OFF)["verdict"], "fail")
        self.assertTrue(self.measure(self.OFF, "--check", status=3)["provisional"])
        self.measure(self.OFF, "--profile", "p.toml")
        got = self.measure(self.OFF, "--profile", "p.toml", "--check", status=1)
        self.assertIn("Outside limits: clock_error.", got["reason"])
        self.measure(self.OFF, "--reading", "deviation")
        self.measure(self.OFF, "--reading", "power", status=3)
        run = self.dibit("measure", "a.cf32", "--rate", 48000, "--reading", "pwoer", status=2)
        self.assertIn("Did you mean 'power'", run.stderr)

    def test_the_recorders_own_errors_count(self):
        self.write("p.toml", "[rf.recording]\nreference_ppm = 25\nfull_scale_dbm = 43\n"
                             "level_uncertainty_db = 1\n")
        got = self.measure(self.OFF, "--profile", "p.toml")
        self.assert_doubtful(got["clock_error"], "valid")
        self.assertEqual((got["power"]["unit"], got["power"]["verdict"]), ("dBm", "pass"))
        self.assertAlmostEqual(got["power"]["uncertainty"], 1.05, delta=0.01)

    def test_the_report_draws_the_signal(self):
        self.write("p.toml", "[unit]\nmodel = '<script>'\n")
        self.measure(self.OFF, "--profile", "p.toml", "--out", "r")
        page = self.read("r/report.html")
        for title in "Eye", "Symbol histogram", "Spectrum", "Power against time":
            self.assertIn(f"<title>{title}</title>", page)
        self.assertNotIn("<script", page)

    def test_memory_does_not_grow_with_the_recording(self):
        block = modulate(frame_symbols(), "nxdn48", 12000, 8).astype("complex64").tobytes()

        def peak_kib(blocks):
            command = [DIBIT, "measure", "-", "--format", "cf32", "--rate", "12000"]
            env = {**os.environ, "ASAN_OPTIONS": "quarantine_size_mb=0"}
            with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL,
                                  env=env) as run:
                for _ in range(blocks):
                    run.stdin.write(block)
                with open(f"/proc/{run.pid}/status") as status:
                    return next(int(line.split()[1]) for line in status if "VmHWM" in line)

        self.assertLess(peak_kib(30) - peak_kib(5), 4000)


if __name__ == "__main__":
    main()

"""generate, decode and measure, the files that they take, and an independent decoder."""
import array
import cmath
import json
import subprocess
import wave

from harness import DibitTest, main

AES = "1:aes:" + "0123456789ABCDEF" * 4


class Files(DibitTest):
    def generate(self, name, *options):
        self.dibit("generate", "control-channel", "--seconds", 0.5, "-o", name, *options)
        return self.folder / name

    def test_every_format_reads_back(self):
        for name in "a.sigmf-meta", "a.WAV", "a b é.cu8", "a.cs8", "a.cs16", "a.cf32", "a.s16":
            with self.subTest(name):
                self.generate(name, "--ran", 40, "--rate", 44100)
                blocks = self.blocks(name, "--rate", 44100)
                self.assertEqual([block["ran"] for block in blocks], [40] * 6)

    def test_standard_input_and_offset(self):
        path = self.generate("wide.cs16", "--rate", 240000, "--offset", -50000)
        with path.open("rb") as samples:
            run = self.dibit("decode", "-", "--format", "cs16", "--rate", 240000,
                             "--offset", -49500, "--json", stdin=samples)
        self.assertAlmostEqual(json.loads(run.stdout.splitlines()[1])["offset_hz"], -50000, delta=9)

    def test_wav_files_as_recorders_leave_them(self):
        whole = self.generate("a.wav").read_bytes()
        length = whole.index(b"data") + 4
        self.write("crashed.wav", whole[:length] + bytes(4) + whole[length + 4:])
        self.assertEqual(len(self.blocks("crashed.wav")), 6)
        self.write("cut.wav", whole[:len(whole) // 2 + 1])
        self.assertIn(len(self.blocks("cut.wav")), (2, 3))
        audio = array.array("h", self.generate("a.s16").read_bytes())
        with wave.open(str(self.folder / "stereo.wav"), "wb") as stereo:
            stereo.setparams((2, 2, 48000, 0, "NONE", ""))
            stereo.writeframes(array.array("h", (x for x in audio for _ in "lr")).tobytes())
        self.assertEqual(len(self.blocks("stereo.wav")), 6)

    def test_bad_input_says_what_to_do(self):
        self.write("empty.wav", b"")
        self.write("junk.wav", b"not a sound" * 20)
        self.write("raw.cu8", bytes(100))
        self.write("bad.sigmf-meta", "{")
        self.write("typo.toml", "[nxdn.ids]\ngruop = 5\n")
        for arguments, advice in [
            (["decode", "missing.wav"], "does not exist"),
            (["measure", "empty.wav"], "is empty"),
            (["judge", "junk.wav"], "--format"),
            (["decode", "."], "is a folder"),
            (["decode", "raw.cu8"], "--rate"),
            (["decode", "raw.cu8", "--rate", "48"], "in hertz"),
            (["decode", "bad.sigmf-meta"], "not valid SigMF"),
            (["decode", "raw.cu8", "--key", "1:des:12"], "16 hex digits"),
            (["generate", "pn8", "-o", "a.wav"], "Did you mean 'pn9'"),
            (["generate", "pn9", "-o", "no/a.wav"], "no/a.wav"),
            (["generate", "pn9", "-o", "/dev/full", "--format", "cf32"], "/dev/full"),
            (["run", "nxdn-su", "--profile", "typo.toml"], "Did you mean 'nxdn.ids.group'"),
            (["run", "nxdn-su", "--case", "9.*"], "dibit list"),
            (["run", "nxdn-su", "--fault", "ignores-dsic"], "Did you mean 'ignores-disc'"),
            (["compare", ".", "."], "result.json"),
        ]:
            with self.subTest(arguments):
                self.assertIn(advice, self.dibit(*arguments, status=2).stderr)

    def test_no_signal_says_so(self):
        self.write("nan.cf32", array.array("f", [float("nan"), 0] * 9000).tobytes())
        for verb, status in ("decode", 0), ("measure", 3), ("judge", 3):
            run = self.dibit(verb, "nan.cf32", "--rate", 48000, status=status)
            self.assertIn("No NXDN signal", run.stdout + run.stderr)


class Signals(DibitTest):
    def test_short_data_needs_its_key(self):
        self.dibit("generate", "short-data", "--inbound", "--text", "<secret>", "--key", AES,
                   "--seconds", 1, "-o", "a.wav")
        self.assertEqual(self.blocks("a.wav", "--key", AES)[-1]["hex"], b"<secret>".hex().upper())
        self.assertNotIn("DATA", [block["channel"] for block in self.blocks("a.wav")])

    def test_enciphered_full_rate_voice(self):
        self.dibit("generate", "voice-call", "--mode", "nxdn96", "--full-rate", "--key", AES,
                   "--alias", "a\x1bb", "--seconds", 1, "-o", "a.wav")
        log = self.dibit("decode", "a.wav", "--key", AES).stdout
        self.assertIn('9600/EFR, aes key 1 (deciphered), alias "a\\x1Bb"', log)
        self.assertIn("36 voice frames, 36 test tone", log)

    def test_a_burst_of_two_frames(self):
        self.dibit("generate", "voice-call", "--seconds", 0.2, "--ebn0", 14, "-o", "a.wav")
        names = [block["message"] for block in self.blocks("a.wav")]
        self.assertEqual(names, ["IDLE", "VCALL", "VCALL", "IDLE", "TX_REL", "TX_REL"])

    def test_fm_speech_gives_nothing(self):
        words = "Unit twelve to base, we are leaving the north gate now, over. " * 12
        subprocess.run(["espeak-ng", "-w", self.folder / "speech.wav", words], check=True)
        with wave.open(str(self.folder / "speech.wav")) as speech:
            rate = speech.getframerate()
            audio = array.array("h", speech.readframes(speech.getnframes()))
        phase, iq = 0.0, array.array("f")
        for sample in audio:
            phase += 2 * cmath.pi * 2500 * sample / 32768 / rate
            point = cmath.rect(0.5, phase)
            iq.extend((point.real, point.imag))
        self.write("fm.cf32", iq.tobytes())
        for name in "speech.wav", "fm.cf32":
            self.assertEqual(self.dibit("decode", name, "--rate", rate, "--json").stdout, "")

    def test_dsdccx_reads_what_we_send(self):
        for mode, options in ("nxdn48", ["-fi", "-d", "0"]), ("nxdn96", ["-fn", "-d", "1"]):
            for signal, wanted in (("control-channel", "RC H 07 19 400027 33C0"),
                                   ("voice-call", "RD 07 01 00901>G00055")):
                with self.subTest(mode=mode, signal=signal):
                    self.dibit("generate", signal, "--mode", mode, "--ran", 7, "--source", 901,
                               "--destination", 55, "--seconds", 3, "-o", "a.s16")
                    subprocess.run(["dsdccx", "-i", "a.s16", "-o", "/dev/null", "-n", "-x",
                                    "-M", "log", *options],
                                   cwd=self.folder, capture_output=True, check=True)
                    self.assertIn(wanted, self.read("log"))


if __name__ == "__main__":
    main()

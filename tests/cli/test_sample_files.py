"""Recordings as recorders leave them. Each must decode as the clean one does."""
import json
import shutil
import struct
import subprocess
import tarfile
import zipfile

import numpy

from harness import DibitTest, main

RATE = 48000
PCM, FLOAT = 1, 3


def stored(values, kind, bits):
    if kind == "f":
        return values.astype(f"<f{bits // 8}").tobytes()
    whole = numpy.round(values * 2.0 ** (bits - 1)).astype("<i8")
    whole += 2 ** (bits - 1) if kind == "u" else 0
    return whole.view("u1").reshape(-1, 8)[:, : bits // 8].tobytes()


def chunk(name, body, length=None):
    return (
        name
        + struct.pack("<I", len(body) if length is None else length)
        + body
        + bytes(len(body) % 2)
    )


def wav(values, kind="i", bits=16, channels=2, length=None, before=b"", after=b"", rf64=False):
    data = stored(values, kind, bits)
    frame = channels * bits // 8
    layout = struct.pack(
        "<HHIIHH", FLOAT if kind == "f" else PCM, channels, RATE, RATE * frame, frame, bits
    )
    body = (
        chunk(b"fmt ", layout)
        + before
        + chunk(b"data", data, 2**32 - 1 if rf64 else length)
        + after
    )
    if not rf64:
        return chunk(b"RIFF", b"WAVE" + body, length)
    size = len(data) if length is None else length
    sizes = chunk(b"ds64", struct.pack("<QQQI", size + 72, size, size // frame, 0))
    return chunk(b"RF64", b"WAVE" + sizes + body, 2**32 - 1)


class SampleFiles(DibitTest):
    def setUp(self):
        super().setUp()
        for name in "clean.cf32", "clean.s16":
            self.dibit("generate", "control-channel", "--seconds", 0.5, "--rate", RATE, "-o", name)
        self.iq = numpy.fromfile(self.folder / "clean.cf32", "<f4").astype(float)
        self.audio = numpy.fromfile(self.folder / "clean.s16", "<i2") / 32768
        self.clean = self.heard("clean.cf32", "--rate", RATE)
        self.assertEqual(len(self.clean), 6)

    def heard(self, *arguments):
        return [block["hex"] for block in self.blocks(*arguments)]

    def reads(self, name, content=None):
        with self.subTest(name):
            if content is not None:
                self.write(name, content)
            self.assertEqual(self.heard(name), self.clean)

    def refuses(self, name, cause):
        self.assertIn(cause, self.dibit("decode", name, status=2).stderr)

    def sigmf(self, stem, data, captures=(), **keys):
        keys = {"datatype": "cf32_le", "sample_rate": RATE, "version": "1.2.0", **keys}
        meta = {
            "global": {f"core:{key}": value for key, value in keys.items()},
            "captures": [{f"core:{key}": value for key, value in one.items()} for one in captures],
        }
        self.write(f"{stem}.sigmf-data", data)
        return self.write(f"{stem}.sigmf-meta", json.dumps(meta, indent=1))

    def test_wav_of_each_width_and_with_each_length(self):
        auxi, tags = chunk(b"auxi", bytes(67)), chunk(b"LIST", b"INFO" + chunk(b"ISFT", b"SDR#"))
        for kind, bits in ("u", 8), ("i", 16), ("i", 24), ("i", 32), ("f", 32), ("f", 64):
            self.reads(f"{kind}{bits}.WAV", wav(self.iq, kind, bits, before=auxi, after=tags))
            self.reads(f"{kind}{bits} zero.wav", wav(self.iq, kind, bits, before=auxi, length=0))
        self.reads("wrapped.wav", wav(self.iq, length=4000))
        self.reads("endless.wav", wav(self.iq, length=2**32 - 1))
        self.reads("rf64.wav", wav(self.iq, rf64=True))
        self.reads("rf64 zero.wav", wav(self.iq, rf64=True, length=0))
        self.assertIn("wrong length", self.dibit("decode", "wrapped.wav").stderr)
        self.assertNotIn("Warning", self.dibit("decode", "i24.WAV").stderr)

    def test_audio_as_stereo_flac_and_mp3(self):
        both = numpy.repeat(self.audio, 2)
        self.reads("mono.wav", wav(self.audio, channels=1))
        self.reads("both.wav", wav(both))
        self.reads("both zero.wav", wav(both, length=0))
        self.reads("right.wav", wav(both * numpy.tile([0, 1], len(self.audio))))
        self.write("iq.wav", wav(self.iq))
        for stem in "mono", "both", "iq":
            subprocess.run(["flac", "-s", f"{stem}.wav", "-o", f"{stem} é.FLAC"], cwd=self.folder)
            self.reads(f"{stem} é.FLAC")
        for stem in "mono", "both":
            subprocess.run(["lame", "--quiet", f"{stem}.wav", f"{stem}.mp3"], cwd=self.folder)
            self.reads(f"{stem}.mp3")

    def test_flac_that_is_cut_short_or_damaged_is_read_that_far_with_a_warning(self):
        self.write("long.wav", wav(numpy.tile(self.iq, 4)))
        subprocess.run(["flac", "-s", "long.wav"], cwd=self.folder)
        whole = (self.folder / "long.flac").read_bytes()
        half = len(whole) // 2
        self.assertNotIn("Warning", self.dibit("decode", "long.flac").stderr)
        for content in whole[:half], whole[:half] + bytes(3000) + whole[half + 3000:]:
            self.write("hurt.flac", content)
            self.assertEqual(self.heard("hurt.flac")[:6], self.clean)
            self.assertIn("s of its 2.000 s were read", self.dibit("decode", "hurt.flac").stderr)

    def test_ids_with_leading_zeros_are_decimal(self):
        ids = ("--source", "0100", "--destination", "0x64", "--ran", "010")
        self.dibit("generate", "voice-call", "--seconds", 1, *ids, "-o", "call.wav")
        call = next(block for block in self.blocks("call.wav") if block["message"] == "VCALL")
        self.assertEqual((call["fields"]["source"], call["fields"]["destination"]), (100, 100))
        self.assertIn(10, [block["ran"] for block in self.blocks("call.wav")])

    def test_gqrx_names_give_the_rate(self):
        name = f"gqrx_20260102_030405_451006250_{RATE}_fc"
        for copy in f"{name}.raw", f"{name.upper()}.RAW", f"site_2 {name} (1).raw":
            self.reads(copy, stored(self.iq, "f", 32))

    def test_sigmf_of_each_type(self):
        for number in "f32", "f64", "i8", "i16", "i32", "u8", "u16", "u32":
            width = int(number[1:]) // 8
            for shape, values in ("c", self.iq), ("r", self.audio):
                little = stored(values, number[0], 8 * width)
                big = numpy.frombuffer(little, "u1").reshape(-1, width)[:, ::-1].tobytes()
                for order, data in ("_le", little), ("_be", big):
                    datatype = shape + number + (order if width > 1 else "")
                    self.sigmf(datatype, data, datatype=datatype)
                    self.reads(datatype + (".sigmf-data" if order == "_le" else ".sigmf-meta"))

    def test_sigmf_metadata_as_people_edit_it(self):
        text = self.sigmf(
            "a", stored(self.iq, "f", 32), [{"frequency": "451.00625 MHz"}]
        ).read_text()
        for edited in [
            text.encode("utf-8-sig"),
            text.replace("\n", "\r\n").encode("utf-16"),
            text.encode("utf-16-be"),
            text.upper(),
            text.replace(str(RATE), '"48 kS/s"'),
            text.replace("1.2.0", "1.2.0 é").encode("cp1252"),
        ]:
            self.reads("a.sigmf-meta", edited)
        (self.folder / "a.sigmf-data").rename(self.folder / "a.SIGMF-DATA")
        self.reads("a.sigmf-meta")
        self.reads("a.SIGMF-DATA")
        self.write("a.sigmf-meta", text.replace(str(RATE), '"48,000"'))
        self.refuses("a.sigmf-meta", "thousands or decimals")

    def test_sigmf_archives(self):
        (self.folder / "née").mkdir()
        self.sigmf("née/née", stored(self.iq, "f", 32))
        for name, mode in ("a.sigmf", "w"), ("A.SIGMF.GZ", "w:gz"), ("a.sigmf.xz", "w:xz"):
            with tarfile.open(self.folder / name, mode) as archive:
                archive.add(self.folder / "née", "née")
            self.reads(name)
        with zipfile.ZipFile(self.folder / "a.sigmf.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            for path in (self.folder / "née").iterdir():
                archive.write(path, path.name)
        self.reads("a.sigmf.zip")
        self.write("cut.sigmf", (self.folder / "a.sigmf").read_bytes()[:50000])
        self.refuses("cut.sigmf", "copied whole")
        shutil.copy(self.folder / "née/née.sigmf-meta", self.folder / "née/other.sigmf-meta")
        with tarfile.open(self.folder / "two.sigmf", "w") as archive:
            archive.add(self.folder / "née", "née")
        self.refuses("two.sigmf", "holds 2 recordings")

    def test_sigmf_headers_between_captures_are_skipped(self):
        data = stored(self.iq, "f", 32)
        captures = [
            {"sample_start": 0, "header_bytes": 5},
            {"sample_start": 9000, "header_bytes": 3},
        ]
        content = b"head:" + data[:72000] + b"mid" + data[72000:] + b"end"
        self.sigmf("a", content, captures, trailing_bytes=3)
        self.reads("a.sigmf-meta")

    def test_samples_that_sigmf_marks_as_lost_keep_time_and_get_no_verdict(self):
        data = stored(self.iq, "f", 32)
        captures = [
            {"sample_start": 0, "global_index": 70},
            {"sample_start": 9000, "global_index": 9570},
        ]
        self.sigmf("a", data[:72000] + data[76000:], captures)
        last = json.loads(
            self.dibit("decode", "a.sigmf-meta", "--json").stdout.splitlines()[-1]
        )
        self.assertAlmostEqual(last["t"], self.blocks("clean.cf32", "--rate", "48k")[-1]["t"], 4)
        self.assertIn("lost 500 samples", self.dibit("judge", "a.sigmf-meta", status=3).stdout)
        captures[1]["global_index"] = 10**12
        self.refuses(self.sigmf("b", data, captures), "core:global_index")

    def test_nan_and_clipping_are_reported_and_not_fatal(self):
        damaged = self.iq.copy()
        damaged[[10, 20]] = numpy.nan, numpy.inf
        for name, content, warning in [
            ("nan.wav", wav(damaged, "f", 32), "2 samples were not finite"),
            ("loud.wav", wav(numpy.clip(self.iq * 2.3, -1, 32767 / 32768)), "clipped"),
        ]:
            self.reads(name, content)
            for verb in "decode", "measure", "judge":
                run = self.start(verb, name)
                self.assertIn(warning, run.communicate()[1], verb)
        loud = numpy.clip(self.audio * 6, -1, 32767 / 32768)
        self.write("loud audio.wav", wav(loud, channels=1))
        self.assertIn("clipped", self.dibit("decode", "loud audio.wav").stderr)


if __name__ == "__main__":
    main()

"""What is installed must work with no source tree, and a lab must be able to build on it."""
import os
import shutil
import subprocess
from pathlib import Path

from harness import DIBIT, DibitTest, main

BUILD = Path(DIBIT).parents[1]


class Installed(DibitTest):
    def shell(self, *command, status=0):
        run = subprocess.run(
            list(map(str, command)), cwd=self.folder, capture_output=True, text=True
        )
        self.assertEqual(run.returncode, status, run.stdout[-3000:] + run.stderr)
        return run.stdout

    def test_a_lab_adds_a_case_of_its_own(self):
        prefix = self.folder / "prefix"
        self.shell("cmake", "--install", BUILD, "--prefix", prefix)
        shutil.copytree(prefix / "share/doc/dibit/examples/own-suite", self.folder / "lab")
        self.shell(
            "cmake", "-S", "lab", "-B", "lab/build", "-GNinja", f"-DCMAKE_PREFIX_PATH={prefix}"
        )
        self.shell("cmake", "--build", "lab/build")
        self.assertIn("D-STATUS-SERIES", self.shell("lab/build/lab-dibit", "run", "lab"))
        self.assertIn(
            "Step 2",
            self.shell(
                "lab/build/lab-dibit", "run", "lab", "--fault", "shows-wrong-status", status=1
            ),
        )
        self.shell("lab/build/lab-dibit", "selftest", "lab")
        self.shell("lab/build/lab-dibit", "devices", "--radio", "type=dibit_loopback")

    def test_the_packages_keep_qt_apart_and_work_when_unpacked(self):
        self.shell("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.folder)
        debs = {deb.name.split("_")[0]: deb for deb in self.folder.glob("*.deb")}
        needs = {name: self.shell("dpkg-deb", "--field", debs[name], "Depends") for name in debs}
        self.assertIn("libuhd", needs["dibit"])
        self.assertNotIn("qt", needs["dibit"])
        self.assertIn("libqt6widgets6", needs["dibit-panel"])
        self.assertIn("libfmt-dev", needs["dibit-dev"])

        for deb in debs.values():
            self.shell("dpkg-deb", "--extract", deb, "root")
        usr = self.folder / "root/usr"
        for path in "dibit/fixture.bin", "applications/dibit-panel.desktop", "doc/dibit/copyright":
            self.assertTrue((usr / "share" / path).stat().st_size, path)
        self.assertIn("keep\\-samples", self.shell("zcat", usr / "share/man/man1/dibit.1.gz"))
        self.assertTrue(os.access(usr / "share/doc/dibit/examples/mcx/sign_in.sh", os.X_OK))
        dibit, profiles = usr / "bin/dibit", usr / "share/doc/dibit/examples/profiles"
        self.assertIn(
            "dibit_loopback", self.shell(dibit, "devices", "--radio", "type=dibit_loopback")
        )
        for suite, case in ("nxdn-su", "5.1.1.1.1.1"), ("dpmr", "D-FRAME-01"):
            profile = profiles / f"{suite[:4]}-radio.toml"
            self.shell(dibit, "run", suite, "--case", case, "--profile", profile)

        for line, word in [
            ("dec", "decode"),
            ("run nxdn-c", "nxdn-conventional"),
            ("run nxdn-su --keep", "--keep-samples"),
            ("run nxdn-su --fault shows-wrong-st", "shows-wrong-status"),
        ]:
            script = f"""source {usr}/share/bash-completion/completions/dibit
                COMP_WORDS=(dibit {line}); COMP_CWORD={len(line.split())}
                _dibit {dibit} "${{COMP_WORDS[-1]}}" "${{COMP_WORDS[-2]}}"; echo "${{COMPREPLY[@]}}"
            """
            self.assertEqual(self.shell("bash", "-c", script).split(), [word])


if __name__ == "__main__":
    main()

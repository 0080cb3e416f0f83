"""Every `sh` block of the README and the manual, typed into a shell as it is printed.

A command must succeed, unless its comment ends "exits N". A `toml` block that opens with a file's
name is saved under that name. The blocks of a page share a folder.
"""
import os
import re
import shlex
import subprocess
from pathlib import Path

from harness import DIBIT, PRIVATE_NETWORK, ROOT, DibitTest, main, require_private_network

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def with_expected_status(block):
    return re.sub(r"^(.*?) +#.*exits (\d)$", r"\1 && exit 9 || test $? = \2", block, flags=re.M)


def anchors_in(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


class Manual(DibitTest):
    def type_in(self, block, folder):
        path = f"{Path(DIBIT).parent}:/usr/bin:{os.environ['PATH']}"
        run = subprocess.run(
            [PRIVATE_NETWORK],
            input=with_expected_status(block),
            cwd=folder,
            env={**os.environ, "PATH": path, "SHELLOPTS": "errexit", "HOME": str(folder)},
            text=True,
            capture_output=True,
            timeout=600,
        )
        self.assertEqual(run.returncode, 0, block + run.stdout[-2000:] + run.stderr[-2000:])

    def test_the_commands_run_as_printed(self):
        typed = 0
        for page in PAGES:
            folder = self.folder / page.stem
            folder.mkdir()
            (folder / "examples").symlink_to(ROOT / "examples")
            for kind, block in re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(), re.M | re.S):
                if named := re.match(r"# (\S+\.toml)\n", block):
                    (folder / named[1]).write_text(block)
                elif kind == "sh":
                    typed += 1
                    with self.subTest(page.name):
                        self.type_in(block, folder)
        self.assertGreater(typed, 20)

    def test_the_technicians_commands_run_on_the_model_of_a_usrp(self):
        page = (ROOT / "docs/bench.md").read_text()
        self.write("unit.toml", re.search(r"```toml\n(.*?)```", page, re.S)[1])
        find, calibrate, check, judge = (
            shlex.split(line)[1:] for line in re.findall(r"^dibit .*type=b200.*", page, re.M)
        )
        model = {"DIBIT_LOOPBACK_AS": "b200", "XDG_CONFIG_HOME": str(self.folder)}
        environment = {**os.environ, **model}
        # A real one may have an aerial on it.
        found = re.findall(r"^\w+", self.dibit(*find, env=environment).stdout, re.M)
        if len(found) > 1:
            self.skipTest("a real B200 is plugged in")
        self.assertEqual(found, ["Loopback"])
        self.assertIn("Loop delay", self.dibit(*calibrate, env=environment).stdout)
        self.assertIn("36 passed", self.dibit(*check, env=environment).stdout)
        no_radio = self.dibit(*judge, env=environment, input="y\n" * 20, status=3)
        self.assertIn("Press and hold PTT", no_radio.stderr)
        self.assertIn("nothing at all was heard", no_radio.stdout)

    def test_every_link_leads_somewhere(self):
        for page in PAGES:
            for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
                target = page.parent / file if file else page
                self.assertTrue(target.exists(), f"{page.name}: {file}")
                if anchor:
                    self.assertIn(anchor, anchors_in(target), page.name)


if __name__ == "__main__":
    require_private_network()
    main()

"""run, its results, and what is done with them."""
import json
import os
import re
import resource
import signal
import socket
import subprocess
import sys
import xml.etree.ElementTree as xml

from harness import DIBIT, ROOT, DibitTest, main

ONE = ["run", "nxdn-su", "--case", "5.1.1.1.1.1", "--variant", "4800*"]
FEW = ["run", "nxdn-su", "--case", "5.1.12.*"]


def verdicts(result):
    return {(case["id"], case["variant"]): case["verdict"] for case in result["cases"]}


class Results(DibitTest):
    def test_the_report_is_evidence_and_text_stays_text(self):
        profile = ('[unit]\r\nmodel = "<script>&é"\r\nserial = "S1"\r\nfirmware = "2.0"\r\n'
                   '[report]\r\noperator = "bench 4"\r\n')
        self.write("p.toml", profile.encode("utf-16"))
        result = self.json(*ONE, "--profile", "p.toml", "--seed", 77, "--out", "r",
                           "--fault", "request-wrong-source", status=1)
        self.assertEqual(result, json.loads(self.read("r/result.json")))
        self.assertEqual(result["unit"]["model"], "<script>&é")
        page = self.read("r/report.html")
        self.assertNotRegex(page, "<script|src=|http")
        for fact in "&lt;script&gt;&amp;é", "S1", "bench 4", "77", result["date"], "p.toml":
            self.assertIn(fact, page)
        self.assertIn("<td>source</td><td>1001</td><td>1005", page)
        failure = xml.parse(self.folder / "r/junit.xml").find(".//failure")
        self.assertEqual(failure.get("message"), result["cases"][0]["reason"])

    def test_a_case_id_selects_no_case_that_only_refers_to_it(self):
        self.assertEqual(verdicts(self.json(*ONE)), {("5.1.1.1.1.1", "4800/EHR"): "pass"})

    def test_a_result_holds_only_the_part_of_the_profile_that_bears_on_it(self):
        def tables(*command):
            return {entry["key"].split(".")[0] for entry in self.json(*command)["profile"]}

        self.assertEqual(tables("run", "mcx", "--case", "D-1.1"), {"unit", "report", "mcx"})
        self.assertEqual(tables(*ONE) & {"nxdn", "issi", "ng112", "mcx"}, {"nxdn"})

    def test_keys_appear_nowhere(self):
        self.write("p.toml", 'nxdn.keys.des = "13579BDF02468ACE"')
        run = self.dibit("run", "nxdn-su", "--case", "5.1.27.?.?.2", "--variant", "4800*",
                         "--profile", "p.toml", "--keep-samples", "all", "--out", "r")
        files = [path for path in (self.folder / "r").rglob("*") if path.is_file()]
        for text in [run.stdout.encode(), run.stderr.encode(), *(f.read_bytes() for f in files)]:
            self.assertNotIn(b"13579BDF02468ACE", text.upper())

    def test_a_fail_on_a_default_limit_is_provisional(self):
        self.write("p.toml", "format = 1")
        case = self.json(*ONE, "--profile", "p.toml", "--fault", "ignores-disc", "--out", "r",
                         status=3)["cases"][0]
        self.assertEqual((case["verdict"], case["provisional"]), ("fail", True))
        for name in "report.html", "junit.xml":
            self.assertIn("nxdn.timers.reaction_s = 5 is a default", self.read("r/" + name))

    def test_the_profile_selects_cases_and_modes(self):
        self.write("p.toml", 'nxdn.modes = ["9600/EFR"]\nnxdn.features = ["individual-2"]')
        result = self.json("run", "nxdn-tr", "--case", "5.2.3.*", "--profile", "p.toml")
        self.assertEqual(verdicts(result), {("5.2.3.1", ""): "skipped",
                                            ("5.2.3.2.1", "9600/EFR"): "pass",
                                            ("5.2.3.3.1", ""): "skipped"})
        self.assertEqual(result["services"][0]["standing"], "conforms")

    def test_jobs_and_shards_change_nothing(self):
        whole = self.json(*FEW, "--repeat", 2, "--jobs", 1, "--out", "whole")
        for part in 1, 2:
            self.dibit(*FEW, "--repeat", 2, "--jobs", 2, "--shard", f"{part}/2", "--out", part)
        merged = self.json("merge", 1, 2, "--out", "merged")
        self.assertEqual(len(whole["cases"]), 12)
        self.assertEqual(merged["cases"], whole["cases"])
        self.assertEqual(self.read("merged/trace.jsonl"), self.read("whole/trace.jsonl"))
        self.assertFalse(self.json("merge", 1, "--out", "half", status=3)["complete"])

    def test_compare_and_rerun(self):
        self.dibit(*FEW, "--out", "old")
        faulty = [*FEW, "--fault", "stays-when-refused", "--out", "new"]
        first = self.json(*faulty, status=1)
        self.assertIn("5.1.12.3 4800: pass to fail",
                      self.dibit("compare", "old", "new", status=1).stdout)
        self.assertIn("Newly failing", self.read("new/comparison.html"))
        self.assertEqual(len(self.json("compare", "new", "old")["fixed"]), 2)
        rerun = self.dibit(*faulty, "--rerun-failed", status=1).stdout
        self.assertEqual(len(re.findall("^(pass|fail) ", rerun, re.M)), 2)
        self.assertEqual(json.loads(self.read("new/result.json"))["cases"], first["cases"])

    def test_a_provisional_fail_that_turns_firm_is_a_regression(self):
        self.write("p.toml", "format = 1")
        for fault, status in ("ignores-disc", 3), ("vcall-wrong-source", 1):
            self.dibit(*ONE, "--profile", "p.toml", "--fault", fault, "--out", status,
                       status=status)
        self.assertEqual(len(self.json("compare", 3, 1, status=1)["newly_failing"]), 1)
        self.assertEqual(len(self.json("compare", 1, 3)["still_failing"]), 1)

    def test_a_part_of_a_run_is_never_taken_for_the_whole(self):
        self.dibit(*FEW, "--out", "whole")
        self.dibit(*FEW, "--shard", "1/2", "--out", "part")
        self.assertEqual(self.json(*FEW, "--rerun-failed", "--out", "part")["shards"], 2)
        done = self.json("merge", "part", "--out", "half", status=3)["cases"]
        self.assertEqual(self.json("compare", "whole", "half", status=3)["verdict"], "inconclusive")
        narrow = ("run", "nxdn-su", "--case", done[0]["id"], "--variant", done[0]["variant"])
        again = ("--rerun-failed", "--out", "half")
        self.assertFalse(self.json(*narrow, *again, status=3)["complete"])
        self.assertFalse(self.json(*FEW, "--shard", "2/6", *again, status=3)["complete"])
        whole = self.json(*FEW, "--shard", "2/2", *again)
        self.assertEqual((len(whole["cases"]), whole["shards"], "planned" in whole), (6, 1, False))

    def test_a_result_that_is_nested_without_end_is_refused(self):
        self.dibit(*ONE, "--out", "r")
        deep = '"plots": ' + "[" * 300000 + "]" * 300000
        self.write("r/result.json", self.read("r/result.json").replace('"plots": []', deep))
        self.dibit("compare", "r", "r", status=2)

    def test_runs_that_start_together_get_a_folder_each(self):
        self.dibit(*ONE, "--fault", "none-such", status=2)
        self.assertEqual(list(self.folder.iterdir()), [])
        for run in [self.start(*FEW, "--shard", f"{part}/4") for part in (1, 2, 3, 4)]:
            self.assertEqual(run.wait(), 0)
        self.assertEqual(len(list(self.folder.glob("results/*/result.json"))), 4)

    def test_an_empty_option_does_not_fall_back_on_the_reference_unit(self):
        for option in "--radio", "--profile", "--fixture", "--operator":
            self.assertIn("it is empty", self.dibit(*ONE, option, "", status=2).stderr)

    def test_selftest_leaves_out_what_the_profile_rules_out(self):
        self.write("p.toml", "# " + "." * 300 + '\nnxdn.features = ["individual-2"]')
        result = self.json("selftest", "nxdn-tr", "--case", "5.2.3.*", "--profile", "p.toml")
        self.assertEqual([case["id"] for case in result["cases"]], ["5.2.3.2.1"])
        self.dibit("selftest", "nxdn-tr", "--case", "5.2.3.1", "--profile", "p.toml", status=2)

    def test_samples_of_a_failure_replay(self):
        case = self.json(*ONE, "--fault", "vcall-wrong-source", "--out", "r", status=1)["cases"][0]
        traffic = "r/" + next(name for name in case["recordings"] if "inbound-3" in name)
        self.assertEqual(self.blocks(traffic)[1]["fields"]["source"], 1005)
        self.assertEqual(json.loads(self.read(traffic))["annotations"][0]["core:label"], "VCALL")

    def test_finished_cases_outlive_a_signal(self):
        for which in signal.SIGINT, signal.SIGKILL:
            process = self.start("run", "nxdn-su", "--repeat", 20, "--out", which.name)
            for _ in range(3):
                process.stdout.readline()
            process.send_signal(which)
            process.wait()
            result = json.loads(self.read(f"{which.name}/result.json"))
            self.assertEqual((result["complete"], result["verdict"]), (False, "inconclusive"))
            self.assertGreaterEqual(len(result["cases"]), 3)
            self.assertIn('id="case-2"', self.read(f"{which.name}/report.html"))
            xml.parse(self.folder / which.name / "junit.xml")

    def test_a_full_disk_names_the_file_and_keeps_what_is_there(self):
        def limit():
            resource.setrlimit(resource.RLIMIT_FSIZE, (40000, 40000))
        run = self.dibit("run", "nxdn-su", "--keep-samples", "none", "--out", "r",
                         status=2, preexec_fn=limit)
        self.assertRegex(run.stderr, r"cannot write r/\w+\.\w+: .* Free some space")
        self.assertTrue(json.loads(self.read("r/result.json"))["cases"])


class Operators(DibitTest):
    def test_the_example_script_works_the_unit(self):
        process = self.start(*ONE, "--operator", 0, "--fault", "ignores-disc", "--json")
        port = process.stderr.readline().split("127.0.0.1:")[1].strip()
        subprocess.run([sys.executable, ROOT / "examples/operator_script.py", port], check=True)
        step = json.loads(process.stdout.read())["cases"][0]["steps"][-1]
        self.assertEqual((step["number"], step["verdict"]), (4, "fail"))
        self.assertEqual(step["checks"][-1]["witness"], "script")

    def test_after_a_stray_line_no_answer_is_taken_for_another_request(self):
        process = self.start(*FEW, "--variant", "4800*", "--operator", 0, "--json")
        port = int(process.stderr.readline().split(":")[-1])
        with socket.create_connection(("127.0.0.1", port)) as script:
            script.sendall(b"opening the serial port\n" + b"yes\n" * 100)
            result = json.loads(process.stdout.read())
            self.assertIn(b"do end_case", script.recv(65536))
        self.assertEqual(set(verdicts(result).values()), {"error"})

    def test_what_a_person_typed_before_a_prompt_is_no_answer_to_it(self):
        keyboard, terminal = os.openpty()
        self.addCleanup(os.close, keyboard)
        os.write(keyboard, b"c\n")
        with os.fdopen(terminal) as stdin, subprocess.Popen(
            [DIBIT, *ONE, "--operator", "terminal"], cwd=self.folder, stdin=stdin,
            stdout=subprocess.DEVNULL, stderr=subprocess.PIPE,
        ) as run:
            shown = b""
            for prompts in 1, 2:
                while shown.count(b"] ") < prompts:
                    shown += run.stderr.read1()
                os.write(keyboard, b"\n")
            run.kill()
        self.assertIn(b"Switch the unit on", shown)

    def test_a_person_attests(self):
        run = self.dibit(*ONE, "--operator", "terminal", "--out", "r",
                         input="\n\nwhat?\ny\n\n\ny\n\n")
        self.assertIn("Press and hold PTT for a normal conference call to group 100", run.stderr)
        self.assertIn("attested by a person", self.read("r/report.html"))

    def test_an_operator_who_leaves_is_an_error_not_a_fail(self):
        run = self.dibit(*ONE, "--operator", "terminal", "--json", input="\n", status=3)
        self.assertEqual(json.loads(run.stdout)["verdict"], "error")


class FreeTraffic(DibitTest):
    def search(self, suite, case, *options, status=0):
        """The verdicts of a search through the samples of one run, by case id."""
        self.dibit("run", suite, "--case", case, "--variant", "4800*", "--keep-samples", "all",
                   "--out", case, *options, status=status)
        samples, = (self.folder / case / "samples").iterdir()
        found = self.json("judge", "--search", *sorted(samples.glob("*-meta")), status=status)
        return {case["id"]: case for case in found["cases"] if case["id"][0] == "5"}

    def test_both_sides_of_a_sound_exchange_pass(self):
        found = self.search("nxdn-tr", "5.2.7.2.1")
        self.assertLessEqual({"5.1.6.2.1.1", "5.1.6.2.2.1", "5.2.7.2.1", "5.2.11.1"}, set(found))
        self.assertNotIn("5.2.7.2.2", found)

    def test_what_is_legal_in_free_traffic_fails_nobody(self):
        for suite, case, why in (("nxdn-su", "5.1.14", "the unit's group is unknown"),
                                 ("nxdn-su", "5.1.1.1.1.5", "a request stays in the queue"),
                                 ("nxdn-su", "5.1.26.1(5)", "the site hears no burst"),
                                 ("nxdn-tr", "5.2.15", "requests come before SITE_INFO")):
            with self.subTest(why):
                self.dibit("run", suite, "--case", case, "--variant", "4800*", "--out", case,
                           "--keep-samples", "all", "--personality", "awkward")
                samples, = (self.folder / case / "samples").iterdir()
                output, _ = self.start("judge", "--search", samples, "--json").communicate()
                cases = json.loads(output)["cases"]
                self.assertTrue([c for c in cases if c["id"][0] == "5" and c["id"] != "5.2.1"])
                self.assertEqual([c["reason"] for c in cases if c["verdict"] == "fail"], [])

    def test_the_side_that_broke_the_rule_is_named(self):
        found = self.search("nxdn-su", "5.1.1.1.1.1", "--fault", "traffic-wrong-ran", status=1)
        self.assertIn("the SU's VCALL", found["5.1.1.1.1.1"]["reason"])
        found = self.search("nxdn-tr", "5.2.2.1.1", "--fault", "assignment-wrong-rate", status=1)
        self.assertIn("the TR's VCALL_ASSGN", found["5.2.2.1.1"]["reason"])


if __name__ == "__main__":
    main()

"""The tree of commands, through PyVISA."""
import json
import math
import shutil
import xml.etree.ElementTree as ElementTree

from harness import ROOT, main
from scpi_client import NOT_A_NUMBER, ServerTest, wait_for

READINGS = {
    "power": "POW", "frequency_error": "FERR", "deviation": "DEV", "peak_deviation": "PDEV",
    "fsk_error": "FSK", "magnitude_error": "MERR", "clock_error": "CERR", "tx_ber": "TXB",
    "occupied_bandwidth": "OBW", "adjacent_power": "ACP", "alternate_power": "ALT",
    "mask_margin": "SEM", "ramp_up": "RUP", "ramp_down": "RDOW", "burst_length": "BLEN",
}  # fmt: skip
WORDS = {"pass": "PASS", "fail": "FAIL", "inconclusive": "INC", "skipped": "SKIP", "error": "ERR"}
ONE_CASE = "SUIT:SEL 'nxdn-su';CASE '5.1.1.1.1.1';VAR '9600/EHR'"


def next_prompt(dibit):
    """Its number is 0 once the suite has ended."""

    def look():
        if dibit.fields("SUIT:PROG?")[0] != "RUNN":
            return ["0"]
        prompt = dibit.fields("OPER:PROM?")
        return prompt[0] != "0" and prompt

    return wait_for(look)


class Settings(ServerTest):
    def test_rf_is_off_at_the_start_and_after_a_reset_or_a_recall(self):
        dibit = self.serve()
        self.assertRegex(dibit.ask("*IDN?"), r"^Dibit,[^,]+,0,[^,]+$")
        self.assertEqual(dibit.ask("OUTP?;*TST?;*SAV 1"), "0;0")
        self.assertEqual(dibit.ask("OUTP ON;OUTP?;*WAI;STAT:OPER:COND?;*RST;:OUTP?"), "1;512;0")
        self.assertEqual(dibit.ask("*CLS;OUTP ON;*RCL 1;OUTP?"), "0")
        self.assertTrue(int(dibit.ask("STAT:OPER?")) & 512)

    def test_what_has_not_been_set_follows_the_profile(self):
        dibit = self.serve()
        self.assertEqual(dibit.ask("POW?;SYST:PROF:VAL 'tester.level_dbm',-90;:POW?"), "-47;-90")

    def test_a_state_is_saved_whole_and_a_reset_undoes_it(self):
        dibit = self.serve()
        query = "MODE?;FREQ?;POW?;PATT?;IMP:OFFS?;:SUIT?;SUIT:CASE?;:SWE:VAL?;:CONF?"
        fresh = dibit.ask(query)
        dibit.ask("MODE DPMR;FREQ 446.103125MHZ;POW -101.25;PATT PN9;IMP:OFFS 0.1KHZ")
        dibit.ask("SUIT:SEL 'rf';CASE 'D-TX*','a\"b';:SWE:OFFS 0,1KHZ,500;:CONF:FERR")
        saved = 'DPMR;446103125;-101.25;PN9;100;"rf";"D-TX*","a""b";0,500,1000;"FERR"'
        self.assertEqual(dibit.ask(query), saved)
        self.assertEqual(dibit.ask(f"MMEM:STOR:STAT 'a/b.toml';*RST;:{query}"), fresh)
        self.assertEqual(dibit.ask(f"MMEM:LOAD:STAT 'a/b.toml';:{query}"), saved)
        dibit.upload("a/b.toml.scpi", b"format = 99")
        dibit.refused("*RST;MMEM:LOAD:STAT 'a/b.toml';*RCL 7", -250, -256)
        self.assertEqual(dibit.ask(query), fresh)

    def test_a_released_state_opens(self):
        shutil.copytree(ROOT / "tests/data/released/scpi-state-1", self.folder / "data")
        self.assertEqual(
            self.serve().ask("MMEM:LOAD:STAT 'state.toml';:POW?;SUIT?;SWE:VAL?"),
            '-101.25;"rf";0,500,1000',
        )

    def test_what_the_bench_refuses_has_a_standard_number(self):
        dibit = self.serve()
        dibit.refused("FREQ 1HZ;POW 30", -222, -222)
        dibit.refused("SIM:FAUL 'none such';:SUIT:SEL 'nxdn';:SWE:TARG 'bar'", -224, -224, -224)
        dibit.refused("CALL:PAGE", -221)
        dibit.refused("FIXT:PTT ON;ATT 10;ATT?", -241, -241, -241)
        dibit.refused("FETC?;TRAC?;SUIT:VERD?;:SWE:DATA?", -230, -230, -230, -230)

    def test_every_query_answers_or_gives_a_standard_error(self):
        dibit = self.serve()
        dibit.ask("SENS:TIME MIN")
        dibit.visa.encoding = "utf-8"
        for header in dibit.block("SYST:HELP:HEAD?").decode().splitlines():
            query = header.replace("?/qonly/", "").replace("[", "").replace("]", "") + "?"
            if "/nquery/" in header or query.startswith((":MEAS", ":READ:", ":SYSTem:HELP")):
                continue
            answer, errors = dibit.attempt(query)
            self.assertTrue(answer or errors, query)
            self.assertLessEqual(set(errors), {-109, -221, -230, -231, -241}, query)

    def test_the_manual_has_the_reference_that_the_table_gives(self):
        reference = self.serve().block("SYST:HELP:REF?").decode()
        manual = (ROOT / "docs/scpi.md").read_text()
        self.assertTrue(manual.endswith(reference), "run scripts/scpi_reference.py")


class Measurements(ServerTest):
    def test_each_reading_of_a_recording_is_that_of_the_command_line(self):
        dibit = self.serve()
        for signal in (("tone", "--offset", 120), ("pn9", "--mode", "nxdn96", "--ebn0", 25)):
            self.dibit("generate", *signal, "--seconds", 2, "--clock-error", 3, "-o", "tx.wav")
            expected = self.json("measure", "tx.wav")
            dibit.upload("tx.wav", (self.folder / "tx.wav").read_bytes())
            dibit.ask("INP:FILE 'tx.wav';:INIT")
            self.assertEqual(dibit.json("FETC:JSON?")["readings"], expected["readings"])
            for reading in expected["readings"]:
                name = READINGS[reading["key"]]
                value = float(dibit.attempt(f"FETC:{name}?")[0])
                scale = 1e3 if reading["unit"] == "ms" and value != NOT_A_NUMBER else 1
                wanted = NOT_A_NUMBER if reading["value"] is None else reading["value"]
                self.assertAlmostEqual(value * scale, wanted, 8, name)
                self.assertEqual(
                    dibit.fields(f"CALC:LIM:{name}?")[:2],
                    [WORDS[reading["verdict"]], str(int(reading["provisional"]))],
                )

    def test_the_generators_impairments_are_measured(self):
        dibit = self.serve()
        dibit.ask("PATT PN9;IMP:OFFS 250;DEV -5PCT;:SENS:FEED GEN;:OUTP ON")
        self.assertAlmostEqual(dibit.number("MEAS:FERR?"), 250, delta=2)
        self.assertAlmostEqual(dibit.number("FETC:DEV?"), 0.95 * 1050, delta=5)
        self.assertEqual(dibit.ask("FETC:SIGN?"), '"nxdn48","pn9"')
        dibit.refused("IMP:OFFS -100;:FETC?", -230)
        self.assertAlmostEqual(dibit.number("READ?"), -100, delta=2)

    def test_a_rough_number_is_marked_as_questionable(self):
        dibit = self.serve()
        dibit.ask("PATT PN9;:SENS:FEED GEN;TIME MIN;:OUTP ON")
        self.assertEqual(dibit.attempt("MEAS:FERR?")[1], [-231])
        self.assertAlmostEqual(dibit.number("SENS:TIME 1;:MEAS:FERR?"), 0, delta=1)

    def test_a_limit_passes_only_what_passes(self):
        dibit = self.serve()
        self.assertEqual(
            dibit.attempt("INIT;CALC:LIM:TXB?;FAIL?"), ("INC,0,-9.9E+37,0.1;1", [-231])
        )
        self.assertEqual(dibit.ask("SENS:TIME 2;:INIT;CALC:LIM?;LIM:FAIL?"), "PASS,0;0")
        dibit.upload("unit.toml", b"format = 1")
        dibit.ask("MMEM:LOAD:PROF 'unit.toml';:SIM:FAUL 'off-frequency';:INIT")
        self.assertEqual(dibit.fields("CALC:LIM:FERR?")[:2], ["FAIL", "1"])
        self.assertEqual(dibit.attempt("CALC:LIM?;LIM:FAIL?"), ("INC,1;1", [-231]))
        dibit.ask("SYST:PROF:VAL 'rf.nxdn48.frequency_error_ppm',0.9;:INIT")
        self.assertEqual(dibit.ask("CALC:LIM?;LIM:FAIL?"), "FAIL,0;1")
        dibit.ask("SIM:FAUL '';SIGN IDLE;:INIT")
        self.assertEqual(
            dibit.attempt("FETC:DEV?;:CALC:LIM:DEV?;FAIL?"),
            ("9.91E+37;INC,0,945,1155;1", [-230, -231]),
        )

    def test_the_reference_receiver_counts_errors(self):
        dibit = self.serve()
        dibit.ask("PATT FPN9;:SIM:SIGN BER;:OUTP ON")
        self.assertEqual(dibit.number("POW -90;:MEAS:BER?"), 0)
        self.assertGreater(dibit.number("POW -122;:MEAS:BER?"), 1)
        dibit.ask("POW -90;PATT TONE")
        self.assertEqual(float(dibit.visa.query("MEAS:BER?")), 9.91e37)

    def test_traces_are_the_same_in_each_format(self):
        dibit = self.serve()
        dibit.ask("INIT")
        for trace in ("SPEC", "MASK", "EYE", "HIST", "POW", "SYMB"):
            values = dibit.numbers(f"FORM ASC;TRAC? {trace}")
            self.assertEqual(len(values), len(dibit.numbers(f"TRAC:X? {trace}")))
            self.assertEqual(len(values), dibit.number(f"TRAC:POIN? {trace}"))
            query = dibit.visa.query_binary_values
            self.assertEqual(
                query(f"FORM REAL,64;FORM:BORD NORM;:TRAC? {trace}", "d", True), values
            )
            singles = query(f"FORM REAL,32;FORM:BORD SWAP;:TRAC? {trace}")
            self.assertTrue(all(math.isclose(*two, rel_tol=1e-6) for two in zip(singles, values)))
        self.assertEqual({round(symbol) for symbol in singles}, {-3, -1, 1, 3})
        spectrum = zip(dibit.numbers("FORM ASC;TRAC?"), dibit.numbers("TRAC:X?"))
        self.assertTrue(0 < max(abs(hz) for level, hz in spectrum if level > -30) < 3125)
        wait_for(lambda: dibit.attempt("TRAC:POIN? LIVE")[0])

    def test_the_log_of_a_recording_has_what_decode_finds(self):
        (self.folder / "data").mkdir()
        self.dibit("generate", "voice-call", "--source", 77, "--seconds", 2, "-o", "data/a.cs16")
        blocks = self.blocks("data/a.cs16", "--rate", 48000)
        dibit = self.serve()
        dibit.ask("INP:FILE 'a.cs16',48KHZ;:INIT;*WAI")
        logged = [entry["hex"] for entry in dibit.json("LOG:DATA? 'VCALL'")]
        self.assertEqual(logged, [one["hex"] for one in blocks if one["message"] == "VCALL"])
        self.assertEqual(dibit.number("LOG:COUN? 'vcall'"), len(logged))
        last = dibit.ask("LOG:LAST? 'TX_REL'")
        self.assertEqual(dibit.fields(f"LOG:ENTR? {last}")[5], "TX_REL")
        self.assertEqual(dibit.ask(f"LOG:FIEL? {last},'source'"), "77")
        self.assertEqual(len(dibit.json("LOG:DATA? '',0,2")), 2)
        self.assertEqual(len(dibit.json("LOG:CALL?")), 1)
        self.assertEqual(dibit.ask("LOG:CLE;LAST?;:INP:BENC;SOUR?")[:7], "-1;SIM,")


class Calls(ServerTest):
    def test_the_unit_is_paged_sent_to_and_called(self):
        dibit = self.serve()
        dibit.ask("INST CBOX;OUTP ON")
        wait_for(
            lambda: dibit.ask("CALL:RAD:COUN?") == "1" and dibit.fields("CALL:RAD? 1")[2] == "1"
        )
        for order in ("PAGE", "SEND:STAT 7", "SEND:DATA 'hello'"):
            self.assertEqual(dibit.fields(f"CALL:{order};*WAI;:CALL:RES?")[0], "ANSW", order)
        self.assertNotEqual(dibit.ask("CALL:GRO ON;ORIG;*WAI;STAT?")[:2], '""')
        dibit.ask("CALL:END;*WAI;GRO OFF")
        self.assertEqual(dibit.fields("CALL:DEST '4321';PAGE;*WAI;RES?")[0], "REF")
        dibit.refused("CALL:DEST 'nobody';PAGE", -224)
        self.assertEqual(dibit.fields("CALL:RES?")[0], "NONE")


class Jobs(ServerTest):
    def test_the_suites_and_cases_are_those_of_the_command_line(self):
        dibit = self.serve()
        listed = {}
        for case in self.json("list"):
            listed.setdefault(case["suite"], []).append(case["id"])
        self.assertEqual(dibit.fields("SUIT:CAT?"), list(listed))
        for suite, ids in listed.items():
            self.assertEqual(dibit.fields(f"SUIT:SEL '{suite}';CASE:CAT?"), ids)

    def test_a_run_has_the_verdicts_of_the_command_line(self):
        dibit = self.serve()
        selection = ("--case", "5.1.1.1.1.1", "--variant", "9600/EHR")
        dibit.ask(ONE_CASE)
        fault = self.json("selftest", "nxdn-su", *selection[:2])["cases"][0]["caught_faults"][0]
        for name, status, verdict in ((fault, 1, "FAIL"), ("", 0, "PASS")):
            expected = self.json("run", "nxdn-su", *selection, "--fault", name, status=status)
            dibit.ask(f"*CLS;SUIT:FAUL '{name}';RUN;*OPC;*WAI")
            events, operations = dibit.ask("*ESR?;STAT:OPER?").split(";")
            self.assertEqual((events, int(operations) & 16384), ("1", 16384))
            self.assertEqual(dibit.fields("SUIT:VERD?")[0], verdict)
            self.assertEqual(dibit.ask("SUIT:TALL?"), f"{1 - status},{status},0,0,0")
            self.assertEqual(dibit.fields("SUIT:PROG?")[:3], ["DONE", "1", "1"])
            self.assertEqual(dibit.fields("SUIT:RES? 1")[:3], ["5.1.1.1.1.1", "9600/EHR", verdict])
            (case,) = dibit.json("SUIT:REP? JSON")["cases"]
            for key in ("verdict", "reason", "steps"):
                self.assertEqual(case[key], expected["cases"][0][key])
            junit = dibit.block("SUIT:REP? JUN")
            self.assertEqual(len(ElementTree.fromstring(junit).findall(".//failure")), status)
            self.assertEqual(dibit.fields("INIT;*WAI;SUIT:PROG?")[0], "DONE")
            folder = dibit.fields("SUIT:FOLD:LAST?")[0]
            self.assertEqual(dibit.block(f"MMEM:DATA? '{folder}/junit.xml'"), junit)

    def test_the_network_suites_run_too(self):
        dibit = self.serve()
        for suite, case, fault in [
            ("issi", "3.3.1", "no-route"),
            ("ng112", "TP_LIS_HELD_BV_01", "axes-swapped"),
            ("mcx", "D-2.2", "bad-eccsi-signature"),
        ]:
            for name, verdict in (fault, "FAIL"), ("", "PASS"):
                dibit.ask(f"SUIT:SEL '{suite}';CASE '{case}';FAUL '{name}';RUN;*WAI")
                self.assertEqual(dibit.fields("SUIT:VERD?")[0], verdict, suite)

    def test_a_run_that_is_refused_does_not_show_the_pass_before_it(self):
        dibit = self.serve()
        for mistake in ("SUIT:FAUL 'typo';RUN", "SUIT:CASE '9.9';RUN", "*RST"):
            self.assertEqual(dibit.ask(f"*RST;{ONE_CASE};RUN;*WAI;VERD?")[:4], "PASS")
            dibit.attempt(mistake)
            dibit.refused("SUIT:VERD?;REP? JUN;RES? 1", -230, -230, -222)

    def test_prompts_are_answered_and_a_run_is_aborted(self):
        dibit = self.serve()
        dibit.ask(f"OPER:MODE PERS;:{ONE_CASE};RUN")
        number = int(next_prompt(dibit)[0])
        self.assertEqual(int(dibit.ask("STAT:OPER:COND?")) & 16640, 16640)
        dibit.visa.write(f"OPER:ANSW {number + 1},YES;:SUIT:RUN;VERD?;:INIT")
        self.assertEqual(dibit.errors(), [-221, -213, -230, -213])
        while (prompt := next_prompt(dibit))[0] != "0":
            dibit.visa.write(f"OPER:ANSW {prompt[0]},YES")
            # An action that is seen on air closes by itself.
            self.assertIn(dibit.errors(), ([0], [-221]))
        self.assertEqual(dibit.fields("SUIT:VERD?")[0], "PASS")
        self.assertIn('"witness": "person"', dibit.block("SUIT:REP? JSON").decode())
        dibit.ask("SUIT:RUN")
        next_prompt(dibit)
        self.assertEqual(dibit.fields("ABOR;SUIT:PROG?")[0], "STOP")
        self.assertEqual(dibit.fields("SUIT:VERD?")[0], "INC")

    def test_a_number_from_the_operator_becomes_the_reading(self):
        dibit = self.serve()
        dibit.ask("OPER:MODE SCR;:SUIT:SEL 'rf';CASE 'D-RX-ERRORS';VAR '4800';RUN")
        while (prompt := next_prompt(dibit))[0] != "0":
            reply = "VAL {},7.5" if prompt[1] == "NUMB" else "ANSW {},YES"
            dibit.ask("OPER:" + reply.format(prompt[0]))
        (case,) = dibit.json("SUIT:REP? JSON")["cases"]
        self.assertEqual(case["readings"][0]["value"], 7.5)

    def test_a_sweep_has_the_points_of_the_command_line(self):
        dibit = self.serve()
        for target, setting, over, values, scale in (
            ("ber", "POW -122,-118,2", "level", "-122,-120,-118", 1),
            ("power", "FREQ:LIST 403MHZ,470.00625MHZ", "frequency", "403,470.00625", 1e6),
            ("ber", "KEY:LIST 'tester.level_dbm',-121", "tester.level_dbm", "-121", 1),
        ):
            points = self.json(
                "sweep", target, "--over", over, f"--values={values}", "--variant", "4800"
            )["points"]
            dibit.ask(f"SWE:TARG '{target}';VAR '4800';{setting};:SWE:RUN;*WAI")
            self.assertEqual(json.loads(dibit.block("SWE:REP? JSON"))["points"], points)
            for query, key, factor in (("?", "value", 1), (":X?", "x", scale), (":LOW?", "low", 1)):
                for value, point in zip(dibit.numbers("SWE:DATA" + query), points, strict=True):
                    self.assertAlmostEqual(value / factor, point[key], 6)
        dibit.refused("SWE:POW -150,0,0.01;POW -1,-2,0", -224, -224)

    def test_a_case_is_swept(self):
        dibit = self.serve()
        dibit.refused("SWE:TARG 'nxdn-su';RUN", -221)
        dibit.ask("SWE:CASE '5.1.1.1.1.1';VAR '9600/EHR';COUN 2;POW:LIST -140,-90;:SWE:RUN;*WAI")
        self.assertEqual(dibit.numbers("SWE:DATA?"), [0, 100])
        self.assertEqual(dibit.fields("SWE:POIN? 1")[-3:], ["0", "0", "2"])
        self.assertEqual(dibit.fields("SWE:POIN? 2")[-3:], ["2", "0", "0"])


if __name__ == "__main__":
    main()

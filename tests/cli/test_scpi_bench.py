"""`dibit serve` on the loopback model of a radio, and on the fixture's real image in QEMU."""
import time

from harness import main
from qemu_fixture import SAFE, emulated_fixture, wait_until
from radios import WIRING, radio
from scpi_client import ServerTest, wait_for


class Hardware(ServerTest):
    def test_a_radio_sends_only_while_the_output_is_on(self):
        dibit = self.serve(*radio(log="radio.log"))
        self.assertEqual(dibit.fields("INP:SOUR?")[0], "RAD")
        self.assertEqual(self.bursts("radio.log"), (0, 0))
        dibit.ask("OUTP ON;*WAI")
        wait_for(lambda: self.bursts("radio.log")[0] > 0)
        self.stop(self.server)
        began, ended = self.bursts("radio.log")
        self.assertEqual(began, ended)

    def test_a_radio_is_calibrated_and_runs_a_case(self):
        dibit = self.serve(*radio())
        self.assertEqual(dibit.json("CAL:DATA?")["delays"], [])
        self.assertEqual(dibit.fields("CAL:LOOP 40;*WAI;PROG?")[0], "DONE")
        self.assertNotEqual(dibit.json("CAL:DATA?")["delays"], [])
        case = "SUIT:CASE '5.1.1.1.1.1';VAR '9600/EHR'"
        self.assertEqual(dibit.ask(f"{case};RUN;*WAI;VERD?;:OUTP?"), "PASS,0;0")

    def test_a_level_that_the_radio_cannot_make_turns_rf_off_with_an_error(self):
        dibit = self.serve(*radio())
        self.assertEqual(dibit.attempt("POW MAX;OUTP ON;*WAI;OUTP?"), ("0", [-200]))

    def test_a_radio_that_does_not_open_ends_the_command(self):
        run = self.dibit("serve", "--port", 0, "--radio", "type=zmq,tx=none", status=2)
        self.assertEqual(run.stdout, "")

    def test_the_fixture_is_worked_by_hand_and_left_safe(self):
        with emulated_fixture() as fixture:
            dibit = self.serve("--fixture", fixture.port)
            answer = dibit.ask("FIXT:ATT 12.25 DB;POW ON;PTT ON;*WAI;ATT?;POW?;PTT?")
            self.assertEqual(answer, "12.25;1;1")
            wait_until(lambda: fixture.states()[-1][2:] == (True, True), "power and PTT")
            self.assertEqual(fixture.states()[-1].attenuation_db, 12.25)
            fixture.set_audio(True)
            wait_for(lambda: dibit.ask("FIXT:AUD?") == "1")
            self.stop(self.server)
            wait_until(lambda: fixture.states()[-1] == SAFE, "the safe state")

    def test_ptt_goes_off_with_the_power_and_at_a_reset(self):
        self.write("wired.toml", WIRING + "unit_power_w = 1\n")
        with emulated_fixture() as fixture:
            paced = (*radio(paced=1), "--profile", "wired.toml")
            dibit = self.serve("--fixture", fixture.port, *paced)
            for turn in range(10):
                dibit.ask("FIXT:POW ON;*WAI")
                time.sleep(0.007 * (turn % 5))
                dibit.ask("FIXT:PTT ON")
                time.sleep(0.02)
                self.assertEqual(dibit.ask("*RST;*WAI;:FIXT:PTT?"), "0")
                wait_until(lambda: not fixture.states()[-1].ptt, "PTT off")
            self.assertEqual(dibit.ask("FIXT:PTT ON;*WAI;POW OFF;*WAI;POW?;PTT?"), "0;0")

    def test_nothing_is_measured_while_the_reference_keeps_losing_lock(self):
        self.write("ext.toml", WIRING + '[radio]\nreference = "external"\n')
        dibit = self.serve(*radio(paced=1, unlock=0.3, every=0.3), "--profile", "ext.toml")
        self.assertIn("lock", dibit.visa.query("SENS:TIME 5;:INIT;*WAI;:SYST:ERR:ALL?"))

    def test_an_order_that_outlives_its_source_does_not_hang_the_bench(self):
        dibit = self.serve(*radio(paced=1))
        dibit.ask("INST CBOX;*WAI")
        for pause in 0.05, 0.1, 0.2:
            dibit.attempt("OUTP ON;CALL:PAGE;:OUTP OFF")
            time.sleep(pause)
            self.assertEqual(dibit.attempt("OUTP ON;OUTP OFF;*OPC?")[0], "1")


if __name__ == "__main__":
    main()

"""The mcx suite against a client that is a script, with habits that the reference client lacks."""
import json
import re
import socket

from harness import main
from mcx_network import ENTITIES, PLAIN, BareClient, McxTest, addresses, free_port, info

SETTINGS = (
    "application/poc-settings+xml",
    '<poc-settings xmlns="urn:oma:params:xml:ns:poc:poc-settings"><entity id="urn:uuid:1">'
    "<am-settings><answer-mode>automatic</answer-mode></am-settings></entity></poc-settings>",
)
TAGS = ';+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"'


class Scripted(McxTest):
    def judged(self, case, on_power, profile=""):
        """The script says yes to the operator's every request."""
        self.ports = {name: free_port() for name in ENTITIES}
        limits = "mcx.limits.response_s = 2\n" + profile
        own = 'mcx.client.address = "127.0.0.1"\n'
        self.write("bench.toml", own + addresses(self.ports) + limits + PLAIN)
        given = ("--profile", "bench.toml", "--operator", 0, "--case", case, "--json")
        tester = self.start("run", "mcx", *given)
        port = int(re.search(r":(\d+)", tester.stderr.readline())[1])
        with socket.create_connection(("127.0.0.1", port)) as link, link.makefile("rw") as lines:
            lines.readline()
            for request in lines:
                print("yes", file=lines, flush=True)
                if "power_on" in request:
                    on_power(BareClient(self))
        (result,) = json.loads(tester.communicate()[0])["cases"]
        return result["verdict"], result["reason"]

    def credentials(self):
        return info(mcptt_access_token=self.sign_in(), mcptt_client_id="urn:uuid:1")

    def publish(self, client):
        headers = "Event: poc-settings\r\nExpires: 4294967295\r\n"
        client.send("PUBLISH", self.credentials(), SETTINGS, headers=headers)

    def test_clearing_old_bindings_at_the_start_is_no_de_registration(self):
        def start(client):
            client.send("REGISTER", headers="Expires: 0\r\n")
            client.send("REGISTER")
            self.publish(client)

        verdict, reason = self.judged("D-2.5", start)
        self.assertEqual((verdict, reason[:6]), ("fail", "Step 2"))

    def test_the_token_may_be_in_both_register_and_publish(self):
        def start(client):
            client.send("REGISTER", self.credentials())
            self.publish(client)

        self.assertEqual(self.judged("D-2.2", start)[0], "pass")

    def test_a_domain_has_no_case(self):
        def start(client):
            client.send("REGISTER", domain="IMS.mcptt-op.gov", tags=TAGS)

        self.assertEqual(self.judged("D-2.1", start)[0], "pass")

    def test_a_wrong_digest_answer_is_named(self):
        def start(client):
            client.send("REGISTER")
            client.send("REGISTER", headers='Authorization: Digest username="a", response="0"\r\n')

        profile = 'mcx.sip.password = "x"\nmcx.limits.start_up_s = 3\n'
        self.assertIn("mcx.sip.password", self.judged("D-2.1", start, profile)[1])

    def test_a_call_goes_to_the_port_that_via_names(self):
        self.serve(PLAIN)
        client = BareClient(self, sender=self.udp())
        client.send("REGISTER")
        self.publish(client)
        self.server.tell("do private_call")
        while not client.socket.recv(65536).startswith(b"INVITE"):
            pass

    def test_a_register_that_is_refused_leaves_no_binding(self):
        self.serve(PLAIN)
        client = BareClient(self)
        self.assertIn(" 403 ", client.send("REGISTER", info(mcptt_access_token="forged")))
        self.assertNotIn(" 200 ", client.authorise(self.sign_in()))

    def test_subscriptions_that_have_ended_leave_room(self):
        self.serve(PLAIN)
        client = BareClient(self)
        client.send("REGISTER")
        for number in range(300):
            headers = "Event: reg\r\nExpires: 0\r\n"
            self.assertIn(" 200 ", client.send("SUBSCRIBE", headers=headers, call_id=number))


if __name__ == "__main__":
    main()

"""The MCX network against programs that are not ours, and against bad input."""
import base64
import hashlib
import hmac
import json
import re
import socket
import time
from urllib.parse import parse_qs, urlencode, urlparse
from xml.etree import ElementTree

from harness import main
from mcx_network import EXAMPLES, GROUP, PLAIN, USER, BareClient, McxTest, free_port, info

KEYS = "/keymanagement/identity/v1/keyprov"
KMS = "{urn:3gpp:ns:mcsecKMSInterface:1.0}"


def base64url(octets):
    return base64.urlsafe_b64encode(octets).decode().rstrip("=")


def from_base64url(text):
    return base64.urlsafe_b64decode(text + "==")


class HttpTest(McxTest):
    def curl(self, entity, target, *options):
        """The status, the head and the body."""
        url = f"https://127.0.0.1:{self.ports[entity]}{target}"
        text = self.tool("curl", "-ski", "--noproxy", "*", *options, url).decode()
        return (int(text.split()[1]), *text.split("\r\n\r\n", 1))

    def ask_kms(self, token, *options, target=KEYS, body=""):
        return self.curl(
            "http_proxy", target, "-H", f"Authorization: Bearer {token}", "-d", body, *options
        )


class SignIn(HttpTest):
    VERIFIER = "dBjftJeZ4CVP-mB92K27uhbUJU1p1r_wW1gFWFOEjXk"
    CLIENT = {"client_id": "c", "redirect_uri": "mcptt://back"}

    def authenticate(self, password="psw@MCPTT&7", user="MCPTT#U01"):
        query = {
            **self.CLIENT,
            "response_type": "code",
            "scope": "openid",
            "nonce": "n",
            "code_challenge_method": "S256",
            "code_challenge": "E9Melhoa2OwvFrEMTJguCHaoeK1t8URWbuGJSstw-cM",
        }
        self.assertEqual(self.curl("idms_auth", "/idms/auth?" + urlencode(query))[0], 200)
        return self.curl(
            "idms_auth", "/idms/userauth", "-d", urlencode({"user": user, "password": password})
        )

    def code(self):
        location = re.search(r"Location: (\S+)", self.authenticate()[1])[1]
        return parse_qs(urlparse(location).query)["code"][0]

    def grant(self, **form):
        status, _, body = self.curl(
            "idms_token", "/idms/token", "-d", urlencode({**self.CLIENT, **form})
        )
        return status, json.loads(body)

    def redeem(self, code, verifier=VERIFIER):
        return self.grant(grant_type="authorization_code", code=code, code_verifier=verifier)

    def serve_with_own_keys(self):
        self.dibit("certificates", "pki")
        self.serve(
            'mcx.idms_token.signing_key = "pki/unit.key"\nmcx.tls.certificate = "pki/tester.pem"\n'
            'mcx.tls.key = "pki/tester.key"\n' + PLAIN
        )

    def test_curl_signs_in_and_openssl_verifies_the_tokens(self):
        self.serve_with_own_keys()
        token = self.sign_in("--cacert", "pki/ca.pem")
        self.assertEqual(self.ask_kms(token)[0], 200)
        profile = f"/org.3gpp.mcptt.user-profile/users/{USER}/mcptt-user-profile-0.xml"
        self.assertIn(
            "mcptt-user-A-alias",
            self.curl("http_proxy", profile, "-H", f"Authorization: Bearer {token}")[2],
        )

        tokens = self.redeem(self.code())[1]
        for signed in (token, tokens["id_token"]):
            text, signature = signed.rsplit(".", 1)
            self.write("signature", from_base64url(signature))
            self.tool(
                "openssl",
                "dgst",
                "-sha256",
                "-prverify",
                "pki/unit.key",
                "-signature",
                "signature",
                input=text.encode(),
            )
        claims = json.loads(from_base64url(tokens["id_token"].split(".")[1]))
        self.assertEqual((claims["aud"], claims["mcptt_id"], claims["nonce"]), ("c", USER, "n"))
        refresh = {"grant_type": "refresh_token", "refresh_token": tokens["refresh_token"]}
        self.assertEqual([self.grant(**refresh)[0] for _ in range(2)], [200, 400])

    def test_a_wrong_verifier_password_or_user_is_refused(self):
        self.serve()
        code = self.code()
        status, answer = self.redeem(code, self.VERIFIER[::-1])
        self.assertEqual((status, answer["error"]), (400, "invalid_grant"))
        self.server.shows("token request refused: its code_verifier does not hash")
        self.assertEqual(self.redeem(code)[0], 400)
        self.assertEqual(self.authenticate(password="psw")[0], 401)
        self.assertEqual(self.authenticate(user="MCPTT#U02")[0], 401)
        self.assertEqual(self.redeem(self.code())[0], 200)

    def test_an_expired_forged_or_foreign_token_is_refused(self):
        self.serve_with_own_keys()

        def token(key="unit", **changes):
            claims = {
                "mcptt_id": USER,
                "exp": int(time.time()) + 3600,
                "scope": "3gpp:mc:ptt_service 3gpp:mc:ptt_key_management_service",
                **changes,
            }
            text = ".".join(
                base64url(json.dumps(part).encode()) for part in ({"alg": "RS256"}, claims)
            )
            return (
                text
                + "."
                + base64url(
                    self.tool(
                        "openssl", "dgst", "-sha256", "-sign", f"pki/{key}.key", input=text.encode()
                    )
                )
            )

        client = BareClient(self)
        self.assertIn(" 403 ", client.authorise(token()))
        self.server.shows("has not registered")
        client.send("REGISTER")
        for bad, status, cause in (
            (token(exp=int(time.time()) - 1), 401, "has expired"),
            (token(key="stranger"), 401, "signature is wrong"),
            (token(mcptt_id="sip:eve@mcptt-op.gov"), 403, "unknown user"),
            (token(scope="openid"), 403, "with the scope"),
            ("", 401, "no access token"),
        ):
            with self.subTest(cause):
                answer = self.ask_kms(bad)
                self.assertEqual(answer[0], status)
                self.assertIn(cause, answer[2])
                self.assertRegex(
                    client.authorise(bad), r'(?s)^SIP/2.0 403 .*Warning: 399 \S+ "101 '
                )
        self.assertRegex(client.send("INVITE"), r'(?s)^SIP/2.0 403 .*"101 ')
        self.assertIn(" 403 ", client.authorise(token(), user="eve"))
        self.assertEqual(self.ask_kms(token())[0], 200)
        self.assertIn(" 200 ", client.authorise(token()))
        successor = BareClient(self)
        successor.send("REGISTER")
        self.assertRegex(successor.send("INVITE"), r'(?s)^SIP/2.0 403 .*"101 ')

    def test_the_null_cipher_suite_is_off_unless_asked_for(self):
        def handshake(ciphers, status):
            return self.tool(
                "openssl",
                "s_client",
                "-connect",
                f"127.0.0.1:{self.ports['idms_auth']}",
                "-tls1_2",
                "-cipher",
                ciphers,
                input=b"",
                status=status,
            )

        self.dibit("certificates", "pki")
        with_rsa = 'mcx.tls.certificate = "pki/tester.pem"\nmcx.tls.key = "pki/tester.key"\n'
        self.serve(with_rsa)
        handshake("eNULL:@SECLEVEL=0", 1)
        handshake("HIGH", 0)
        self.serve('mcx.tls.cipher_suite = "TLS_RSA_WITH_NULL_SHA"\n')
        self.assertIn(b"Cipher is NULL-SHA\n", handshake("eNULL:@SECLEVEL=0", 0))


class Xmlsec1(HttpTest):
    def test_it_verifies_the_kms_and_unwraps_the_keys(self):
        def derived(key, code, key_id):
            parameters = (USER.encode(), key_id.to_bytes(4, "big"))
            text = bytes([code]) + b"".join(one + len(one).to_bytes(2, "big") for one in parameters)
            return hmac.new(key, text, hashlib.sha256).digest()

        self.serve(f'mcx.security.trk = "{"11" * 32}"\nmcx.security.ink = "{"22" * 32}"\n')
        self.write("wrapping", derived(b"\x11" * 32, 0x51, 1))
        self.write("signing", derived(b"\x22" * 32, 0x52, 2))
        response = self.ask_kms(self.sign_in())[2]
        verify = (
            "xmlsec1",
            "--verify",
            "--hmackey:AAAAAg==",
            "signing",
            "--id-attr:Id",
            "KmsResponse",
            "-",
        )
        self.tool(*verify, input=response.encode())
        self.tool(
            *verify, input=response.replace("<KeyPeriodNo>", "<KeyPeriodNo>1").encode(), status=1
        )

        # xmlsec1 prints what an EncryptedData holds, and an EncryptedKey is one by another name.
        wrapped = re.findall("<EncryptedKey.*?</EncryptedKey>", response)
        keys = [
            self.tool(
                "xmlsec1",
                "--decrypt",
                "--aeskey:AAAAAQ==",
                "wrapping",
                "-",
                input=one.replace("EncryptedKey", "EncryptedData").encode(),
            )
            for one in wrapped
        ]
        self.assertEqual([len(key) - key[-1] for key in keys], [257, 32, 65])
        self.assertEqual(ElementTree.fromstring(response).findtext(f".//{KMS}UserUri"), USER)
        self.assertIn(keys[2][:65].hex(), self.point_on_p256(keys[2][:65]))

    def point_on_p256(self, point):
        """OpenSSL reads a public key only if it is on its curve."""
        prefix = bytes.fromhex("3059301306072a8648ce3d020106082a8648ce3d030107034200")
        return self.tool(
            "openssl", "pkey", "-pubin", "-inform", "DER", "-outform", "DER", input=prefix + point
        ).hex()


class Sipp(McxTest):
    def test_it_completes_a_call_as_the_client(self):
        self.serve(PLAIN)
        floor = self.udp()
        own = f"-i 127.0.0.1 -p {free_port()} -mp {free_port()} -ci 127.0.0.1 -cp {free_port()}"
        keys = f"-key token {self.sign_in()} -key floor_port {floor.getsockname()[1]}"
        command = f"sipp 127.0.0.1:{self.ports['sip']} -m 1 -nostdin {own} {keys} -sf"
        self.tool(*command.split(), EXAMPLES / "sipp_client.xml")
        self.assertEqual(floor.recv(2000)[8:12], b"MCPT")
        for news in (
            "^REGISTER$",
            "^service authorisation$",
            f"affiliations: {GROUP}$",
            "^INVITE: prearranged$",
            "^ACK$",
            "^BYE$",
        ):
            self.server.shows(news)


class Tshark(McxTest):
    def capture(self, case):
        return next((self.folder / "out" / "captures").glob(case + "_*"))

    def fields(self, capture, shown, *names):
        options = [word for name in names for word in ("-e", name)]
        text = self.tool(
            "tshark",
            "-r",
            capture,
            "--enable-heuristic",
            "rtcp_udp",
            "-o",
            "udp.try_heuristic_first:TRUE",
            "-Y",
            shown,
            "-T",
            "fields",
            "-E",
            "occurrence=f",
            *options,
        )
        return [tuple(line.split("\t")) for line in text.decode().splitlines()]

    def test_it_decodes_our_floor_control(self):
        self.write("plain.toml", PLAIN)
        self.dibit("run", "mcx", "--case", "D-8.[3458]", "--profile", "plain.toml", "--out", "out")
        names = (
            "rtcp.app.subtype",
            "rtcp.app_data.mcptt.priority",
            "rtcp.app_data.mcptt.duration",
            "rtcp.mcptt.granted_partys_id",
            "rtcp.app_data.mcptt.rej_cause.floor_deny",
            "rtcp.app_data.mcptt.rej_cause.floor_revoke",
            "rtcp.app_data.mcptt.queue_pos_inf",
            "rtcp.app_data.mcptt.msg_type",
            "_ws.malformed",
        )
        seen = set()
        for case in ("D-8.3", "D-8.4", "D-8.5", "D-8.8"):
            seen |= {
                " ".join(filter(None, row))
                for row in self.fields(self.capture(case), 'rtcp.app.name == "MCPT"', *names)
            }
        talker = "sip:mcptt-user-B-id@mcptt-op.gov"
        self.assertEqual(
            seen,
            {
                "0 5",
                "1 5 3600",
                f"2 {talker}",
                "3 1",
                "4",
                "5",
                "6 4",
                "8",
                "9 1",
                "10 1",
                "10 2",
                "10 5",
                "17 5 3600",
                f"18 {talker}",
                "21",
            },
        )

    def test_it_decodes_the_mikey_message_of_a_private_call(self):
        self.dibit("run", "mcx", "--case", "D-6.2", "--out", "out")
        # It does not look into SDP for it, so the message is put on MIKEY's own port.
        capture = self.capture("D-6.2").read_bytes()
        message = base64.b64decode(re.search(rb"key-mgmt:mikey (\S+)", capture)[1])
        self.tool(
            "text2pcap",
            "-u",
            "2269,2269",
            "-",
            "mikey.pcapng",
            input=f"0000 {message.hex(' ')}\n".encode(),
        )
        names = ("mikey.type", "mikey.sakke.len", "mikey.sign.len", "_ws.malformed")
        self.assertEqual(self.fields("mikey.pcapng", "mikey", *names), [("26", "273", "129", "")])


class BadInput(HttpTest):
    def test_malformed_mikey_xml_and_rtcp_are_reported_and_survived(self):
        self.serve(PLAIN)
        token = self.sign_in()
        self.assertEqual(self.ask_kms(token, body="<KmsRequest")[0], 400)
        self.server.shows("KMS key request refused: .*XML")
        client = BareClient(self)
        client.socket.send(b"\x00\xff not SIP")
        client.send("REGISTER")
        self.assertRegex(
            client.authorise(token, ("application/mikey", "ARoFAQ==")), '(?s) 403 .*"140 '
        )
        self.server.shows("refused: the MIKEY message ends after 4 octets")
        for text in (
            "<poc-settings>",
            '<!DOCTYPE a [<!ENTITY e "e">]><a>&e;</a>',
            "<a>" * 200 + "</a>" * 200,
        ):
            self.assertIn(" 400 ", client.authorise(token, ("application/poc-settings+xml", text)))
            self.server.shows(r"refused: in application/poc-settings\+xml")
        self.assertIn(" 200 ", client.authorise(token))

        audio, floor = self.udp(), self.udp()
        offer = (
            "application/sdp",
            f"v=0\r\nc=IN IP4 127.0.0.1\r\nm=audio {audio.getsockname()[1]} RTP/AVP 96\r\n"
            f"m=application {floor.getsockname()[1]} udp MCPTT\r\n",
        )
        self.assertRegex(
            client.send("INVITE", offer, info(session_type="prearranged", mcptt_request_uri=GROUP)),
            '(?s) 403 .*"120 ',
        )
        answer = client.send(
            "INVITE", offer, info(session_type="chat", mcptt_request_uri=GROUP.replace("A", "B"))
        )
        client.send("ACK", to_tag=re.search(r"To: .*(;tag=\w+)", answer)[1])
        for endpoint, port in zip((audio, floor), re.findall(r"m=\w+ (\d+)", answer)):
            endpoint.connect(("127.0.0.1", int(port)))
        self.assertEqual(floor.recv(2000)[0], 0x85)
        for packet, cause in (
            ("80cc0009010203044d435054", "ends after 12 octets"),
            ("80cc0003010203044d43505400090500", "inside priority"),
            ("80cc", "RTP came to a port for RTCP|ends after 2"),
            ("00", "not RTP or RTCP"),
        ):
            floor.send(bytes.fromhex(packet))
            self.server.shows(cause)
        floor.send(bytes.fromhex("80cc0004010203044d435054000205000d028000"))
        self.assertEqual(floor.recv(2000)[0], 0x81)
        packet = bytes.fromhex("806000010000014001020304") + b"speech"
        audio.send(packet)
        back = audio.recv(2000)
        self.assertEqual((back[:8], back[12:]), (packet[:8], packet[12:]))
        self.assertNotEqual(back[8:12], packet[8:12])
        # Under SRTP, a second source's first number could not be sent again.
        audio.send(bytes.fromhex("806000010000028005060708") + b"speech")
        self.assertEqual(audio.recv(2000)[2:4], b"\0\2")

    def test_a_bad_profile_names_its_key(self):
        with socket.socket() as taken:
            taken.bind(("127.0.0.1", 0))
            taken.listen()
            busy = (
                f'client.address = "127.0.0.1"\nsip.address = "127.0.0.1:{taken.getsockname()[1]}"'
            )
            for line, cause in (
                ('security.trk = "12"', "mcx.security.trk must have 64"),
                ('sip.address = "0.0.0.0:5060"', "mcx.sip.address is told to the client"),
                ('documents.folder = "none"', "mcx.documents.folder: cannot read"),
                (busy, "in use"),
            ):
                self.write("bad.toml", "[mcx]\n" + line)
                run = self.dibit(
                    "run", "mcx", "--profile", "bad.toml", "--out", "out", status=2, input=""
                )
                self.assertIn(cause, run.stderr)

    def test_the_operators_documents_are_served_as_people_save_them(self):
        (self.folder / "own").mkdir()
        self.write(
            "own/Service-Config.XML",
            '<?xml version="1.0" encoding="UTF-16"?>\r\n<a>Zoë</a>'.encode("utf-16"),
        )
        self.serve('mcx.documents.folder = "own"\n')
        answer = self.curl(
            "http_proxy",
            "/org.3gpp.mcptt.service-config/global/service-config.xml",
            "-H",
            f"Authorization: Bearer {self.sign_in()}",
        )
        self.assertIn("<a>Zoë</a>", answer[2])


if __name__ == "__main__":
    main()

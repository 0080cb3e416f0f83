"""An operator for Dibit's socket port, to copy and adapt.

    dibit run nxdn-su --case '5.1.1.*' --operator 5026 &
    python3 examples/operator_script.py 5026

Replace work_the_unit() with whatever drives your radio: a serial console, a relay board, a debug
port. As it stands, it drives the reference unit of the simulated bench.
"""
import socket
import sys
import time
from typing import TextIO


def work_the_unit(request: str, dibit: TextIO) -> str:
    """Does "do NAME KEY=VALUE..." or answers "ask NAME ...". Returns yes, no or cannot."""
    print("unit", request, file=dibit, flush=True)
    return dibit.readline().strip()


def connect(port: int) -> socket.socket:
    deadline = time.monotonic() + 10
    while True:
        try:
            return socket.create_connection(("127.0.0.1", port))
        except ConnectionRefusedError:
            if time.monotonic() > deadline:
                sys.exit(f"Nothing listens on port {port}. Start dibit run with --operator {port}.")
            time.sleep(0.1)


def main() -> None:
    with connect(int(sys.argv[1]) if len(sys.argv) > 1 else 5026) as connection:
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        dibit = connection.makefile("rw", encoding="utf-8")
        if dibit.readline().split() != ["hello", "dibit-operator", "1"]:
            sys.exit("That is not Dibit's operator port.")
        while line := dibit.readline():
            request = line.partition("#")[0].strip()
            print(work_the_unit(request, dibit), file=dibit, flush=True)


if __name__ == "__main__":
    main()

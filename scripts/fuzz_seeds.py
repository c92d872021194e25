"""Writes a few valid inputs for one target of scripts/fuzz.sh to start from: TARGET FOLDER."""

import io
import json
import random
import struct
import sys
import tarfile
import zlib
from collections.abc import Iterator
from pathlib import Path

RANDOM = random.Random(1)
SAMPLES = b"".join(struct.pack("<h", round(RANDOM.gauss(0, 300))) for _ in range(256))
META = {
    "global": {"core:datatype": "cu8", "core:sample_rate": 1e6, "core:version": "1.2.0"},
    "captures": [
        {"core:sample_start": 0, "core:frequency": 1e8, "core:datetime": "2024-05-01T12:00:00.5Z"},
        {"core:sample_start": 99, "core:frequency": 1e8, "core:header_bytes": 4},
    ],
    "annotations": [{"core:sample_start": 3, "core:generator": "holescan"}],
}


def levels(count: int, before: str) -> str:
    return "".join(
        f"{before}{RANDOM.gauss(-90 + 20 * (at % 9 < 3), 0.3):.2f}" for at in range(count)
    )


def sweeps() -> Iterator[bytes]:
    times, lows = ("12:00:00", "12:00:01"), (470_000_000, 470_400_000)
    hops = [
        (f"2024-05-01, {time}", f"{low}, {low + 400_000}, 25000.00")
        for time in times
        for low in lows
    ]
    steps = range(24)
    texts = [
        "".join(f"{time}, {hop}, 400{levels(15, ', ')}, -90.00, -90.00\n" for time, hop in hops),
        "".join(f"{time}.250000, {hop}, 800{levels(16, ', ')}\n" for time, hop in hops),
        "".join(f"{470 + at / 40:.3f}{levels(1, ',')}\n" for at in steps),
        "".join(f"{470_000_000 + 25_000 * at},{levels(2, ' ')}\r\n" for at in steps) * 2,
        "# Acquisition start: 2024-05-01 12:00:00\n# frequency [Hz] power [dB/Hz]\n"
        + "".join(f"{4.7e8 + 25e3 * at:e}{levels(1, ' ')}\n" for at in steps),
        "RFUnit;dBm\n\nFrequency;RF level (%);RF level\n"
        + "".join(f"{470_000 + 25 * at};12.5{levels(1, ';')}\n" for at in steps)
        + "Scales;1\n100;40\n",
        "RF Explorer CSV data file: v005\nStart Frequency: 470MHZ\nStep Frequency: 25KHZ\n"
        "Data points per entry: 3\nSweep,Date,Time,Milliseconds,0470.000,0470.025,0470.050\n"
        + "".join(f"{at},5/1/2024,12:00:0{at},.250{levels(3, ',')}\n" for at in range(3)),
        '<scan_data_source><data_sets no_data_value="-140"><freq_set>\n'
        + "".join(f"<f>{470_000 + 25 * at}</f>" for at in steps)
        + '</freq_set><data_set freq_units="KHz" ampl_units="dBm" date_time="1" scale_factor="1">'
        + "".join(f"{levels(1, '<v>')}</v>" for _ in steps)
        + "</data_set></data_sets></scan_data_source>",
    ]
    for text in texts:
        yield text.encode()
        yield text.replace(",", ";").replace(".", ",").encode()
    yield texts[2].encode("utf-16")


def chunk(name: bytes, body: bytes) -> bytes:
    return name + struct.pack("<I", len(body)) + body


def containers() -> Iterator[bytes]:
    pcm = struct.pack("<HHIIHH", 1, 2, 48_000, 192_000, 4, 16)
    extensible = b"\xfe\xff" + pcm[2:] + struct.pack("<HHIH", 22, 16, 3, 1) + bytes(14)
    auxi = struct.pack("<8H", 2024, 5, 3, 1, 12, 0, 0, 0) * 2 + struct.pack(
        "<5I", 10**8, 0, 0, 0, 0
    )
    xml = '<?xml version="1.0"?><Definition RadioCenterFreq="100000000"/>'.encode("utf-16-le")
    data = chunk(b"data", SAMPLES)
    for body in (chunk(b"auxi", auxi) + data, chunk(b"auxi", xml) + data + data):
        yield chunk(b"RIFF", b"WAVE" + chunk(b"fmt ", pcm) + body)
    sizes = chunk(b"ds64", struct.pack("<QQQI", 600, len(SAMPLES), 128, 0))
    yield b"RF64\xff\xff\xff\xffWAVE" + sizes + chunk(b"fmt ", extensible) + data
    sdriq = struct.pack("<IQQII", 10**6, 10**8, 1_700_000_000_000, 16, 0)
    yield sdriq + struct.pack("<I", zlib.crc32(sdriq)) + SAMPLES
    archive = io.BytesIO()
    with tarfile.open(fileobj=archive, mode="w", format=tarfile.USTAR_FORMAT) as tar:
        for name, body in (("meta", json.dumps(META).encode()), ("data", RANDOM.randbytes(512))):
            member = tarfile.TarInfo(f"a/a.sigmf-{name}")
            member.size = len(body)
            tar.addfile(member, io.BytesIO(body))
    yield archive.getvalue()[:3072]
    yield SAMPLES


def texts(*each: str) -> list[bytes]:
    return [text.encode() for text in each]


def seeds(target: str) -> list[bytes]:
    host = Path(__file__).parent.parent / "host"
    stored = host / "tests/release/stored/calibration-1.json"
    more = {"core:dataset": "a.sigmf-data", "core:offset": 1, "core:trailing_bytes": 2}
    return {
        "sweeps": list(sweeps()),
        "sweep-scans": list(sweeps()),
        "containers": list(containers()),
        "sigmf": texts(
            json.dumps(META), json.dumps(META).replace("{", json.dumps(more)[:-1] + ",", 2)
        ),
        "words": texts(
            "g001_433.92M_250k.cu8",
            "gqrx_20240501_120000_100000000_2400000_fc.raw",
            "SDRSharp_20240501_120000Z_100000kHz_IQ.wav",
            "88M:108.5MHz",
            "-1.5e3 ms",
            "ri16_be",
            "6dB",
        ),
        "channels": texts(
            "name,low_mhz,high_mhz\nA,470,471\n#1,471,472.5\nTotal,,\n",
            'Plan\nName;Centre (kHz);Width\n"B\nC";1.470.100,5;200 kHz\n',
            "Location,Name,Frequency,Duplex,Offset,Mode\n0,A,475.5,+,0.6,NFM\n",
            "470.1\n470.3\n",
        ),
        "bands": [path.read_bytes() for path in sorted(host.glob("bands/*.toml"))],
        "calibration": [stored.read_bytes()],
        # Framed pieces: the replies to two OPENs and to a read; then an OPEN and a request.
        "serial": [
            bytes.fromhex("058180 058100 058101 0d810201020304"),
            bytes.fromhex("054100 0b0101000000"),
        ],
    }[target]


if __name__ == "__main__":
    for number, seed in enumerate(seeds(sys.argv[1])):
        (Path(sys.argv[2]) / f"seed-{number}").write_bytes(seed)

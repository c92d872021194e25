"""The files that `holescan generate` writes, read by the tools that they are for."""

import re
import subprocess
from fnmatch import fnmatchcase
from xml.etree import ElementTree

import program
import pytest

MANUAL = (program.ROOT / "docs" / "core.md").read_text()


def listing(language):
    """The manual's one code block in this language."""
    (text,) = re.findall(rf"```{language}\n(.*?)```", MANUAL, re.DOTALL)
    return text


def lint(folder, *arguments):
    """What Verilator has to say."""
    command = ["verilator", "--lint-only", "-Wall", *arguments]
    ran = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    assert ran.stderr or ran.returncode == 0
    return ran.stderr


def test_a_c_compiler_finds_the_header_equal_to_the_svd_file(tmp_path):
    program.run("generate", "--points", "64", "--out", tmp_path)
    claims = ["HOLESCAN_STATUS == 0x50", "HOLESCAN_STATUS_STOP_MASK == 0xe"]
    for register in ElementTree.parse(tmp_path / "holescan.svd").iter("register"):
        name = "HOLESCAN_" + register.findtext("name").removesuffix("[%s]")
        offset = register.findtext("addressOffset")
        if words := register.findtext("dim"):
            claims += [f"{name}(1 + 1) == {offset} + 8", f"{name}_WORDS == {words}"]
        else:
            claims.append(f"{name} == {offset}")
        for field in register.iter("field"):
            low, width = int(field.findtext("bitOffset")), int(field.findtext("bitWidth"))
            prefix = f"{name}_{field.findtext('name')}"
            claims += [f"{prefix}_POS == {low}", f"{prefix}_MASK == {(2**width - 1) << low}u"]
    assert len(claims) > 100
    lines = ['#include "holescan.h"', *(f'_Static_assert({claim}, "");' for claim in claims)]
    (tmp_path / "check.c").write_text("\n".join(lines) + "\n")
    flags = ["-std=c11", "-pedantic", "-Wall", "-Werror", "-fsyntax-only"]
    subprocess.run(["cc", *flags, "check.c"], cwd=tmp_path, check=True)


def test_several_cores_fit_in_one_design(tmp_path):
    for link in ("uart", "axi-lite", "pcie"):
        program.run("generate", "--link", link, "--points", "64", "--out", tmp_path)
    program.run("generate", "--module", "second", "--points", "128", "--out", tmp_path)
    sources = sorted(tmp_path.glob("*.v"))
    assert len(sources) == 4
    subprocess.run(["iverilog", "-g2005", "-t", "null", *sources], check=True)


@pytest.mark.parametrize(
    "options",
    [
        "--link pcie --points 128 --family ecp5 --zoom --moments",
        "--link uart --points 128 --family ice40 --clocks-per-sample 40 --sample-bits 16",
    ],
)
def test_verilator_has_no_warning_and_generated_logic_needs_no_waiver(options, tmp_path):
    program.run("generate", *options.split(), "--module", "mine", "--out", tmp_path)
    cells = program.ROOT / "testbench" / "src" / "board" / "ecp5_cells.v"
    (tmp_path / "cells.vlt").write_text('`verilator_config\nlint_off -file "*/ecp5_cells.v"\n')
    assert lint(tmp_path, "cells.vlt", "mine.v", "-v", cells) == ""
    modules = (tmp_path / "mine.v").read_text().split("\nmodule ")
    waived = [module for module in modules if "lint_off WIDTH" in module]
    assert [module.split("(")[0] for module in waived if "// Update code\n" in module] == []


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    """A folder with the manual's top level, and a small core for it."""
    folder = tmp_path_factory.mktemp("example")
    sizes = ["--points", "64", "--capture", "4"]
    program.run("generate", "--link", "axi-lite", *sizes, "--out", folder)
    (folder / "receiver.v").write_text(listing("verilog"))
    return folder


def test_the_example_is_clean_and_the_waivers_end_with_the_core(example):
    careless = listing("verilog").replace("endmodule", "wire [1:0] cut = adc_i;\nendmodule")
    (example / "careless").mkdir()
    (example / "careless" / "receiver.v").write_text(
        '`include "holescan_axi_lite.v"\n' + careless,
    )
    warnings = re.findall(r"^%Warning.*", lint(example, "careless/receiver.v"), re.MULTILINE)
    assert len(warnings) == 2, warnings
    assert "WIDTH" in warnings[0] and "adc_i" in warnings[0]
    assert "UNUSED" in warnings[1] and "cut" in warnings[1]


def test_the_example_captures_its_converters_samples(example):
    sources = [program.ROOT / "tests" / "receiver_bench.v", "receiver.v", "holescan_axi_lite.v"]
    subprocess.run(["iverilog", "-g2005", *sources], cwd=example, check=True)
    printed = subprocess.check_output(["vvp", "-n", "a.out"], cwd=example, text=True)
    identity, rate_hz, *captured = (int(word, 16) for word in printed.split())
    assert (identity, rate_hz) == (int.from_bytes(b"HOLE", "big"), 62_500_000)
    first = captured[0] & 0xFFF
    assert first > 0
    assert captured == [(0xFFF - i) << 16 | i for i in range(first, first + 4)]


def test_the_examples_constraints_name_its_clocks_and_synchronisers(example):
    xdc, top = listing("tcl"), listing("verilog")
    clocks = re.findall(r"-name (\w+) -period (\d+) \[get_ports \1\]", xdc)
    periods_ns = {name: int(period) for name, period in clocks}
    assert set(periods_ns) == set(re.findall(r"\.(?:clock|s_axi_aclk)\((\w+)\)", top))
    rates = re.findall(r'PORT "(\w+)" ([\d.]+) MHZ', listing("lpf"))
    assert {name: 1000 / float(mhz) for name, mhz in rates} == periods_ns
    limits = re.findall(r"-from \[get_clocks (\w+)\] -to \[get_clocks (\w+)\] (\d+)", xdc)
    shortest = str(min(periods_ns.values()))
    assert set(limits) == {(a, b, shortest) for a in periods_ns for b in periods_ns if a != b}

    text = top + (example / "holescan_axi_lite.v").read_text()
    bodies = dict(re.findall(r"^module ([\w$]+)(.*?)^endmodule", text, re.DOTALL | re.MULTILINE))

    def paths(module, path):
        yield path
        for kind, name in re.findall(
            r"^ +(holescan\S+) ([\w$]+) ?\(", bodies[module], re.MULTILINE
        ):
            yield from paths(kind, f"{path}{name}/")

    (pattern,) = re.findall(r"NAME =~ (\S+)}", xdc)
    assert {path for path in paths("receiver", "") if fnmatchcase(f"{path}q_reg", pattern)} == {
        f"sensor/crossing/{way}_sync/stages${k}/" for way in ("ask", "answer") for k in (0, 1)
    }

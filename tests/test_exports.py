"""The files that `holescan generate` writes, read by the tools that they are for."""

import subprocess
from xml.etree import ElementTree

import program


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

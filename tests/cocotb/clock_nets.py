"""Makes rust-hdl's Verilog several times quicker in Icarus.

rust-hdl hands a clock to each inner module from within the block that holds all of a module's
logic, so every edge runs all the logic again. testbench/tests/rtl/bench.rs has the same cure.
"""

import re

HANDED_ON = re.compile(r"^ {8}(\S+clock) = (\w+);$", re.MULTILINE)


def with_clock_nets(verilog: str) -> str:
    """The same design, with each clock that is handed on as a wire."""
    modules = verilog.split("endmodule")
    for at, module in enumerate(modules):
        for inner, outer in HANDED_ON.findall(module):
            module = module.replace(f" reg  {inner};", f" wire {inner} = {outer};")
        modules[at] = HANDED_ON.sub("", module)
    return "endmodule".join(modules)

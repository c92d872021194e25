// The C interface to one Verilated model. The build defines PORTS as PORT(a) PORT(b) ...

#include "Vtop.h"
#include "verilated.h"

#define EXPORT extern "C" __attribute__((visibility("default")))

#if VM_TRACE
#include "verilated_vcd_c.h"

// Keeps the waveform's text for the caller: Verilator's own file writer aborts on a full disk.
struct Text : VerilatedVcdFile {
    std::string bytes;
    bool open(const std::string&) override { return true; }
    void close() override {}
    ssize_t write(const char* start, ssize_t length) override {
        bytes.append(start, length);
        return length;
    }
};
#endif

struct Instance {
    VerilatedContext context;
    std::unique_ptr<Vtop> top;
#if VM_TRACE
    Text text;
    VerilatedVcdC vcd{&text};
#endif
};

// Gives the address and the size in bytes of each port.
EXPORT Instance* sim_new(void** addresses, size_t* sizes) {
    Instance* sim = new Instance;
    sim->context.threads(1);
    sim->context.traceEverOn(VM_TRACE);
    sim->top.reset(new Vtop(&sim->context));
#define PORT(name) *addresses++ = &sim->top->name; *sizes++ = sizeof sim->top->name;
    PORTS
    return sim;
}

EXPORT void sim_eval(Instance* sim) { sim->top->eval(); }

// Gives the VCD text for one instant, valid until the next call. The first has the header too.
EXPORT const char* sim_dump(Instance* sim, uint64_t time, size_t* length) {
#if VM_TRACE
    sim->text.bytes.clear();
    if (!sim->vcd.isOpen()) {
        sim->top->trace(&sim->vcd, 99);
        sim->vcd.open("waveform");
    }
    sim->vcd.dump(time);
    sim->vcd.flush();
    *length = sim->text.bytes.size();
    return sim->text.bytes.data();
#else
    *length = 0;
    return "";
#endif
}

EXPORT void sim_delete(Instance* sim) {
    Verilated::threadContextp(&sim->context);
    delete sim;
}

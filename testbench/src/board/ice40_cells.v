// Models that take the place of some of yosys's for the iCE40.

// The I/O cell as a registered input or output. Verilator cannot compile yosys's model.
module SB_IO (
    inout PACKAGE_PIN, input CLOCK_ENABLE, INPUT_CLK, OUTPUT_CLK, D_OUT_0, output reg D_IN_0 = 0);
    parameter [5:0] PIN_TYPE = 0;
    generate
        if (PIN_TYPE == 6'b000000) begin
            always @(posedge INPUT_CLK) if (CLOCK_ENABLE) D_IN_0 <= PACKAGE_PIN;
        end else if (PIN_TYPE == 6'b010101) begin
            reg level = 0;
            always @(posedge OUTPUT_CLK) if (CLOCK_ENABLE) level <= D_OUT_0;
            assign PACKAGE_PIN = level;
        end
    endgenerate
endmodule

// One look-up simulates several times faster than a tree of multiplexers.
module SB_LUT4 (input I0, I1, I2, I3, output O);
    parameter [15:0] LUT_INIT = 0;
    assign O = LUT_INIT[{I3, I2, I1, I0}];
endmodule

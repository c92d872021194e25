// Models of the ECP5 cells that yosys ships only as empty shells, in the modes that holescan uses.
// They are written from the way yosys maps onto the cells, and have not been compared with silicon.

// Block RAM, with rising clocks and synchronous reset. Reading a word in the clock in which the
// other port writes it is undefined in hardware, so here it gives a wrong word.
module DP16KD (
    input CLKA, CEA, OCEA, WEA, RSTA, CSA0, CSA1, CSA2, CLKB, CEB, OCEB, WEB, RSTB, CSB0, CSB1, CSB2,
    ADA0, ADA1, ADA2, ADA3, ADA4, ADA5, ADA6, ADA7, ADA8, ADA9, ADA10, ADA11, ADA12, ADA13, ADB0,
    ADB1, ADB2, ADB3, ADB4, ADB5, ADB6, ADB7, ADB8, ADB9, ADB10, ADB11, ADB12, ADB13, DIA0, DIA1,
    DIA2, DIA3, DIA4, DIA5, DIA6, DIA7, DIA8, DIA9, DIA10, DIA11, DIA12, DIA13, DIA14, DIA15, DIA16,
    DIA17, DIB0, DIB1, DIB2, DIB3, DIB4, DIB5, DIB6, DIB7, DIB8, DIB9, DIB10, DIB11, DIB12, DIB13,
    DIB14, DIB15, DIB16, DIB17,
    output
    DOA0, DOA1, DOA2, DOA3, DOA4, DOA5, DOA6, DOA7, DOA8, DOA9, DOA10, DOA11, DOA12, DOA13, DOA14,
    DOA15, DOA16, DOA17, DOB0, DOB1, DOB2, DOB3, DOB4, DOB5, DOB6, DOB7, DOB8, DOB9, DOB10, DOB11,
    DOB12, DOB13, DOB14, DOB15, DOB16, DOB17);
    parameter DATA_WIDTH_A = 18, DATA_WIDTH_B = 18, REGMODE_A = "NOREG", REGMODE_B = "NOREG";
    parameter WRITEMODE_A = "NORMAL", WRITEMODE_B = "NORMAL";
    parameter RESETMODE = "SYNC", ASYNC_RESET_RELEASE = "SYNC", GSR = "ENABLED";
    parameter CSDECODE_A = "0b000", CSDECODE_B = "0b000", CLKAMUX = "CLKA", CLKBMUX = "CLKB";
    parameter [319:0]
        INITVAL_00 = 0, INITVAL_01 = 0, INITVAL_02 = 0, INITVAL_03 = 0, INITVAL_04 = 0,
        INITVAL_05 = 0, INITVAL_06 = 0, INITVAL_07 = 0, INITVAL_08 = 0, INITVAL_09 = 0,
        INITVAL_0A = 0, INITVAL_0B = 0, INITVAL_0C = 0, INITVAL_0D = 0, INITVAL_0E = 0,
        INITVAL_0F = 0, INITVAL_10 = 0, INITVAL_11 = 0, INITVAL_12 = 0, INITVAL_13 = 0,
        INITVAL_14 = 0, INITVAL_15 = 0, INITVAL_16 = 0, INITVAL_17 = 0, INITVAL_18 = 0,
        INITVAL_19 = 0, INITVAL_1A = 0, INITVAL_1B = 0, INITVAL_1C = 0, INITVAL_1D = 0,
        INITVAL_1E = 0, INITVAL_1F = 0, INITVAL_20 = 0, INITVAL_21 = 0, INITVAL_22 = 0,
        INITVAL_23 = 0, INITVAL_24 = 0, INITVAL_25 = 0, INITVAL_26 = 0, INITVAL_27 = 0,
        INITVAL_28 = 0, INITVAL_29 = 0, INITVAL_2A = 0, INITVAL_2B = 0, INITVAL_2C = 0,
        INITVAL_2D = 0, INITVAL_2E = 0, INITVAL_2F = 0, INITVAL_30 = 0, INITVAL_31 = 0,
        INITVAL_32 = 0, INITVAL_33 = 0, INITVAL_34 = 0, INITVAL_35 = 0, INITVAL_36 = 0,
        INITVAL_37 = 0, INITVAL_38 = 0, INITVAL_39 = 0, INITVAL_3A = 0, INITVAL_3B = 0,
        INITVAL_3C = 0, INITVAL_3D = 0, INITVAL_3E = 0, INITVAL_3F = 0;
    localparam [20479:0] INIT = {
        INITVAL_3F, INITVAL_3E, INITVAL_3D, INITVAL_3C, INITVAL_3B, INITVAL_3A, INITVAL_39,
        INITVAL_38, INITVAL_37, INITVAL_36, INITVAL_35, INITVAL_34, INITVAL_33, INITVAL_32,
        INITVAL_31, INITVAL_30, INITVAL_2F, INITVAL_2E, INITVAL_2D, INITVAL_2C, INITVAL_2B,
        INITVAL_2A, INITVAL_29, INITVAL_28, INITVAL_27, INITVAL_26, INITVAL_25, INITVAL_24,
        INITVAL_23, INITVAL_22, INITVAL_21, INITVAL_20, INITVAL_1F, INITVAL_1E, INITVAL_1D,
        INITVAL_1C, INITVAL_1B, INITVAL_1A, INITVAL_19, INITVAL_18, INITVAL_17, INITVAL_16,
        INITVAL_15, INITVAL_14, INITVAL_13, INITVAL_12, INITVAL_11, INITVAL_10, INITVAL_0F,
        INITVAL_0E, INITVAL_0D, INITVAL_0C, INITVAL_0B, INITVAL_0A, INITVAL_09, INITVAL_08,
        INITVAL_07, INITVAL_06, INITVAL_05, INITVAL_04, INITVAL_03, INITVAL_02, INITVAL_01,
        INITVAL_00};

    wire [13:0] address_a = {
        ADA13, ADA12, ADA11, ADA10, ADA9, ADA8, ADA7, ADA6, ADA5, ADA4, ADA3, ADA2, ADA1, ADA0};
    wire [13:0] address_b = {
        ADB13, ADB12, ADB11, ADB10, ADB9, ADB8, ADB7, ADB6, ADB5, ADB4, ADB3, ADB2, ADB1, ADB0};
    wire [17:0] in_a = {
        DIA17, DIA16, DIA15, DIA14, DIA13, DIA12, DIA11, DIA10, DIA9, DIA8, DIA7, DIA6, DIA5, DIA4,
        DIA3, DIA2, DIA1, DIA0};
    wire [17:0] in_b = {
        DIB17, DIB16, DIB15, DIB14, DIB13, DIB12, DIB11, DIB10, DIB9, DIB8, DIB7, DIB6, DIB5, DIB4,
        DIB3, DIB2, DIB1, DIB0};

    // Ports narrower than nine bits do not reach the ninth bit of a byte.
    reg [8:0] bytes [0:2047];
    integer k;
    reg [20479:0] init;  // Icarus would rebuild the constant for every slice.
    initial begin
        init = INIT;
        for (k = 0; k < 2048; k = k + 1) bytes[k] = init[k / 2 * 20 + k % 2 * 9 +: 9];
    end

    function [35:0] word(input integer width, input [13:0] address);
        case (width)
            36: word = {bytes[{address[13:5], 2'd3}], bytes[{address[13:5], 2'd2}],
                        bytes[{address[13:5], 2'd1}], bytes[{address[13:5], 2'd0}]};
            18: word = {bytes[{address[13:4], 1'd1}], bytes[{address[13:4], 1'd0}]};
            9: word = bytes[address[13:3]];
            default: word = (bytes[address[13:3]] >> (address[2:0] & -width)) & ((1 << width) - 1);
        endcase
    endfunction

    // A wide port's lowest address lines enable its bytes.
    task store(input integer width, input [13:0] address, input [35:0] data);
        reg [8:0] mask;
        case (width)
            36: begin
                if (address[0]) bytes[{address[13:5], 2'd0}] <= data[8:0];
                if (address[1]) bytes[{address[13:5], 2'd1}] <= data[17:9];
                if (address[2]) bytes[{address[13:5], 2'd2}] <= data[26:18];
                if (address[3]) bytes[{address[13:5], 2'd3}] <= data[35:27];
            end
            18: begin
                if (address[0]) bytes[{address[13:4], 1'd0}] <= data[8:0];
                if (address[1]) bytes[{address[13:4], 1'd1}] <= data[17:9];
            end
            9: bytes[address[13:3]] <= data[8:0];
            default: begin
                mask = ((1 << width) - 1) << (address[2:0] & -width);
                bytes[address[13:3]] <= bytes[address[13:3]] & ~mask
                    | (data[8:0] << (address[2:0] & -width)) & mask;
            end
        endcase
    endtask

    localparam WIDEST = DATA_WIDTH_A > DATA_WIDTH_B ? DATA_WIDTH_A : DATA_WIDTH_B;
    wire same_word = (address_a ^ address_b) >> $clog2(WIDEST - WIDEST / 9) == 0;
    wire writing_a = CEA && WEA && (DATA_WIDTH_A < 18 || address_a[1:0] != 0);
    wire writing_b = CEB && WEB && (DATA_WIDTH_B < 18 || address_b[1:0] != 0);
    reg [35:0] read_a = 0, read_b = 0, held_a = 0, held_b = 0;

    always @(posedge CLKA) begin
        if (CEA && WEA) store(DATA_WIDTH_A, address_a, {in_b, in_a});
        if (CEA && WEA && WRITEMODE_A == "WRITETHROUGH") read_a <= in_a;
        else if (CEA && (!WEA || WRITEMODE_A == "READBEFOREWRITE"))
            read_a <= word(DATA_WIDTH_A, address_a) ^ {36{writing_b && same_word}};
        if (OCEA) held_a <= read_a;
        if (RSTA) {read_a, held_a} <= 0;
    end

    always @(posedge CLKB) begin
        if (CEB && WEB) store(DATA_WIDTH_B, address_b, in_b);
        if (CEB && WEB && WRITEMODE_B == "WRITETHROUGH") read_b <= in_b;
        else if (CEB && (!WEB || WRITEMODE_B == "READBEFOREWRITE"))
            read_b <= word(DATA_WIDTH_B, address_b) ^ {36{writing_a && same_word}};
        if (OCEB) held_b <= read_b;
        if (RSTB) {read_b, held_b} <= 0;
    end

    // At 36 bits port B reads, and borrows port A's outputs for its lower half.
    wire [35:0] out_b = REGMODE_B == "OUTREG" ? held_b : read_b;
    wire [35:0] out_a = DATA_WIDTH_B == 36 ? (REGMODE_A == "OUTREG" ? held_b : read_b)
                                           : (REGMODE_A == "OUTREG" ? held_a : read_a);
    assign {
        DOA17, DOA16, DOA15, DOA14, DOA13, DOA12, DOA11, DOA10, DOA9, DOA8, DOA7, DOA6, DOA5, DOA4,
        DOA3, DOA2, DOA1, DOA0} = out_a[17:0];
    assign {
        DOB17, DOB16, DOB15, DOB14, DOB13, DOB12, DOB11, DOB10, DOB9, DOB8, DOB7, DOB6, DOB5, DOB4,
        DOB3, DOB2, DOB1, DOB0} = DATA_WIDTH_B == 36 ? out_b[35:18] : out_b[17:0];
endmodule

// Multiplier. Each of its registers is absent, or on CLK0 with CE0 and a synchronous RST0.
module MULT18X18D (
    input CLK0, CLK1, CLK2, CLK3, CE0, CE1, CE2, CE3, RST0, RST1, RST2, RST3,
    SIGNEDA, SIGNEDB, SOURCEA, SOURCEB,
    A0, A1, A2, A3, A4, A5, A6, A7, A8, A9, A10, A11, A12, A13, A14, A15, A16, A17, B0, B1, B2, B3,
    B4, B5, B6, B7, B8, B9, B10, B11, B12, B13, B14, B15, B16, B17, C0, C1, C2, C3, C4, C5, C6, C7,
    C8, C9, C10, C11, C12, C13, C14, C15, C16, C17,
    output
    P0, P1, P2, P3, P4, P5, P6, P7, P8, P9, P10, P11, P12, P13, P14, P15, P16, P17, P18, P19, P20,
    P21, P22, P23, P24, P25, P26, P27, P28, P29, P30, P31, P32, P33, P34, P35);
    parameter REG_INPUTA_CLK = "NONE", REG_INPUTA_CE = "CE0", REG_INPUTA_RST = "RST0";
    parameter REG_INPUTB_CLK = "NONE", REG_INPUTB_CE = "CE0", REG_INPUTB_RST = "RST0";
    parameter REG_PIPELINE_CLK = "NONE", REG_PIPELINE_CE = "CE0", REG_PIPELINE_RST = "RST0";
    parameter REG_OUTPUT_CLK = "NONE", REG_OUTPUT_CE = "CE0", REG_OUTPUT_RST = "RST0";
    parameter GSR = "ENABLED", RESETMODE = "SYNC";

    wire [17:0] in_a = {
        A17, A16, A15, A14, A13, A12, A11, A10, A9, A8, A7, A6, A5, A4, A3, A2, A1, A0};
    wire [17:0] in_b = {
        B17, B16, B15, B14, B13, B12, B11, B10, B9, B8, B7, B6, B5, B4, B3, B2, B1, B0};
    reg [17:0] held_a = 0, held_b = 0;
    reg [35:0] piped = 0, held = 0;
    wire [17:0] a = REG_INPUTA_CLK == "CLK0" ? held_a : in_a;
    wire [17:0] b = REG_INPUTB_CLK == "CLK0" ? held_b : in_b;
    wire [35:0] product = {{18{SIGNEDA & a[17]}}, a} * {{18{SIGNEDB & b[17]}}, b};
    wire [35:0] result = REG_PIPELINE_CLK == "CLK0" ? piped : product;
    always @(posedge CLK0)
        if (RST0) {held_a, held_b, piped, held} <= 0;
        else if (CE0) {held_a, held_b, piped, held} <= {in_a, in_b, product, result};
    assign {
        P35, P34, P33, P32, P31, P30, P29, P28, P27, P26, P25, P24, P23, P22, P21, P20, P19, P18,
        P17, P16, P15, P14, P13, P12, P11, P10, P9, P8, P7, P6, P5, P4, P3, P2, P1, P0} = REG_OUTPUT_CLK == "CLK0" ? held : result;
endmodule

module IFS1P3DX (input D, SP, SCLK, CD, output reg Q = 0);
    always @(posedge SCLK) if (SP) Q <= D;
endmodule

module OFS1P3DX (input D, SP, SCLK, CD, output reg Q = 0);
    always @(posedge SCLK) if (SP) Q <= D;
endmodule

module IDDRX1F (input D, SCLK, RST, output reg Q0 = 0, output reg Q1 = 0);
    parameter GSR = "ENABLED";
    reg rising = 0, falling = 0;
    always @(negedge SCLK) falling <= D;
    always @(posedge SCLK) {rising, Q0, Q1} <= {D, rising, falling};
endmodule

module ODDRX1F (input D0, D1, SCLK, RST, output Q);
    parameter GSR = "ENABLED";
    reg first = 0, second = 0;
    always @(posedge SCLK) {first, second} <= {D0, D1};
    assign Q = SCLK ? first : second;
endmodule

// yosys has a model of this, but one look-up simulates several times faster than its multiplexers.
module LUT4 (input A, B, C, D, output Z);
    parameter [15:0] INIT = 0;
    assign Z = INIT[{D, C, B, A}];
endmodule

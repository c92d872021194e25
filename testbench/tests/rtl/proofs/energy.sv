// The energy accumulator never wraps: it gives the true sum, or its largest value and a flag.
module proof(input clock, input [47:0] energy, input [39:0] sum);
    wire [47:0] total;
    wire saturated;
    top dut(.clock(clock), .energy(energy), .sum(sum), .total(total), .saturated(saturated));

    reg [63:0] exact = 0;
    always @(posedge clock) exact <= {16'b0, energy} + {24'b0, sum};

    always @* begin
        assert (saturated == (exact > 48'hffff_ffff_ffff));
        assert (total == (saturated ? 48'hffff_ffff_ffff : exact));
    end
endmodule

// The excess accumulator never wraps: it gives the true sum, or the nearer end of its range.
module proof(input clock, input signed [31:0] excess, input signed [31:0] step);
    wire signed [31:0] total;
    top dut(.clock(clock), .excess(excess), .step(step), .total(total));

    localparam signed [32:0] HIGHEST = 33'sd2147483647, LOWEST = -33'sd2147483648;
    reg signed [32:0] early = 0, exact = 0;
    always @(posedge clock) begin
        early <= excess + step;
        exact <= early;
    end

    always @* assert (total == (exact > HIGHEST ? HIGHEST : exact < LOWEST ? LOWEST : exact));
endmodule

// Every bus request is answered after BUS_LATENCY clocks, whatever the sensor is doing, and
// there is no answer without a request.
module proof(input clock, input request, input write, input [16:0] address, input [31:0] data,
             input sample_valid, input [15:0] i, input [15:0] q, input [3:0] straps);
    wire done;
    top dut(.clock(clock), .bus$request(request), .bus$write(write), .bus$address(address),
            .bus$write_data(data), .bus$done(done), .sample_valid(sample_valid), .sample_i(i),
            .sample_q(q), .sample_rate_hz(data), .over_range(straps[0]), .real_input(straps[1]),
            .paced(straps[2]), .input_ended(straps[3]));

    reg [`BUS_LATENCY - 1:0] asked = 0;
    always @(posedge clock) asked <= {asked, request};

    always @* assert (done == asked[`BUS_LATENCY - 1]);
endmodule

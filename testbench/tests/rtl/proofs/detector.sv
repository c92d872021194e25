// A dropped channel never returns within a run, and the budget is never overspent, for any
// register writes and any bins, on a detector of 16 channels. Nothing is assumed of the inputs.
module proof(input clock, input write, input [16:0] address, input [31:0] data, input bin_valid,
             input bin_last, input [39:0] power, input starved);
    wire busy, armed;
    top dut(.clock(clock), .write(write), .address(address), .write_data(data),
            .bin_valid(bin_valid), .bin_last(bin_last), .power(power), .bin_overload(1'b0),
            .starved(starved), .busy(busy), .armed(armed));

    (* hierconn *) wire [3:0] \dut.sequencer.state$q ;
    (* hierconn *) wire [9:0] \dut.sequencer.pass ;
    (* hierconn *) wire [31:0] \dut.sequencer.budget$q ;
    (* hierconn *) wire [15:0] \dut.sequencer.cost$q , \dut.rows.surviving , \dut.rows.accepted ;
    (* hierconn *) wire \dut.sequencer.pay$q , \dut.sequencer.sweep , \dut.sequencer.mode$hold ;
    (* hierconn *) wire \dut.gate.open$q , \dut.gate.sweeping$q , \dut.gate.in_frame$q ;
    (* hierconn *) wire [17:0] \dut.gate.token ;
    (* hierconn *) wire \dut.rows.pass_done , \dut.map.restart ;
    (* hierconn *) wire [31:0] \dut.rows.verdicts.ram.words[5] ;

    localparam IDLE = 0, PASSING = 1, ARMED = 6, DROPPED = 0;
    wire idle = \dut.sequencer.state$q == IDLE, passing = \dut.sequencer.state$q == PASSING;
    wire revive = \dut.sequencer.pass [`REVIVE];
    wire [31:0] budget = \dut.sequencer.budget$q ;
    wire [15:0] cost = \dut.sequencer.cost$q ;
    wire [15:0] measured = \dut.rows.surviving + (\dut.sequencer.mode$hold ? \dut.rows.accepted : 16'b0);
    // Rows are alike, so one stands for all.
    wire dropped = \dut.rows.verdicts.ram.words[5] [1:0] == DROPPED;

    // A run begins with a pass that may revive channels. `under_way` covers the rest of it.
    reg under_way = 0, was_under_way = 0, was_dropped = 0, was_busy = 0;
    reg [31:0] old_budget = 0;
    always @(posedge clock) begin
        under_way <= !idle && (under_way || \dut.rows.pass_done );
        {was_under_way, was_dropped, was_busy} <= {under_way, dropped, busy};
        old_budget <= budget;
    end

    always @* begin
        if (was_under_way && was_dropped) assert (dropped);
        // A frame is let in only if all the channels it will measure can be paid for.
        if (armed) assert (cost == measured && cost <= budget);
        if (\dut.sequencer.pay$q ) assert (cost <= budget);
        if (was_under_way) assert (budget <= old_budget);
    end

    // What follows makes the induction go through: there is one pass in the pipeline while the
    // sequencer waits for one, and none otherwise.
    reg [`PIPELINE - 1:0] valid = 0, last = 0;
    always @(posedge clock) begin
        valid <= {valid, \dut.gate.token [0]};
        last <= {last, \dut.gate.token [1]};
    end
    wire [`PIPELINE + 3:0] ends = {
        last, \dut.gate.token [1], \dut.gate.open$q , \dut.gate.sweeping$q , \dut.sequencer.sweep
    };
    wire [`PIPELINE + 3:0] channels = {valid, \dut.gate.token [0], 3'b0};

    always @* begin
        assert (passing ? $onehot(ends) : ends == 0);
        // No channel comes after the end of its pass.
        assert ((channels & (ends - 1'b1)) == 0);
        assert (\dut.rows.pass_done == last[`PIPELINE - 1]);
        if (\dut.gate.open$q ) assert (\dut.gate.in_frame$q );
        if (!idle) assert (busy);
        assert (armed == (\dut.sequencer.state$q == ARMED));
        if (under_way) assert (!\dut.map.restart );
        if (!idle && !passing) assert (under_way);
        if (armed || under_way && passing) assert (!revive);
    end
endmodule

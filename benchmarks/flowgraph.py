"""The peer in throughput.py: a GNU Radio spectrum of a cs8 file. Prints the seconds that it ran."""

import sys
import time

from gnuradio import blocks, fft, gr

POINTS = 1024
FRAMES_PER_SPECTRUM = 1000


def main() -> None:
    graph = gr.top_block()
    graph.connect(
        blocks.file_source(2 * gr.sizeof_char, sys.argv[1], False),
        blocks.interleaved_char_to_complex(True),
        blocks.stream_to_vector(gr.sizeof_gr_complex, POINTS),
        fft.fft_vcc(POINTS, True, fft.window.blackmanharris(POINTS), False),
        blocks.complex_to_mag_squared(POINTS),
        blocks.integrate_ff(FRAMES_PER_SPECTRUM, POINTS),
        blocks.null_sink(gr.sizeof_float * POINTS),
    )
    start = time.perf_counter()
    graph.run()
    print(time.perf_counter() - start)


if __name__ == "__main__":
    main()

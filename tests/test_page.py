"""The live page, in Chromium."""

import json
import signal
import time

import air
import numpy as np
import pytest
from browser import PATIENCE_S, Browser

HOSTILE = "<img src=x onerror=document.title='owned'>"
PLAN = ["--range", "599.85M:600.15M", "--channel-width", "25k"]

# The rows of the waterfall that have been painted, down its middle.
ROWS = """(() => {
    const canvas = document.getElementById("waterfall");
    const { data } = canvas.getContext("2d").getImageData(canvas.width / 2, 0, 1, canvas.height);
    return data.filter((alpha, at) => at % 4 === 3 && alpha === 255).length;
})()"""

# The pixels of the spectrum that have the colour of a hole.
GREEN = """(() => {
    const canvas = document.getElementById("spectrum");
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    return data.filter((red, at) => at % 4 === 0 && red < 80 && data[at + 1] > 200).length;
})()"""


@pytest.fixture(scope="module")
def chromium(tmp_path_factory):
    browser = Browser(tmp_path_factory.mktemp("chromium"))
    yield browser
    browser.close()


@pytest.fixture
def browser(chromium):
    yield chromium
    chromium.open("about:blank")
    faults, chromium.faults = chromium.faults, []
    chromium.requests.clear()
    assert faults == []


@pytest.fixture
def start():
    scans = []

    def start(*arguments):
        scans.append(air.Scan(*arguments))
        return scans[-1]

    yield start
    for scan in scans:
        scan.process.kill()
        scan.process.wait()


def shows(selector, text):
    """JavaScript for whether an element has this in its text."""
    return f"document.querySelector('{selector}')?.textContent.includes({json.dumps(text)})"


def holes(browser):
    """The channels that are listed, best first."""
    listed_hz = [1e6 * float(text.split()[0]) for text in browser.texts("#holes .frequency")]
    return [int((hz - air.LOW_HZ) // air.WIDTH_HZ) for hz in listed_hz]


def megahertz(channel):
    return f"{air.center_hz(channel) / 1e6} MHz"


def watch(browser, start, *arguments, **screen):
    """Opens the page of a pipe, and waits for its two holes."""
    scan = start(*air.PIPE, "--holes", "2", "--json", *(arguments or PLAN))
    radio = air.Radio(scan)
    browser.open(scan.url, **screen)
    browser.until(shows("#holes-count", "2 of 2"))
    return scan, radio


def download(browser, name):
    browser.click(f'#exports a[href="{name}"]')
    path, deadline = browser.downloads / name, time.monotonic() + PATIENCE_S
    while not (path.exists() and path.stat().st_size > 0):
        assert time.monotonic() < deadline, browser.texts("#export-note")
        time.sleep(0.02)
    contents = path.read_bytes()
    path.unlink()
    return contents


def test_the_waterfall_advances_and_a_lost_hole_is_replaced_within_a_second(browser, start):
    scan, radio = watch(browser, start)
    browser.until(f"{ROWS} > {browser.until(ROWS) + 10}")

    # Each loss must be made good in a second of air. The clock also counts whatever else the
    # machine is doing, so it is given three losses to show the same.
    delays_s, sent_s = [], {}
    while len(delays_s) < 3 and min(delays_s, default=1) >= 1:
        lost, kept = holes(browser)
        sent_s[lost], began = radio.time_s, time.monotonic()
        radio.free.remove(lost)
        browser.until(f"!{shows('#holes', megahertz(lost))} && {shows('#holes-count', '2 of 2')}")
        delays_s.append(time.monotonic() - began)
        named = holes(browser)
        assert kept in named and set(named) <= set(radio.free)
        (new,) = set(named) - {kept}
        assert browser.texts("#log .change")[:2] == ["found", "lost"]
        assert browser.texts("#log .frequency")[:2] == [megahertz(new), megahertz(lost)]
    assert min(delays_s) < 1, delays_s
    assert browser.texts("#holes .rank") == ["1", "2"]
    assert all(url.startswith(scan.url) for url in browser.requests)

    assert scan.interrupt() == 0
    *events, _report = map(json.loads, scan.process.stdout)
    replacements = [event for event in events[2:] if event["event"] == "found"]
    for event, time_s in zip(replacements, sent_s.values(), strict=True):
        assert 0 < event["time_s"] - time_s < 1


def test_names_are_text_and_a_running_watch_can_be_downloaded(browser, start, tmp_path):
    rows = [f"{air.center_hz(at)},25000,{HOSTILE}{at}\n" for at in range(air.CHANNELS)]
    (tmp_path / "list.csv").write_text("frequency,width,name\n" + "".join(rows))
    scan, _ = watch(browser, start, "--channels", tmp_path / "list.csv")
    names = [f"{HOSTILE}{channel}" for channel in holes(browser)]
    assert browser.texts("#holes .name") == names
    assert sorted(browser.texts("#log .name")) == sorted(names)
    browser.press("1")
    browser.until(shows("#cursor-name", names[0]))
    assert browser.value("document.images.length") == 1, "the icon alone"

    assert [
        hole["name"] for hole in json.loads(download(browser, "holescan.json"))["holes"]
    ] == names
    assert download(browser, "holescan.png").startswith(b"\x89PNG")
    assert len(download(browser, "holescan-workbench.csv").splitlines()) == air.CHANNELS
    browser.until(shows("#export-note", "--level-offset"))
    assert scan.process.poll() is None


def test_a_page_without_its_scan_shows_nothing_as_free(browser, start):
    scan, radio = watch(browser, start)

    def is_doubted(status):
        browser.until(f"{shows('#status', status)} && {GREEN} === 0")
        assert browser.value("document.getElementById('alert').checkVisibility()")
        assert browser.texts("#holes .detail") == ["not being watched"] * 2

    def is_live():
        browser.until(f"{shows('#status', 'Live')} && {GREEN} > 0")

    is_live()
    radio.is_stalled = True
    is_doubted("Stalled")
    radio.is_stalled = False
    is_live()
    # A scan that hangs, like a network that has gone, closes no connection.
    scan.process.send_signal(signal.SIGSTOP)
    is_doubted("Scan lost")
    scan.process.send_signal(signal.SIGCONT)
    is_live()
    radio.is_over = True
    is_doubted("Ended")
    assert scan.interrupt() == 0
    is_doubted("Scan lost")


def test_spares_and_kept_frequencies_are_listed(browser, start):
    _, radio = watch(browser, start, *PLAN, "--spacing", "20k", "--keep", "599.8625M")
    browser.until("document.querySelectorAll('#spares li').length === 3")
    assert browser.texts("#kept li") == ["599.8625"]
    offered = browser.texts("#holes .frequency") + [
        f"{it} MHz" for it in browser.texts("#spares li")
    ]
    assert sorted(offered) == [megahertz(channel) for channel in air.FREE]
    spare = next(channel for channel in air.FREE if channel not in holes(browser))
    radio.free.remove(spare)
    browser.until(f"!{shows('#spares', megahertz(spare).split()[0])}")


@pytest.fixture
def finished(start, tmp_path):
    """The scan of a recording with a hostile name and no centre frequency."""
    rng, path = np.random.default_rng(1), tmp_path / f"{HOSTILE}.cs16"
    path.write_bytes(b"".join(air.block(rng, air.FREE) for _ in range(10)))
    return start(path, "--rate", "400k", "--range", "-150k:150k", "--channel-width", "25k")


def test_a_recording_is_explored_by_mouse_and_keyboard(browser, finished):
    browser.open(finished.url)
    browser.until(f"{shows('#status', 'Finished')} && {ROWS} > 100 && {GREEN} > 0")
    assert browser.texts("#source") == [f"{HOSTILE}.cs16"]
    browser.click('#exports a[href$="workbench.csv"]')
    browser.until(shows("#export-note", "--center"))

    for key, span in [("+", "159 kHz"), ("+", "79.5 kHz"), ("-", "159 kHz"), ("0", "318 kHz")]:
        browser.press(key)
        browser.until(shows("#readout", f"span {span}"))
    browser.press("ArrowRight")
    browser.until(f"{shows('#readout', '1.6 kHz')} && {shows('#readout', 'busy')}")
    browser.click("#holes li:nth-child(2) button")
    browser.until(shows("#readout", "free: hole 2"))

    browser.click("#zoom-home")
    at = browser.place("#spectrum")
    browser.mouse("Wheel", at, deltaX=0, deltaY=-347)
    browser.press("Escape")
    browser.until(shows("#readout", "span 159 kHz"))
    browser.mouse("Pressed", at, button="left", clickCount=1)
    browser.mouse("Moved", browser.place("#spectrum", 0.99), button="left")
    browser.mouse("Released", browser.place("#spectrum", 0.99), button="left")
    browser.press("Escape")
    browser.until(f"{shows('#readout', 'span 159 kHz')} && {shows('#readout', '−8')}")


def test_crowded_ranks_move_apart_and_stay_in_sight(browser, finished):
    browser.open(finished.url)
    places = "import('./spread.js').then(({ spread }) => spread([2, 100, 200, 202, 204], 20, 400))"
    assert browser.value(places) == [10, 100, 182, 202, 222]


def test_a_phone_has_it_all_in_its_width_and_can_tap_and_pinch(browser, finished):
    browser.open(finished.url, (360, 740), is_phone=True)
    browser.until(shows("#holes-count", "3 of 3"))
    assert browser.value("document.documentElement.scrollWidth") == 360
    assert browser.value("document.querySelector('#holes li').getBoundingClientRect().bottom") < 740

    fingers = [browser.place("#spectrum", share) for share in (0.5, 0.7, 0.9)]
    browser.touch("Start", fingers[0])
    browser.until(shows("#cursor-level", "dBFS"))
    browser.touch("Start", fingers[0], fingers[1])
    browser.touch("Move", fingers[0], fingers[2])
    browser.touch("End")
    browser.press("Escape")
    browser.until(shows("#readout", "span 159 kHz"))

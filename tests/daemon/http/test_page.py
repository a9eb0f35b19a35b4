"""The page, in Chromium."""

import numpy as np
import parselmouth
import pytest
from playwright.sync_api import expect, sync_playwright

from support import needs
from support.web import ask

expect.set_options(timeout=30_000)

# Keeps each buffer that the page plays, and each word that it lights.
SPY = """
window.played = [];
window.lit = [];
const start = AudioBufferSourceNode.prototype.start;
AudioBufferSourceNode.prototype.start = function (...times) {
  played.push(this.buffer);
  start.apply(this, times);
};
new MutationObserver((changes) => {
  for (const { target } of changes) if (target.className === "lit") lit.push(target.textContent);
}).observe(document, { subtree: true, attributeFilter: ["class"] });
"""


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=needs.program("chromium"))


@pytest.fixture
def blank_page(browser):
    page = browser.new_page()
    page.add_init_script(SPY)
    yield page
    page.close()


@pytest.fixture
def page(server, blank_page):
    """Fails the test if the page has an error, or asks for anything from elsewhere."""
    errors, urls = [], []
    blank_page.on("pageerror", lambda error: errors.append(error))
    blank_page.on("request", lambda request: urls.append(request.url))
    blank_page.goto(server.url)
    expect(blank_page.get_by_role("slider").first).to_be_visible()
    yield blank_page
    assert not errors and all(url.startswith(server.url + "/") for url in urls)


def wait_until(page, condition):
    page.wait_for_function(f"() => {condition}")


def heard(page, action):
    """Return the sound that the page starts to play for an action."""
    n_before = page.evaluate("played.length")
    with page.expect_response("**/page/sound"):
        action()
    wait_until(page, f"played.length > {n_before}")
    samples = page.evaluate("played.at(-1).getChannelData(0).join()").split(",")
    return parselmouth.Sound(np.array(samples, float), 24_000)


def speak(page, text):
    page.get_by_label("Text", exact=True).fill(text)
    return heard(page, page.get_by_role("button", name="Speak").click)


def value(slider):
    return int(slider.get_attribute("aria-valuenow"))


def drag(page, slider, dx, dy):
    box = slider.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + dx, y + dy)
    page.mouse.up()


def test_each_word_is_lit_in_turn(page):
    speak(page, "𝄞 Seven lazy zebras.")
    wait_until(page, "lit.length && !document.querySelector('.lit') && document.querySelector('#playhead').hidden")
    assert page.evaluate("lit")[-3:] == ["Seven", "lazy", "zebras"]


def test_a_dragged_pitch_and_length_are_heard(page):
    before = speak(page, "Mom.")
    pitch = page.get_by_role("slider", name="Pitch of Mom")
    lengths = [page.get_by_role("slider", name=f"Length of Mom, phone {n}") for n in (1, 2)]
    old_hz, old_ms = value(pitch), value(lengths[1])

    longer = heard(page, lambda: drag(page, lengths[1], 100, 0))
    assert value(lengths[1]) > old_ms + 100
    assert 1000 * (longer.duration - before.duration) == pytest.approx(value(lengths[1]) - old_ms, abs=1)

    higher = heard(page, lambda: drag(page, pitch, 0, -50))
    assert value(pitch) == pytest.approx(old_hz * 2 ** (5 / 12), abs=2)
    middle_s = (value(lengths[0]) + value(lengths[1]) / 2) / 1000
    assert higher.to_pitch().get_value_at_time(middle_s) == pytest.approx(value(pitch), rel=0.03)

    page.get_by_role("button", name="Undo").click()
    assert (value(pitch), value(lengths[1])) == (old_hz, old_ms)


def test_it_works_by_keyboard_and_every_control_has_a_name(page):
    press = page.keyboard.press
    press("Tab")
    press("Control+A")
    page.keyboard.type("No way.")
    before = heard(page, lambda: press("Control+Enter"))
    for role, name in [
        ("button", "Speak"),
        ("button", "Stop"),
        ("button", "Undo"),
        ("combobox", "Voice"),
        ("slider", "Pitch of No"),
    ]:
        press("Tab")
        expect(page.get_by_role(role, name=name)).to_be_focused()
    press("ArrowRight")
    pitch = page.get_by_role("slider", name="Pitch of way")
    old_hz = value(pitch)
    heard(page, lambda: press("ArrowUp"))
    assert value(pitch) == pytest.approx(old_hz * 2 ** (1 / 12), abs=1.1)
    press("Tab")
    expect(page.get_by_role("slider", name="Length of No, phone 1, n")).to_be_focused()
    assert heard(page, lambda: press("PageUp")).duration - before.duration == pytest.approx(0.05, abs=0.001)
    press("Escape")
    expect(page.locator("#playhead")).to_be_hidden()


def test_typed_text_stays_text(page):
    text = '<img src=x onerror="document.title=1"> & <b>bold</b>'
    speak(page, text)
    assert page.locator("#words").text_content() == text
    assert page.locator("img, b").count() == 0 and page.title() == "Seamvox"
    page.get_by_label("Text", exact=True).fill("a" * 1001)
    page.get_by_role("button", name="Speak").click()
    expect(page.get_by_role("alert")).to_contain_text("the limit is 1,000")


def test_it_asks_for_the_key(guarded_server, blank_page):
    blank_page.goto(guarded_server.url)
    expect(blank_page.get_by_role("alert")).to_contain_text("needs its API key")
    blank_page.keyboard.type("s3cret")
    assert heard(blank_page, lambda: blank_page.keyboard.press("Enter")).duration > 1


def test_a_page_of_another_server_cannot_drive_it(server, guarded_server, browser):
    page = browser.new_page(bypass_csp=True)
    page.goto(f"{guarded_server.url}/health")
    before_s = ask(server, "/health").json()["rendered_s"]
    send = (
        """url => fetch(url, {method: "POST", mode: "no-cors", body: new Blob(['{"input": "Hi."}'])}).catch(() => 0)"""
    )
    with page.expect_request("**/speech"):
        page.evaluate(send, f"{server.url}/v1/audio/speech")
    assert ask(server, "/health").json()["rendered_s"] == before_s


@pytest.mark.parametrize("phones", [None, [{"p": "zz"}], [{"p": "ə", "ms": 60_000}] * 11, [{"p": "ə"}] * 1201])
def test_the_pages_own_requests_are_checked(server, phones):
    assert ask(server, "/page/sound", {"phones": phones}).status == 400

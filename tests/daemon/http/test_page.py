"""The page, in Chromium."""

import signal

import numpy as np
import parselmouth
import pytest
from playwright.sync_api import expect, sync_playwright

from seamvox.cli import main
from seamvox.voices import DEFAULT
from seamvox_tools.bench.http_server import OwnHttpServer
from support import needs
from support.listening import read_audio
from support.web import ask

expect.set_options(timeout=30_000)

PHONE = {"viewport": {"width": 390, "height": 664}, "has_touch": True, "is_mobile": True}
at_both_widths = pytest.mark.parametrize("device", [{}, PHONE], ids=["desk", "phone"])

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
def device():
    return {}


@pytest.fixture
def blank_page(browser, device):
    context = browser.new_context(**device)
    context.add_init_script(SPY)
    yield context.new_page()
    context.close()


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


def button(page, name):
    return page.get_by_role("button", name=name)


def text_box(page):
    return page.get_by_label("Text", exact=True)


def speak(page, text):
    text_box(page).fill(text)
    return heard(page, button(page, "Speak").click)


def start_speaking(page, text):
    """For when the samples are not wanted, which take long to fetch."""
    page.keyboard.press("Escape")
    n_before = page.evaluate("played.length")
    text_box(page).fill(text)
    button(page, "Speak").click()
    wait_until(page, f"played.length > {n_before}")


def saved(page, what):
    with page.expect_download() as started:
        button(page, f"Save {what}").click()
    return started.value


def pitch_of(page, word):
    return page.get_by_role("slider", name=f"Pitch of {word},").first


def length_of(page, word):
    return page.get_by_role("slider", name=f"Length of {word}, phone 2")


def expect_edited(page, *words):
    """Wait until just these words have an edited handle, and no others."""
    labels = "[...document.querySelectorAll('.edited')].map((handle) => handle.ariaLabel.split(/[ ,]/)[2])"
    page.wait_for_function(f"(words) => {labels}.sort().join() === words.sort().join()", arg=list(words))


def value(slider):
    return int(slider.get_attribute("aria-valuenow"))


def middle(slider):
    slider.scroll_into_view_if_needed()
    box = slider.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def swipe(page, slider, dx, dy):
    """The finger rests before it lifts, so that the chart does not coast on."""
    x, y = middle(slider)
    screen = page.context.new_cdp_session(page)
    for kind, share in [("Start", 0), ("Move", 0.1), ("Move", 0.5), ("Move", 1), ("End", None)]:
        points = [] if share is None else [{"x": x + share * dx, "y": y + share * dy}]
        page.wait_for_timeout(0 if points else 100)
        screen.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})


def drag(page, slider, dx, dy):
    slider.wait_for()
    page.keyboard.press("Escape")  # or the chart might follow the speech away from the pointer
    x, y = middle(slider)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + dx, y + dy, steps=2)
    page.mouse.up()


def test_each_word_is_lit_in_turn(page):
    speak(page, "𝄞 Seven lazy zebras.")
    wait_until(page, "lit.length && !document.querySelector('.lit') && document.querySelector('#playhead').hidden")
    # A busy machine may draw no frame during a short word.
    assert [word for word in page.evaluate("lit") if word not in ("𝄞", "lazy")][-2:] == ["Seven", "zebras"]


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

    button(page, "Reset").click()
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
    for name in ("Undo", "Redo", "Reset", "Save audio", "Save phones"):
        press("Tab")
        expect(button(page, name)).to_be_focused()
    press("Escape")
    expect(page.locator("#playhead")).to_be_hidden()


@at_both_widths
def test_the_saved_audio_is_what_was_heard_and_what_the_saved_phones_say(page, tmp_path):
    page.get_by_label("Voice").select_option("michael")
    start_speaking(page, "Not ../now.")
    drag(page, pitch_of(page, "Not"), 0, -40)
    drag(page, length_of(page, "Not"), 40, 0)
    expect_edited(page, "Not", "Not")
    button(page, "Stop").click()
    sound = heard(page, button(page, "Speak").click)
    audio, phones = saved(page, "audio"), saved(page, "phones")
    assert (audio.suggested_filename, phones.suggested_filename) == ("not-now.wav", "not-now.json")
    samples, rate_hz = read_audio(audio.path().read_bytes())
    assert rate_hz == 24_000 and np.array_equal(samples, np.rint(32768 * sound.values[0]))
    phones.save_as(tmp_path / "a.json")
    assert main(["say", f"--phones={tmp_path}/a.json", "--sample-rate=24000", f"--output={tmp_path}/a.wav"]) == 0
    assert (tmp_path / "a.wav").read_bytes() == audio.path().read_bytes()


@at_both_widths
def test_edits_outlast_a_change_of_voice_or_text_and_a_reload(page):
    text = text_box(page).input_value()
    drag(page, pitch_of(page, "she"), 0, -40)
    drag(page, length_of(page, "money"), 40, 0)
    edited = value(pitch_of(page, "she")), value(length_of(page, "money"))

    page.get_by_label("Voice").select_option("michael")
    expect(pitch_of(page, "she")).not_to_have_attribute("aria-valuenow", str(edited[0]))
    expect_edited(page, "she", "money")
    start_speaking(page, f"Well,  {text} ")
    expect_edited(page, "she", "money")
    text_box(page).fill("Half a thou")
    page.reload()
    expect_edited(page, "she", "money")
    expect(text_box(page)).to_have_value("Half a thou")
    expect(page.get_by_label("Voice")).to_have_value("michael")

    page.get_by_label("Voice").select_option(DEFAULT.name)
    start_speaking(page, text)
    assert (value(pitch_of(page, "she")), value(length_of(page, "money"))) == edited


@at_both_widths
def test_the_edits_of_a_text_that_was_replaced_can_be_brought_back(server, page):
    text = text_box(page).input_value()
    drag(page, pitch_of(page, "she"), 0, -40)
    start_speaking(page, "Is she at home?")
    expect_edited(page)
    expect(page.get_by_role("status")).to_contain_text("Undo brings back")
    button(page, "Undo").click()
    expect_edited(page, "she")
    expect(text_box(page)).to_have_value(text)
    button(page, "Redo").click()
    expect_edited(page)

    later = page.context.new_page()
    page.close()
    later.goto(server.url)
    text_box(later).fill("Not yet spoken")
    later.get_by_label("Earlier texts").select_option(text)
    expect_edited(later, "she")
    expect(later.get_by_label("Earlier texts")).to_contain_text("Not yet spoken")


@at_both_widths
def test_undo_takes_back_one_drag_and_leaves_the_typing(page):
    text_box(page).clear()
    page.keyboard.type("Go home")
    heard(page, button(page, "Speak").click)
    drag(page, pitch_of(page, "Go"), 0, -40)
    drag(page, length_of(page, "home"), 40, 0)
    for keys, words in [("Control+z", ["Go"]), ("Control+z", []), ("Control+Shift+Z", ["Go"])]:
        page.keyboard.press(keys)
        expect_edited(page, *words)
    expect(text_box(page)).to_have_value("Go home")

    button(page, "Reset").click()
    expect_edited(page)
    page.reload()
    button(page, "Undo").click()
    expect_edited(page, "Go")


def test_two_tabs_on_one_text_do_not_write_over_each_other(server, page):
    other = page.context.new_page()
    other.goto(server.url)
    drag(other, pitch_of(other, "she"), 0, -40)
    expect_edited(page, "she")
    drag(page, pitch_of(page, "never"), 0, -40)
    expect_edited(other, "she", "never")


def test_it_says_so_if_the_browser_keeps_nothing(server, blank_page):
    blank_page.add_init_script("Storage.prototype.setItem = () => { throw new DOMException('full'); };")
    blank_page.goto(server.url)
    drag(blank_page, pitch_of(blank_page, "she"), 0, -40)
    expect_edited(blank_page, "she")
    expect(blank_page.get_by_role("alert")).to_contain_text("save your changes")


@at_both_widths
def test_a_chosen_voice_speaks_at_once_even_if_it_is_still_loading(page):
    page.route("**/page/plan", lambda _route: None, times=1)  # never answered
    with page.expect_request("**/page/plan"):
        page.get_by_label("Voice").select_option("michael")
    with page.expect_request("**/page/sound") as asked:
        pitch_of(page, "never").click()
    assert asked.value.post_data_json["voice"] == "michael"
    expect_edited(page)


@pytest.mark.parametrize("device", [PHONE], ids=["phone"])
def test_a_swipe_scrolls_and_a_tapped_edge_is_dragged(page):
    for slider in (length_of(page, "never"), pitch_of(page, "said")):
        middle(slider)
        before_px = page.evaluate("scroller.scrollLeft")
        swipe(page, slider, -80, 8)
        wait_until(page, f"scroller.scrollLeft > {before_px + 40}")
        expect_edited(page)
    swipe(page, pitch_of(page, "she"), 0, -50)
    expect_edited(page, "she")
    page.touchscreen.tap(*middle(length_of(page, "said")))
    expect(length_of(page, "said")).to_be_focused()
    swipe(page, length_of(page, "said"), 50, 0)
    expect_edited(page, "she", "said")
    assert page.evaluate("document.documentElement.scrollWidth") == 390


@at_both_widths
def test_the_chart_follows_the_speech_and_goes_back_to_the_start(page, device):
    page.evaluate("scroller.onscroll = () => (window.followed ||= scroller.scrollLeft > 0)")
    start_speaking(page, "Seven zebras." if device else "Seven lazy zebras graze beside the slow stream.")
    wait_until(page, "window.followed && playhead.hidden")
    expect(pitch_of(page, "Seven")).to_be_in_viewport(ratio=1)


@at_both_widths
def test_the_lit_word_the_focus_and_errors_stay_in_view(page):
    start_speaking(page, "Yes.\n" + "And so it went on for a good while.\n" * 20 + "Done")
    expect(page.locator(".lit")).to_be_in_viewport()
    button(page, "Stop").click()
    length_of(page, "Yes").focus()
    for key in ["End", "ArrowLeft", *["PageUp"] * 3]:
        page.keyboard.press(key)
        expect(page.locator(":focus")).to_be_in_viewport(ratio=0.99)
    page.route("**/page/sound", lambda route: route.abort())
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("does not answer")
    for y in (0, 10_000):
        page.evaluate(f"scrollTo(0, {y})")
        expect(page.get_by_role("alert")).to_be_in_viewport(ratio=1)


def test_a_text_of_the_greatest_length_is_spoken_though_it_is_all_numbers(server, page):
    text = ("$777,777.77 " * 84)[:1000]
    start_speaking(page, text)
    phones = ask(server, "/page/plan", {"text": text}).json()["phones"]
    assert len(phones) > 5000
    whole_ms = sum(phone["spoken"]["ms"] for phone in phones)
    assert 1000 * page.evaluate("played.at(-1).duration") == pytest.approx(whole_ms, abs=1)


@at_both_widths
def test_a_server_that_stalls_or_dies_is_told_of_and_costs_no_edit(blank_page):
    with OwnHttpServer() as server:
        blank_page.goto(server.url)
        heard(blank_page, lambda: drag(blank_page, pitch_of(blank_page, "she"), 0, -40))
        server.process.send_signal(signal.SIGSTOP)
        try:
            button(blank_page, "Speak").click()
            expect(blank_page.get_by_text("aiting for the server")).to_be_in_viewport()
        finally:
            server.process.kill()
    expect(blank_page.get_by_role("alert")).to_contain_text("The server does not answer")
    expect(blank_page.get_by_text("aiting for the server")).to_have_count(0)
    expect_edited(blank_page, "she")
    assert f'"voice": "{DEFAULT.name}"' in saved(blank_page, "phones").path().read_text("utf-8")


def test_an_answer_that_is_cut_short_gets_the_same_plain_message(page):
    page.route("**/page/plan", lambda route: route.fulfill(body='{"phones": ['))
    text_box(page).fill("Hi.")
    button(page, "Speak").click()
    expect(page.get_by_role("alert")).to_contain_text("The server does not answer")


def test_typed_text_stays_text(page):
    text = '<img src=x onerror="document.title=1"> & <b>bold</b>'
    speak(page, text)
    assert page.locator("#words").text_content() == text
    assert page.locator("img, b").count() == 0 and page.title() == "Seamvox"
    text_box(page).fill("a" * 1001)
    button(page, "Speak").click()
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

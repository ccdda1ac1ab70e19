"""The stepper's page, in a real browser."""

import pytest

from tests.report.browser import EXECUTABLE, Browser
from typed_zinc import int_, ret
from typed_zinc.machines.zinc import EmbeddedRun
from typed_zinc.program import Program
from typed_zinc.report import trace

pytestmark = pytest.mark.skipif(EXECUTABLE is None, reason="no chromium is on PATH")

EXAMPLE = Program.parse("(* 🐫 *) Int(1); Push; Grab; Grab; Access(1); Return", "zinc")


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    browser = Browser(tmp_path_factory.mktemp("profile"))
    yield browser
    browser.close()


@pytest.fixture
def show(browser, tmp_path):
    """Opens a trace. No test's page may raise an error or ask for another file."""

    def show(run, fragment="", **window):
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.html"
        path.write_text(run.html(), encoding="utf-8")
        browser.open(path.as_uri() + fragment, **window)
        return browser

    yield show
    assert browser.seen("Runtime.exceptionThrown") == []
    assert len(browser.seen("Network.requestWillBeSent")) == 1


def test_a_state_is_drawn_with_its_place_its_rule_and_what_changed(show):
    page = show(trace(EXAMPLE), "#2")
    assert page.texts("#source mark") == page.texts("#listing .next") == ["Grab"]
    assert page.texts("#rule") == page.texts("#listing .previous") == ["Push"]
    assert page.texts("#schema") == ["(E, v·L, Push·C, S, D) ⟶ (E, L, C, v·S, D)"]
    assert page.texts("#stacks h2") == ["environment", "local stack", "spine", "dump"]
    assert page.texts("#stacks section:nth-child(2) .popped") == ["1 : int"]
    assert page.texts("#stacks section:nth-child(3) .pushed") == ["1 : int"]
    page.press("End")
    assert page.texts("#control-title, #control") == ["result", "<fun> : int -> int"]


def test_buttons_keys_and_the_slider_move_through_the_run(show):
    page = show(trace(EXAMPLE))
    moves = [
        *[("ArrowLeft", 0), ("ArrowRight", 1), ("#next", 2), ("#back", 1), ("#last", 4)],
        *[("ArrowRight", 4), ("#first", 0), ("#slider", 2), ("ArrowRight", 3), ("Home", 0)],
        *[("PageDown", 4), ("ArrowLeft", 3), ("PageUp", 0), ("End", 4)],
    ]
    for move, step in moves:
        page.click(move) if move.startswith("#") else page.press(move)
        assert page.texts("#position") == [f"Step {step} of 4"], move
        assert page.evaluate("slider.valueAsNumber") == step


def test_the_error_is_shown_with_the_stuck_state(show):
    page = show(trace(Program.parse("Int(1); Push; Int(2); Return", "zinc", typecheck=False)))
    assert page.texts("#error") == []
    page.press("End")
    assert "Return requires a closure" in page.texts("#error")[0]


def test_a_long_run_of_a_long_program_draws_only_what_is_near(show):
    program = Program.parse("Int(7); Drop;\n" * 5_100 + "Int(0); Return", "zinc")
    page = show(trace(program, "zinc-rules", fuel=10_000))
    page.press("End")
    assert page.texts("#position") == ["Step 10,000 of 10,000"]
    assert page.texts("#place") == ["line 5001, column 1"]
    assert "--fuel" in page.texts("#error")[0]
    assert page.evaluate("document.querySelectorAll('*').length") < 500
    for mark in "#source mark", "#listing .next":
        assert page.evaluate(
            f"""(mark => {{
                const box = mark.getBoundingClientRect();
                return document.elementFromPoint(box.x + 9, box.y + 9) == mark;
            }})(document.querySelector("{mark}"))"""
        )


def test_users_text_stays_text(show):
    markup = "</script><!--<script></title><b id=bold>{{ 1 }}&amp;"
    text = f'let () = print_string "{markup}"; failwith "{markup}"'
    page = show(trace(Program.parse(text, "ml", name=markup)))
    for _ in range(12):
        page.press("ArrowRight")
        assert page.evaluate("document.querySelector('b')") is None
    page.press("End")
    assert page.texts("#source, #output") == [text, markup]
    assert page.evaluate("document.title").startswith(markup)
    assert markup in page.texts("#error")[0]


def test_themes_and_a_narrow_window(show):
    run = trace(Program.parse(r"(\f. f (f 1)) (\x. x + 1) -- " + "long" * 50), "secd")
    for theme, bright in ("light", True), ("dark", False):
        page = show(run, "#9", width=340, theme=theme)
        red = "getComputedStyle(document.body).{}.match(/\\d+/)[0] > 128"
        assert page.evaluate(red.format("backgroundColor")) is bright
        assert page.evaluate(red.format("color")) is not bright
        assert page.evaluate("document.documentElement.scrollWidth") <= 340


def test_code_written_in_python_has_a_listing_and_its_file_as_the_source(show):
    page = show(trace(EmbeddedRun(int_(1, ret()))), "#1")
    assert page.texts("#listing li") == ["Int(1)", "Return"]
    assert page.texts("#listing .next, #output-pane") == ["Return"]
    assert "EmbeddedRun(int_(1, ret()))" in page.texts("#source mark")[0]
    assert page.texts("#source .line")[0] == f'"""{__doc__}"""\n'
    assert page.texts("#stacks .pushed") == ["1"]


def test_a_closure_and_a_frame_open_and_stay_open(show):
    run = trace(Program.parse(r"(\f. f (f 2)) ((\x y. x) 1)"))
    page = show(run, "#8")
    assert page.texts("#rule, .inside") == ["Reduce"]
    page.click("#stacks section:last-child summary")
    parts = ["environment", "local stack ∅", "code line 1; from line 17 of the code", "spine ∅"]
    assert page.texts(".inside h3") == parts
    page.click(".inside summary")
    for _ in range(2):
        assert page.texts(".inside .inside li") == ["x = 1 : int"]
        assert page.texts(".inside .inside pre")[0] == "Grab · Access(1) · Return"
        page.press("ArrowRight")


def test_a_long_value_opens_whole_and_a_result_shows_what_it_holds(show):
    text = "let l = [" + "; ".join(f'({n}, "(, ")' for n in range(40)) + "]\nlet () = ignore l"
    page = show(trace(Program.parse(text, "ml")), "#9999")
    page.click("#globals summary")
    page.evaluate("drawGlobals()")
    page.click("#globals li summary")
    assert " ".join(page.texts(".tree")[0].split()) == text[8 : text.index("\n")]
    assert show(trace(EXAMPLE), "#4").texts("#result li") == ["1 : int"]


CALLS = """let rec depth n =
  if n = 0
  then 0
  else 1 + depth (n - 1) in
let a = depth 2 in
a + 40"""


def test_stepping_over_and_out(show):
    page = show(trace(Program.parse(CALLS)))

    def top():
        return page.texts("#stacks section:nth-child(2) .cell")[0]

    page.click("#over")  # The definition of depth.
    page.press("ArrowRight")
    page.press("o")  # All of depth 2.
    assert (top(), page.texts("#stacks section:last-child .cell")) == ("2 : int", [])
    page.evaluate("stepOver(-1)")
    assert page.texts("#position")[0].startswith("Step 3 ")
    page.click('#source [data-number="3"]')
    assert page.texts("#stacks section:first-child .cell") == ["n = 0 : int"]
    for value in "012":
        page.click("#out")
        assert top() == f"{value} : int"
    page.evaluate("go(states.findIndex((state) => state.rule == 'Return-apply') - 1)")
    page.press("o")  # A call that pushes no frame.
    assert (top(), page.texts("#stacks section:last-child .cell")) == ("2 : int", [])


@pytest.mark.parametrize("name", ["zinc", "cbv"])
def test_running_to_a_line(show, name):
    page = show(trace(Program.parse(CALLS), name))
    page.click('#source [data-number="6"]')
    assert ("line 6" in page.texts("#place")[0], page.texts("#notice")) == (True, [])
    page.click('#source [data-number="3"]')
    assert page.texts("#notice") == ["Line 3 is not reached later in these steps."]


def test_running_to_a_function(show):
    page = show(trace(Program.parse(CALLS)))
    page.evaluate("target.value = 'depth'; target.focus()")
    for n in "210":
        page.press("Enter") if n != "0" else page.click('#source [data-number="1"]')
        assert page.texts("#stacks section:first-child .cell") == [f"n = {n} : int"]


@pytest.mark.parametrize("name", ["secd", "cam", "static-krivine", "krivine"])
def test_every_step_is_marked_in_the_code_that_runs(show, name):
    run = trace(Program.parse(r"(\f. f 2) ((\x y. x) 1)"), name)
    page = show(run)
    selector = "#listing .next:not(.idle)" if run.listing else "#source mark"
    count = f"(go(index), document.querySelectorAll('{selector}').length)"
    assert set(page.evaluate(f"states.slice(0, -1).map((_, index) => {count})")) == {1}

"""What a user does on the page."""

from playwright.sync_api import expect

import finarray
from finarray.display import display_for
from finarray.output.text.answer_wording import digits_deserved
from tests.support import result_of


def field(page, key):
    return page.locator(f'[name="{key}"]')


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def rated(page):
    """The first figure of the answer, once it is that of what has been typed."""
    expect(page.locator("#status")).to_have_text("Up to date")
    return first_figure(page.locator("#rating"))


def first_figure(result):
    return result.locator(".headline p").first.inner_text().split("\n")[-1]


def download(page, name, folder):
    with page.expect_download() as waiting:
        button(page, name).click()
    path = folder / waiting.value.suggested_filename
    waiting.value.save_as(path)
    return path


def kind(page, **choices):
    for group, choice in choices.items():
        page.get_by_label(f"Kind of {group}").select_option(choice)


def chooser_for(page, key):
    return page.locator(f'.way:visible:has([value="{key}"])')


def choose(page, key):
    """Pick this key in the chooser among the keys that stand for each other."""
    chooser_for(page, key).select_option(key, timeout=5000)


def table(page, key):
    return page.locator(f'[data-table="{key}"]')


def fill_entry(page, key, entry, cells):
    """Type into one entry of a table, such as "device 1". `cells` has the texts by their heads."""
    for head, text in cells.items():
        table(page, key).get_by_label(f"{head} of {entry}", exact=True).fill(
            str(text), timeout=5000
        )


def paste(cell, text):
    cell.evaluate(
        """(cell, text) => {
          const clipboardData = new DataTransfer();
          clipboardData.setData("text", text);
          cell.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
        }""",
        text,
    )


def fill(page, section, **texts):
    """Type into fields, after unfolding their group or picking them in their chooser."""
    for key, text in texts.items():
        each = field(page, f"{section}.{key}".lstrip("."))
        is_offered = chooser_for(page, each.get_attribute("name")).count()
        if not (each.is_visible() or is_offered):
            uncovered(page, each.get_attribute("name"))
        if not each.is_visible():
            choose(page, each.get_attribute("name"))
        is_list = each.evaluate("element => element.tagName") == "SELECT"
        (each.select_option if is_list else each.fill)(str(text), timeout=5000)


def design(page):
    page.locator("[data-tab=design]").click()
    button(page, "Find the best design").click()
    found = page.locator("[data-found=design]")
    expect(found).to_be_visible()
    return found


def saved_case(page, folder):
    """Download the form's case file, and return it as the command line reads it."""
    page.locator("[data-tab=rate]").click()
    return finarray.load_case(download(page, "Case file", folder))


def uncovered(page, key):
    """Return a field, after opening the groups in which it is folded away."""
    field(page, key).evaluate(
        "e => { while ((e = e.parentElement.closest('details'))) e.open = true; }"
    )
    return field(page, key)


def open_case(page, folder, text):
    (folder / "opened.yaml").write_text(f"name: Opened\n{text}", encoding="utf-8")
    page.locator("#case-file").set_input_files(folder / "opened.yaml")
    expect(field(page, "name")).to_have_value("Opened")


def sweep(page, key, values):
    page.locator("[data-tab=sweep]").click()
    page.get_by_label("Input to sweep").select_option(key)
    page.get_by_label("Its values").fill(values)
    page.locator("#sweep .main").click()


def as_shown(result):
    """The heat of all the tubes, as the page writes it."""
    unit = display_for(result.solved_case).heat
    return unit.text(abs(result.total_heat_rate_W), digits_deserved(result))


def saved_and_solved(page, folder):
    """On the command line, after a check that it gives the page's figure."""
    shown = rated(page)
    result = result_of("solve", download(page, "Case file", folder), folder=folder / "out")
    assert shown == as_shown(result)
    return result


def picture(within, title):
    return within.get_by_alt_text(title, exact=True).locator("visible=true")


class Keyboard:
    """A user who has no mouse."""

    def __init__(self, page):
        self.page = page

    def go_to(self, target):
        """Press Tab, or Shift and Tab if the target lies before the focus, until it is reached."""
        place = "e => document.activeElement.compareDocumentPosition(e)"
        target = target.element_handle(timeout=5000)
        for _ in range(300):
            if not (relation := target.evaluate(place)):
                return
            self.page.keyboard.press("Tab" if relation & 4 else "Shift+Tab")
        raise AssertionError("the Tab key does not reach it")

    def press(self, target, key="Enter"):
        self.go_to(target)
        self.page.keyboard.press(key)

    def type(self, target, text):
        """Type over a field's text, or pick from a list the first choice that begins with it."""
        self.go_to(target)
        self.page.keyboard.type(str(text))

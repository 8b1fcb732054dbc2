"""What a user does on the page, and sees there."""

import csv
import io
import json
import subprocess

import openpyxl
from playwright.sync_api import expect

from tests.support.programs import program


def as_csv(rows, header=("source", "target", "label")):
    text = io.StringIO()
    csv.writer(text).writerows([header, *rows])
    return text.getvalue()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def as_workbook(sheets):
    """An xlsx file with these rows on each named sheet."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


def choose_files(page, button, files):
    """Press a button, and answer the browser's dialog with these files, each text or bytes."""
    with page.expect_file_chooser() as chooser:
        press(page, button)
    contents = {
        name: data.encode() if isinstance(data, str) else data for name, data in files.items()
    }
    chooser.value.set_files(
        [
            {"name": name, "mimeType": "text/plain", "buffer": data}
            for name, data in contents.items()
        ]
    )


def upload(page, content, name="links.csv"):
    choose_files(page, "Choose files", {name: content})


def drop(page, selector, files):
    page.locator(selector).evaluate(
        """(zone, files) => {
          const dataTransfer = new DataTransfer();
          for (const [name, text] of files) dataTransfer.items.add(new File([text], name));
          zone.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
        }""",
        [list(entry) for entry in files.items()],
    )


def role_of(page, column):
    return page.get_by_label(f"Role of {column}", exact=True)


def set_role(page, column, role):
    role_of(page, column).select_option(label=role)
    expect(page.locator("#outcome")).not_to_have_attribute("aria-busy", "true")


def expect_counts(page, text):
    expect(page.locator("#counts")).to_have_text(text)


def fill(page, **fields):
    """Fill fields of either form, by their names in the API, and open their sections for that."""
    for name, value in fields.items():
        field = page.locator(f"[name={name}]:not(meta)")
        if name == "goal":
            page.get_by_role("radio", name=value).check()
            continue
        for summary in page.locator(f"details:has([name={name}]) > summary").all():
            if not summary.evaluate("summary => summary.parentNode.open"):
                summary.click()
        if isinstance(value, bool):
            field.set_checked(value)
        elif field.evaluate("field => field.type") == "select-one":
            field.select_option(value)
        else:
            field.fill(str(value))


def ask(page, **fields):
    fill(page, **fields)
    press(page, "Solve")


def tab_to(page, target):
    for _ in range(80):
        if target.evaluate("element => element === document.activeElement"):
            return
        page.keyboard.press("Tab")
    raise AssertionError(f"Tab never reaches {target}")


def expect_optimum(page, heading):
    expect(page.locator("#clique-heading")).to_have_text(heading)
    expect(page.locator("#status")).to_have_text("Proven optimal")
    expect(page.locator("#drawing > svg")).to_be_visible()
    expect(page.locator("#drawing > svg > title")).not_to_contain_text("not proven")


def drawn_nodes(page):
    return sorted(page.locator("#drawing :is(.node, .heading) text").all_text_contents())


def table(page):
    return [row.locator("td").all_text_contents() for row in page.locator("#rows tr").all()]


def links(rows):
    return {(frozenset((source, target)), label) for source, target, label in rows}


def saved_file(page, kind):
    with page.expect_download() as saved:
        press(page, f"Download {kind}")
    return saved.value


def download(page, kind):
    return saved_file(page, kind).path().read_text(encoding="utf-8-sig")


def clipboard(page):
    return page.evaluate("navigator.clipboard.readText()")


def run_curl_line(page, folder):
    """Copy the line, paste it into a shell, and return the job that it gives."""
    program("curl")
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    press(page, "Copy")
    expect(page.locator("#copied")).to_have_text("Copied")
    line = clipboard(page)
    assert line.isprintable()
    page.locator("#curl").select_text()
    assert page.evaluate("String(getSelection())") == line
    command = [program("bash"), "-c", f"export no_proxy='*'; {line}"]
    return json.loads(subprocess.run(command, cwd=folder, capture_output=True, check=True).stdout)


def job_id(page):
    return page.url.partition("#job=")[2]

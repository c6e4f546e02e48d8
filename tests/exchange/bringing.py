import re
from io import BytesIO

from django.core.files.uploadedfile import SimpleUploadedFile
from openpyxl import Workbook, load_workbook
from openpyxl.styles import Font


def workbook(rows, merged="", hidden="", fonts=None):
    """`merged` and `hidden` are as in "A2:A3 C1:D1" and "3 H"."""
    return workbook_of({"Sheet": (rows, merged, hidden, fonts)})


def workbook_of(sheets):
    book, file = Workbook(), BytesIO()
    book.remove(book.active)
    for name, given in sheets.items():
        rows, merged, hidden, fonts = given if isinstance(given, tuple) else (given, "", "", None)
        sheet = book.create_sheet(name.removeprefix("~"))
        sheet.sheet_state = "hidden" if name.startswith("~") else "visible"
        for row in rows:
            sheet.append(row)
        for cells in merged.split():
            sheet.merge_cells(cells)
        for each in hidden.split():
            (sheet.row_dimensions[int(each)] if each.isdecimal() else sheet.column_dimensions[each]).hidden = True
        for cell, font in (fonts or {}).items():
            sheet[cell].font = Font(font)
    book.save(file)
    return file.getvalue()


def drawn(text, merged="", struck="", formats=None):
    """A workbook from lines of cells between bars. `struck` is as in "A3:D3 B5"."""

    def value(cell):
        return float(cell) if re.fullmatch(r"\d+(\.\d+)?", cell) else cell or None

    rows = [list(map(value, line.split("|"))) for line in text.split("\n")] if isinstance(text, str) else text
    book, file = load_workbook(BytesIO(workbook(rows, merged))), BytesIO()
    for cells in struck.split():
        for cell in (each for row in book.active[cells if ":" in cells else f"{cells}:{cells}"] for each in row):
            cell.font = Font(strike=True)
    for cell, number_format in (formats or {}).items():
        book.active[cell].number_format = number_format
    book.save(file)
    return file.getvalue()


def content_of(response):
    assert response.status_code == 200
    return b"".join(response.streaming_content)


def cells_in(response):
    return list(load_workbook(BytesIO(content_of(response))).active.iter_rows())


def check(lab, subject, content, by=None, **more):
    named = content if isinstance(content, dict) else {"old.xlsx": content}
    file = [SimpleUploadedFile(name, each.encode() if isinstance(each, str) else each) for name, each in named.items()]
    response = lab.api(by or lab.supervisor).post(
        "/api/v1/imports/", {"subject": subject, "file": file, **more}, format="multipart"
    )
    assert response.status_code == 201, response.json()
    return response.json()


def choose(lab, job, **choices):
    response = lab.api(lab.supervisor).post(f"/api/v1/imports/{job['id']}/choose/", choices, format="json")
    assert response.status_code == 200, response.json()
    return lab.api(lab.supervisor).get(f"/api/v1/imports/{job['id']}/").json()


def told(job, what="problems"):
    return " ".join(each["message"] for each in job["preview"][what])


def confirm(lab, job):
    return lab.api(lab.supervisor).post(f"/api/v1/imports/{job['id']}/confirm/")


def bring(lab, subject, content, **more):
    job = check(lab, subject, content, **more)
    assert job["status"] == "ready", job["preview"]["problems"]
    done = confirm(lab, job).json()
    assert done["status"] == "done", done
    return done["preview"]


def places(job):
    return [f"{each['column']}{each['row'] or ''}" for each in job["preview"]["problems"]]

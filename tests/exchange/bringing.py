from io import BytesIO

from django.core.files.uploadedfile import SimpleUploadedFile
from openpyxl import Workbook, load_workbook


def workbook(rows):
    book, file = Workbook(), BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


def content_of(response):
    assert response.status_code == 200
    return b"".join(response.streaming_content)


def cells_in(response):
    return list(load_workbook(BytesIO(content_of(response))).active.iter_rows())


def check(lab, subject, content, by=None, **more):
    file = SimpleUploadedFile("old.xlsx", content.encode() if isinstance(content, str) else content)
    response = lab.api(by or lab.supervisor).post(
        "/api/v1/imports/", {"subject": subject, "file": file, **more}, format="multipart"
    )
    assert response.status_code == 201, response.json()
    return response.json()


def confirm(lab, job):
    return lab.api(lab.supervisor).post(f"/api/v1/imports/{job['id']}/confirm/")


def bring(lab, subject, content, **more):
    job = check(lab, subject, content, **more)
    assert job["status"] == "ready", job
    done = confirm(lab, job).json()
    assert done["status"] == "done", done
    return done["preview"]


def places(job):
    return [f"{each['column']}{each['row'] or ''}" for each in job["preview"]["problems"]]

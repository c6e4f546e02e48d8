from playwright.sync_api import expect

# One question a cell, since each is a round trip and a sheet has hundreds.
_SHOWN = """path => {
    const cell = document.querySelector(`[data-cell="${path}"]`);
    return cell?.checkVisibility() && {isSelect: cell.matches("select"), isNumber: cell.className.includes("number")};
}"""


class Person:
    """Someone at a browser."""

    def __init__(self, chromium, site, role, width):
        self.site, self.role, self.faults = site, role, []
        self.context = chromium.new_context(base_url=site.url, viewport={"width": width, "height": 800})
        self.context.set_default_timeout(120_000)  # an approval can wait behind drafts on a busy machine
        self.context.grant_permissions(["clipboard-read", "clipboard-write"])
        self.context.on(
            "request", lambda sent: sent.url.startswith((site.url, "data:")) or self.faults.append(sent.url)
        )
        self.page = self.context.new_page()
        self.page.on("pageerror", self.faults.append)
        self.page.on("console", lambda told: "Content Security Policy" in told.text and self.faults.append(told.text))
        self.page.on("dialog", lambda dialog: dialog.accept())
        self.page.goto("/")
        if role:
            self.log_in()

    def log_in(self):
        self.page.get_by_label("Tên đăng nhập").fill(self.role)
        self.page.get_by_label("Mật khẩu").fill(self.site.password)
        self.page.get_by_role("button", name="Đăng nhập").click()
        expect(self.page.locator(".menu.own")).to_be_visible()

    def api(self, method, path, body=None):
        token = next(cookie["value"] for cookie in self.context.cookies() if cookie["name"] == "csrftoken")
        response = self.context.request.fetch(
            f"/api/v1/{path}", method=method, data=body, headers={"X-CSRFToken": token}
        )
        assert response.ok, response.text()
        return response.json()

    def new_sheet(self, kind, readings=None, **sample):
        (sheet_id,) = self.api("POST", "samples/", {"project": 1, "material": "Sét", "tests": [kind], **sample})[
            "sheets"
        ]
        if readings:
            self.api(
                "PUT", f"sheets/{sheet_id}/readings/", {"version": 1, "readings": readings | {"equipment": "CAN-01"}}
            )
        self.open(sheet_id)
        return sheet_id

    def open(self, sheet_id):
        self.page.goto(f"/sheets/{sheet_id}/")

    def cell(self, path):
        return self.page.locator(f'[data-cell="{path}"]')

    def result(self, path):
        return self.page.locator(f'[data-result="{path}"]')

    def type(self, *texts):
        """Each text and then Enter, starting wherever the cursor is."""
        for text in texts:
            self.page.keyboard.type(text)
            self.page.keyboard.press("Enter")

    def enter(self, cells):
        """Fill in cells by path, opening folds and adding columns as a person would."""
        self.page.wait_for_load_state()
        for path, text in cells.items():
            cell = self.cell(path)
            if not (shown := self.page.evaluate(_SHOWN, path)):
                for summary in self.page.locator("details:not([open])", has=cell).locator("summary").all():
                    summary.click()
                if not cell.is_visible():
                    self.page.locator(f'[data-adds="{path.partition(".")[0]}"]').first.click()
                shown = self.page.wait_for_function(_SHOWN, arg=path).json_value()
            if shown["isSelect"]:
                cell.select_option(text)
            else:
                cell.fill(text.replace(".", ",") if shown["isNumber"] else text)
        self.page.keyboard.press("Enter")

    def submit(self):
        """The page saves before it posts, so the click returns before the sheet is handed in."""
        self.press("Gửi duyệt")
        expect(self.page.locator("h1 .chip")).to_have_text("Chờ duyệt")

    def approve(self):
        self.page.wait_for_load_state()  # or the page may not have arrived as far as its password
        if self.page.locator("#password").count():
            self.page.fill("#password", self.site.password)
        self.press("Duyệt")
        expect(self.page.locator("h1 .chip")).to_have_text("Đã duyệt", timeout=120_000)

    def paste(self, text):
        self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        self.page.keyboard.press("Control+V")

    def wait_until_saved(self):
        expect(self.page.locator("#saving")).to_have_attribute("data-state", "saved")

    def press(self, name):
        self.page.wait_for_load_state()  # a button can arrive before the script that works it
        self.page.get_by_role("button", name=name, exact=True).first.click()

    def download_report(self):
        link = self.page.get_by_role("link", name="Tải PDF")
        link.wait_for(timeout=180_000)  # the renderer gives way to everything else on a busy machine
        with self.page.expect_download() as download:
            link.click()
        return download.value.path().read_bytes()

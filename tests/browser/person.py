from playwright.sync_api import expect

# A sheet has hundreds of cells, and a round trip for each would let the page save and calculate after every one.
_TYPE_AHEAD = """cells => {
    for (const [count, [path, text]] of cells.entries()) {
        const cell = document.querySelector(`[data-cell="${path}"]`);
        if (!cell?.matches(":read-write") || !cell.checkVisibility()) return count;
        cell.focus();
        cell.select();
        document.execCommand("insertText", false, cell.className.includes("number") ? text.replace(".", ",") : text);
    }
    return cells.length;
}"""

# The look and the click are one script. An answer from the server can open a fold between the two steps of a locator,
# and the click would then close it.
_BRING_OUT = """(cell, table) => {
    cell.closest("details:not([open])")?.querySelector("summary").click();
    if (!cell.checkVisibility()) document.querySelector(`[data-adds="${table}"]`).click();
}"""


class Person:
    """Someone at a browser. With a role, they are logged in and have opened no page yet."""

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
        if role:
            self.context.request.get("/login/")
            form = {"username": role, "password": site.password, "csrfmiddlewaretoken": self.csrf_token()}
            assert self.context.request.post("/login/", form=form, max_redirects=0).status == 302
        else:
            self.page.goto("/")

    def csrf_token(self):
        return next(cookie["value"] for cookie in self.context.cookies() if cookie["name"] == "csrftoken")

    def log_in(self):
        self.page.get_by_label("Tên đăng nhập").fill(self.role)
        self.page.get_by_label("Mật khẩu").fill(self.site.password)
        self.page.get_by_role("button", name="Đăng nhập").click()
        expect(self.page.locator(".menu.own")).to_be_visible()

    def api(self, method, path, body=None):
        response = self.context.request.fetch(
            f"/api/v1/{path}", method=method, data=body, headers={"X-CSRFToken": self.csrf_token()}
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
        waiting = list(cells.items())
        while waiting := waiting[self.page.evaluate(_TYPE_AHEAD, waiting) :]:
            path, text = waiting[0]
            cell = self.reach(path)
            if cell.evaluate("cell => cell.matches('select')"):
                cell.select_option(text)
                del waiting[0]
            else:
                expect(cell).to_be_editable()
        self.page.keyboard.press("Enter")

    def reach(self, path):
        cell = self.cell(path)
        cell.evaluate(_BRING_OUT, path.partition(".")[0])
        cell.wait_for()
        return cell

    def submit(self):
        """The page saves before it posts, so the click returns before the sheet is handed in."""
        self.press("Gửi duyệt")
        expect(self.page.locator("h1 .chip:not([class*=verdict-])")).to_have_text("Chờ duyệt")

    def approve(self):
        self.page.wait_for_load_state()  # or the page may not have arrived as far as its password
        if self.page.locator("#password").count():
            self.page.fill("#password", self.site.password)
        self.press("Duyệt")
        expect(self.page.locator("h1 .chip:not([class*=verdict-])")).to_have_text("Đã duyệt", timeout=120_000)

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

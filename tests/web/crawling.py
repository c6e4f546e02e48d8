import re
from collections import Counter
from html import unescape

from django.urls import resolve

_ADDRESS = re.compile(r'(?:href|src|hx-get)="(/(?!static/|api/)[^"#]*)')


def crawl(browser, start="/", per_route=4):
    """By address, the text of the pages and charts that can be reached from `start`. Each must answer."""
    texts, waiting, seen, visits = {}, [start], {start}, Counter()
    while waiting:
        url = waiting.pop(0)
        route = resolve(url.partition("?")[0]).route
        visits[route] += 1
        if visits[route] > per_route:
            continue
        response = browser.get(url, follow=True)
        assert response.status_code in (200, 204), url
        if response.get("Content-Type", "").startswith(("text/html", "image/svg")):
            texts[url] = response.text
            found = [each for each in dict.fromkeys(map(unescape, _ADDRESS.findall(texts[url]))) if each not in seen]
            waiting += found
            seen.update(found)
        response.close()
    return texts

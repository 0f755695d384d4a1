import html
import json
import os
import re
import shutil
import subprocess

import pytest

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
FLAGS += ["--disable-component-update", "--disable-sync", "--virtual-time-budget=5000"]

DRIVER = """<script>
const range = document.querySelector("input[type=range]"), seen = [];
const look = () => {
  const drawn = [...document.querySelectorAll("[data-frame] > *")].filter(node => node.getBoundingClientRect().width);
  const pictures = drawn.filter(node => node.tagName === "image").map(node => node.getAttribute("href"));
  const titles = drawn.map(node => node.textContent).filter(text => text.startsWith("Settlement at"));
  seen.push({label: document.querySelector("output").textContent, titles, pictures, usable: range.offsetWidth > 100});
};
look();
for (let step = 0; step < 2; step++) {
  range.stepDown();
  range.dispatchEvent(new Event("input"));
  look();
}
document.querySelector("button").click();
setTimeout(() => { look(); document.body.textContent = "SEEN" + JSON.stringify(seen) + "SEEN"; }, 4000);
</script>"""


@pytest.fixture
def chromium():
    found = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if found is None:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("Chromium is not installed")
    return [found, *FLAGS] + ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)


def test_the_slider_shows_one_time_at_each_step_and_plays_to_the_end(chromium, folder, tmp_path):
    page = tmp_path / "report.html"
    page.write_text((folder / "report.html").read_text(encoding="utf-8") + DRIVER, encoding="utf-8")
    command = [*chromium, f"--user-data-dir={tmp_path / 'profile'}", "--dump-dom", page.as_uri()]
    dom = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=180, check=True).stdout
    seen = json.loads(html.unescape(re.search(r"SEEN(\[.*\])SEEN", dom)[1]))
    assert [step["label"] for step in seen] == ["30 years", "1 year", "1 month", "30 years"]
    for step in seen:
        assert step["usable"]
        assert step["titles"] == [f"Settlement at {step['label']}"]
        assert len(step["pictures"]) == 1
    assert len({step["pictures"][0] for step in seen}) == 3

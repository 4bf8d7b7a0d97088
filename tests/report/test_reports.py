import json
import os
import re
import subprocess
import sys
from html.parser import HTMLParser

import numpy as np
import pytest
from scipy import stats

import radar_widget as rw
from radar_widget.report.html import render


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.tags, self.attributes, self.words = [], set(), []
        self.feed(source)
        self.text = " ".join(self.words)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes |= {name for name, _ in attributes}

    def handle_data(self, data):
        self.words.append(data)


def prose(verdict):
    """Return the words of a report, without its styles and its pictures' ticks."""
    return Page(re.sub(r"<(svg|style).*?</\1>", "", render(verdict), flags=re.S)).text


@pytest.fixture(scope="module")
def verdict(awkward):
    return rw.diagnose(awkward)


def test_the_page_is_complete_and_loads_nothing(verdict, tmp_path):
    source = rw.save_report(verdict, tmp_path / "report.html").read_text("utf-8")
    page = Page(source)
    assert verdict.headline in page.text
    assert verdict.problems[0].headline in page.text
    assert {*verdict.design.names, "Assumptions", "Method", "400"} <= set(page.words)
    assert "svg" in page.tags
    assert not {"img", "script", "link"} & set(page.tags)
    assert not {"src", "href", "onerror"} & page.attributes
    assert not re.search(r"url\(|@import|https?:", source)


def test_planes_are_drawn_edge_on(verdict):
    dots = re.search(r'class="dots run".*? d="(.*?)"', render(verdict))[1]
    across = re.findall(r"M([\d.]+) ", dots)
    assert len(across) == 400
    assert len(set(across)) == 15  # RANDU's fifteen planes


def defective():
    rng = np.random.default_rng(0)
    x = rng.random((200, 3))
    normal = stats.norm(300, 30)
    yield "pair", rw.Design(rw.designs.halton(250, 15).points[:, 13:]), 3
    yield "factor", rw.Design(np.column_stack([10 ** (3 * x[:, 0]), x[:, 1]])), 2
    yield "repeats", rw.Design(np.vstack([x, x])), 1
    yield "ball", rw.Design(0.3 + 0.4 * x[:, :2], (0, 1), domain="ball"), 2
    yield "levels", rw.Design(np.column_stack([x[:, 0] > 0.5, x[:, 1]])), 2
    points = np.column_stack([normal.ppf(x[:, 0]), 10 ** x[:, 0]])
    yield "scales", rw.Design(points, log=[1], marginals={0: normal}), 3


@pytest.mark.parametrize(("kind", "design", "pictures"), list(defective()))
def test_each_major_problem_has_its_pictures(kind, design, pictures):
    verdict = rw.diagnose(design)
    source = render(verdict)
    sections = [
        Page(part) for part in re.findall("<section>.*?</section>", source, re.S)
    ]
    assert len(sections) == sum(p.severity == "major" for p in verdict.problems) > 0
    assert all("svg" in section.tags for section in sections)
    assert pictures in [section.tags.count("svg") for section in sections]
    assert not re.search(r"\b(nan|inf)\b", source)
    assert all(note in Page(source).text for note in verdict.notes)


def test_levels_are_not_pictured_spread_over_the_bounds_that_they_miss():
    x = np.column_stack([np.arange(60) % 2 / 5, np.random.default_rng(0).random(60)])
    page = Page(render(rw.diagnose(rw.Design(x, (0, 1), discrete=[0]))))
    assert "20% of its bounds" in page.text
    assert "svg" not in page.tags


def test_a_finding_boasts_no_more_effective_runs_than_there_are_runs(verdict):
    lopsided = rw.diagnose(
        rw.designs.latin_hypercube(200, 2, rng=0).points ** [0.65, 1]
    )
    boast = lopsided.findings[0].effective_runs
    assert boast > 200
    assert f"{boast:.0f}" not in re.findall(r"\d+", prose(lopsided))
    assert f"like {verdict.findings[0].effective_runs:.0f}" in prose(verdict)


def test_the_page_names_its_file_and_advises_its_reader(tmp_path):
    path = tmp_path / "<runs>.csv" if os.name != "nt" else tmp_path / "runs.csv"
    np.savetxt(path, rw.designs.randu(400, 3).points, delimiter=",")
    verdict = rw.diagnose(rw.read_design(path))
    assert f"Uniformity report: {path.name}" in Page(render(verdict)).words
    assert "improve(design" in prose(verdict)
    assert "radar-widget improve" in Page(render(verdict, "command")).text


def test_hundreds_of_findings_are_folded_into_a_few_sections():
    verdict = rw.diagnose(rw.designs.halton(250, 15))
    unfolded = Page(re.sub("<details>.*?</details>", "", render(verdict), flags=re.S))
    assert len(verdict.findings) > 100
    assert 1 <= unfolded.tags.count("section") <= 5
    assert len(unfolded.text.split("Uniformity report")[-1].split()) < 1200


def test_planes_in_four_factors_are_drawn_edge_on():
    x = np.random.default_rng(0).random((100, 5))
    x[:, 4] = -x[:, :3].sum(axis=1) % 1
    dots = re.search(r'class="dots run".*? d="(.*?)"', render(rw.diagnose(x)))[1]
    assert len(set(re.findall(r"M([\d.]+) ", dots))) == 3  # the sum is 1, 2 or 3


def test_a_domain_is_outlined_and_named():
    x = np.random.default_rng(0).dirichlet([1, 1, 1], 400)[:, :2]
    x = x[np.abs(x[:, 0] - x[:, 1]) > 0.15]
    text = prose(rw.diagnose(rw.Design(x, (0, 1), constraints=["x1 + x2 <= 1"])))
    assert "Constraint: x1 + x2 <= 1" in text
    assert "edge of the domain" in text


def test_a_pass_says_what_it_does_not_show():
    page = Page(render(rw.diagnose(rw.designs.random(50, 2, rng=0))))
    assert "A pass does not show" in page.text
    assert "largest correlation" in page.text
    assert "section" not in page.tags


def test_a_report_needs_no_matplotlib():
    code = (
        "import sys, radar_widget as rw; from radar_widget.report.html import render;"
        "render(rw.diagnose(rw.designs.factorial(8, 2)));"
        "sys.exit('matplotlib' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


def test_json_is_strict_and_versioned(verdict, tmp_path):
    text = rw.save_report(verdict, str(tmp_path / "report.JSON")).read_text("ascii")
    data = json.loads(text, parse_constant=pytest.fail)
    assert (data["format_version"], data["passed"]) == (1, False)
    assert data["findings"][0]["relation"] == [9, -6, 1]
    assert data["findings"][0]["names"] == list(verdict.design.names)


@pytest.mark.parametrize("failure", [OSError(28, "No space left"), KeyboardInterrupt()])
def test_a_failed_write_leaves_the_old_file(verdict, tmp_path, monkeypatch, failure):
    def fail(descriptor):
        raise failure

    path = tmp_path / "report.json"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises((ValueError, KeyboardInterrupt)):
        rw.save_report(verdict, path)
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")


@pytest.mark.skipif(os.name == "nt", reason="needs Unix permissions and links")
def test_permissions_and_links_are_those_of_an_ordinary_write(verdict, tmp_path):
    path, ordinary, link = (tmp_path / f"{name}.json" for name in "abc")
    ordinary.touch()
    assert rw.save_report(verdict, path).stat().st_mode == ordinary.stat().st_mode
    ordinary.chmod(0o640)
    link.symlink_to(ordinary)
    rw.save_report(verdict, link)
    assert ordinary.read_text() == path.read_text()
    assert ordinary.stat().st_mode & 0o777 == 0o640


@pytest.mark.parametrize(
    ("name", "message"), [("report.pdf", ".html or .json"), ("no/a.html", "no folder")]
)
def test_refusal(verdict, tmp_path, name, message):
    with pytest.raises(ValueError, match=message):
        rw.save_report(verdict, tmp_path / name)
    with pytest.raises(ValueError, match="result of diagnose"):
        rw.save_report(verdict.design, tmp_path / "report.html")

"""The page in a browser, while a job runs or waits, and while the service is locked or away."""

import re

from playwright.sync_api import expect

from tests.support.jobs import EASY, HARD_BUDGET, hard
from tests.support.service import Service, until

from .actions import as_csv, ask, drawn_nodes, expect_optimum, fill, job_id, press, upload

KEY = "a-key-for-the-page-test"


def test_a_running_job_shows_its_bounds_and_cancel_keeps_its_clique(page, service):
    upload(page, as_csv(hard()["graph"]["edges"]))
    ask(page, max_labels=HARD_BUDGET, threads=1)
    expect(page.locator("#status")).to_have_text("Solving")
    expect(page.get_by_role("img", name=re.compile(r"Best size \d+ and bound \d+"))).to_be_visible()
    expect(page.locator("#drawing svg")).to_be_visible()
    press(page, "Cancel")
    expect(page.locator("#status")).to_have_text("Cancelled")

    result = service.job(job_id(page))["result"]
    expect(page.locator("#figures")).to_contain_text(f"at most {result['bounds']['size']['upper']}")
    expect(page.locator("#clique-heading")).to_have_text(
        f"{result['size']} nodes at cost {result['cost']}"
    )
    until(
        lambda: (
            sorted(page.locator("#nodes li").all_text_contents())
            == drawn_nodes(page)
            == sorted(map(str, result["clique"]))
        )
    )
    expect(page.get_by_role("button", name="Cancel")).to_be_hidden()


def named(service, name):
    return [job for job in service.http.get("/v1/jobs").json()["jobs"] if job["name"] == name]


def test_a_running_job_starts_once_and_outlasts_a_refused_question(page, service):
    upload(page, as_csv(hard()["graph"]["edges"]), "twice.csv")
    fill(page, max_labels=HARD_BUDGET, threads=1)
    page.get_by_role("button", name="Solve", exact=True).dblclick(delay=100)
    expect(page.locator("#status")).to_have_text("Solving")
    press(page, "Solve")
    expect(page.locator("#job-heading")).to_be_focused()
    ask(page, required_nodes="nowhere")
    expect(page.locator("#question-problem")).to_contain_text("nowhere")
    press(page, "Cancel")
    expect(page.locator("#status")).to_have_text("Cancelled")
    assert [job["status"] for job in named(service, "twice.csv")] == ["cancelled"]


def test_keep_going_resumes_a_job_that_ran_out_of_time(page, service):
    upload(page, as_csv(hard()["graph"]["edges"]))
    ask(page, max_labels=HARD_BUDGET, threads=1, time_limit=0.3)
    expect(page.locator("#status")).to_have_text("Time limit reached")
    first = job_id(page)
    page.get_by_label("For how long").select_option("600")
    press(page, "Keep going")
    expect(page.locator("#status")).to_have_text("Solving")
    job = service.job(job_id(page))
    assert (job["resumed_from"], job["options"]["time_limit"]) == (first, 600)
    expect(page.get_by_role("button", name="Keep going")).to_be_hidden()


def test_a_lost_reply_is_told_as_such_and_starts_no_second_job(page, service):
    def lose_the_reply(route):
        sent = route.request
        headers = {"Idempotency-Key": sent.headers["idempotency-key"]}
        service.http.post("/v1/jobs", json=sent.post_data_json, headers=headers)
        route.abort()

    upload(page, "from,to,carrier\na,b,x\n", "lost.csv")
    page.route("**/v1/jobs", lose_the_reply)
    press(page, "Solve")
    expect(page.locator("#question-problem")).to_contain_text("may or may not have started")
    expect(page.locator("main")).not_to_contain_text("Nothing was solved")
    page.unroute_all()
    press(page, "Solve")
    expect_optimum(page, "2 nodes at cost 1")
    assert len(named(service, "lost.csv")) == 1


def test_the_recent_jobs_follow_a_job_that_is_not_open(tab, service):
    running = service.submit(**hard())
    service.submit(**EASY, name="waiting")
    tab.goto(service.url)
    expect(tab.locator("#jobs a").first).to_contain_text("Queued")
    service.http.post(f"/v1/jobs/{running['id']}/cancel")
    expect(tab.locator("#jobs a").first).to_contain_text("nodes at cost")


def test_a_page_from_the_browsers_memory_drops_a_forgotten_key(page):
    page.evaluate("sessionStorage.setItem('mlclique-key', 'forgotten')")
    page.reload()
    expect(page.get_by_role("button", name="Forget the key")).to_be_visible()
    # A driven browser keeps no pages for its Back button, so the event is sent by hand.
    page.evaluate(
        """() => {
          sessionStorage.removeItem("mlclique-key");
          dispatchEvent(new PageTransitionEvent("pageshow", { persisted: true }));
        }"""
    )
    expect(page.get_by_role("button", name="Forget the key")).to_be_hidden()


def test_it_asks_for_a_key_and_follows_a_job_across_a_restart(tab, tmp_path):
    with Service(tmp_path, workers=0, api_keys=f"planner:{KEY}") as service:
        tab.goto(service.url)
        field = tab.get_by_label("API key", exact=True)
        field.fill("wrong")
        press(tab, "Continue")
        expect(tab.get_by_text("did not accept that key")).to_be_visible()
        press(tab, "Not now")
        expect(tab.locator("#job-problem")).to_contain_text("API key")
        press(tab, "Enter a key")
        field.fill(KEY)
        press(tab, "Continue")
        press(tab, "Solve the example")
        expect(tab.locator("#job-note")).to_contain_text("No worker is running")
        expect(tab.locator("#curl")).to_contain_text("Bearer $MLCLIQUE_API_KEY")
        assert KEY not in tab.content() + tab.url
        tab.reload()
        expect(tab.locator("#status")).to_have_text("Queued")

        service.stop()
        expect(tab.locator("#job-problem")).to_contain_text("keeps trying")
        service.settings["workers"] = 1
        service.start()
        expect(tab.locator("#status")).to_have_text("Proven optimal")
        expect(tab.locator("#drawing .node")).to_have_count(4)
        expect(tab.locator("#job-problem")).to_be_hidden()

        press(tab, "Forget the key")
        expect(field).to_be_visible()
        expect(tab.locator("#job")).to_be_hidden()

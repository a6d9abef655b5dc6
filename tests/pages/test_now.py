import heapq
import math
import random
import re

import numpy as np
import pytest

from tests.dashboard import rerun, setting, typed, visit, words

SMALL = "now?calls=120&agents=10&waiting=8&patience=exponential:540"
POISSON = f"{SMALL}&arrivals=poisson"


def one_hour(draw, extra):
    """When the queue first clears, in minutes, and the calls lost, for SIMULATED's centre."""

    def patience(waited=0.0):  # Weibull with shape 2, given that it is past `waited`
        return math.hypot(waited, 600 * draw.expovariate(1) ** 0.5) - waited

    calls = [(0.0, patience(300 * n / 8)) for n in range(8, 0, -1)]
    calm, time, surge = 1 / 30 / (0.8 + 0.2 * 1.5), 0.0, True
    while True:
        calling, turning = (1.5 * calm, 1 / 600) if surge else (calm, 1 / 2400)
        if (time := time + draw.expovariate(calling + turning)) > 3600:
            break
        if draw.random() < turning / (calling + turning):
            surge = not surge
        else:
            calls.append((time, patience()))
    free = sorted([draw.expovariate(1 / 240) for _ in range(9)] + [180.0] * extra)
    cleared, lost = np.inf, 0
    for arrival, holds in calls:
        if free[0] < arrival:  # An agent is free. The queue was empty, or has left by then.
            cleared = min(cleared, free[0])
        if free[0] > arrival + holds:
            lost += 1
        else:
            heapq.heapreplace(free, max(free[0], arrival) + draw.expovariate(1 / 240))
    return min(cleared, free[0]) / 60, lost


SIMULATED = (
    "now?calls=120&agents=9&arrivals=surges:1.5,0.2,600&patience=weibull:2,600"
    "&waiting=8&longest_wait=300&phase=surge&clear_within=660&help_after=180"
)


@pytest.mark.slow
def test_the_sentences_are_true_of_a_simulated_centre():
    said = re.search(
        r"most likely clear within (\d+) minutes, and 9 times in 10 within (\d+)\. "
        r"(\d+) more agents, starting in 3 minutes, would clear it within 11 minutes, 9 times in "
        r"10\. .* about (\d+) calls without help, and about (\d+) calls? if the help stays",
        words(visit(SIMULATED)),
    )
    likely, sure, extra, lost_alone, lost_with_help = map(int, said.groups())
    draw, runs = random.Random(1), 4000
    alone, helped, one_short = (
        np.transpose([one_hour(draw, n) for _ in range(runs)]) for n in (0, extra, extra - 1)
    )
    for minutes, share in ((likely, 0.5), (sure, 0.9)):
        noise = 3 * (share * (1 - share) / runs) ** 0.5
        assert np.mean(alone[0] <= minutes - 1) - noise < share
        assert np.mean(alone[0] <= minutes) + noise > share
    assert np.mean(one_short[0] <= 11) < 0.9 < np.mean(helped[0] <= 11)
    for (_, lost), shown in ((alone, lost_alone), (helped, lost_with_help)):
        assert lost.mean() == pytest.approx(shown, abs=0.5 + 3 * lost.std() / runs**0.5)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("keys", "said", "unsaid"),
    [
        ("waiting=0", "Nobody is waiting, so there is no queue to clear", "more agent"),
        ("waiting=1&calls=60", "You need no more agents to clear it within 15", "if the help"),
        ("calls=60&patience=exponential:60", "no more agents.*counting on some to hang", "if the"),
        ("calls=60&patience=infinite", "no more agents to clear it within 15 minutes", "counting"),
        ("waiting=1&calls=1&agents=40", "will clear within 1 minute, 9 times in 10", "likely"),
        ("calls=190", "chance that it is still there in an hour", "keeps growing"),
        ("calls=300", "not clear within an hour.*10 agents cannot keep up", "growing|help too"),
        ("calls=190&help_after=1200", "No number of agents can clear it", "if the help"),
        ("calls=270&waiting=1&clear_within=3600", "build again with that help too", "growing"),
        # The agents answer 150 calls in the hour, so 8 + 300 − 150 are left.
        ("calls=300&model=erlang_c", "keeps growing, to about 158 in.*at least 21", "to lose"),
        ("patience=infinite", "expect to lose no calls", "cannot keep up"),
        ("patience=exponential:20&calls=160", "will not last.*1 caller in 1,000", "no more agents"),
        ("patience=deterministic:120", "waited 240 s, but with the patience", "will clear"),
    ],
)
def test_an_awkward_case_is_said_plainly(keys, said, unsaid):
    page = words(visit(f"{POISSON}&{keys}"))
    assert re.search(said, page)
    assert not re.search(unsaid, page)


@pytest.mark.slow
def test_the_wallboard_is_entered_outside_the_sidebar_and_kept_in_the_link():
    app = visit(SMALL)
    for key, entry in (("longest_wait", "2:30"), ("clear_within", "7"), ("agents", "9")):
        app.text_input(f"box {key}").set_value(entry)
    rerun(app)
    boxes = [box.key.removeprefix("box ") for box in app.main.text_input]
    assert boxes == ["waiting", "longest_wait", "agents", "clear_within", "help_after"]
    assert [setting(app, key) for key in boxes] == ["8", "150", "9", "420", "300"]
    assert "120 calls per hour on average, which means 176 just now" in words(app)
    rerun(app.main.toggle("faster").set_value(False))
    assert "which means 110 just now" in words(app)
    assert setting(app, "phase") == "calm"


def test_a_load_that_nobody_has_set_is_named_beside_the_advice():
    app = visit("now", bare=True)
    assert "for 300 calls per 30 min, an AHT of 240 s and a mean patience of 540 s." in words(app)
    typed(app, "calls", 280)
    assert "[Assumed] This is for a mean patience of 540 s." in words(typed(app, "aht", 250))
    assert "[Assumed]" not in words(typed(app, "exponential 0", 60))


def test_calls_without_surges_have_none_to_choose():
    app = visit(POISSON)
    assert not app.main.toggle
    assert "No surges are set" in words(app)

import pytest

from tests.dashboard import visit, words


def test_the_answer_is_a_sentence_about_a_typical_moment():
    app = visit("risk")
    assert (
        "From 40 agents busy and no surge, there is a 3% chance that in the next 30 minutes at "
        "least one caller will wait over 120 s to be answered."
    ) in words(app)
    surface = app.dataframe[0].value.set_index(["Within the next (min)", "Wait of at least (s)"])
    assert surface.loc[(30, 60), "Chance (%)"] == pytest.approx(28.80666, abs=1e-3)


@pytest.mark.parametrize(
    ("query", "sentence"),
    [
        ("start=wait&wait=45&phase=surge&kind=virtual", "45 s and a surge, there is a 22% chance"),
        ("start=wait&wait=130&kind=virtual&view=surface", "the wait is already 120 s or more"),
        ("start=busy&busy=99&agents=41&arrivals=poisson", "From every agent busy, there is"),
        ("agents=20", "From a wait of 125 s"),
        ("agents=20&patience=infinite", "more than a 99.9% chance"),
        ("agents=400&view=recovery", "less than a 0.1% chance"),
        (
            "start=busy&phase=surge&view=recovery&horizon=60",
            "less than a 0.1% chance that the queue",
        ),
    ],
)
def test_the_start_is_said_in_a_planners_words(query, sentence):
    app = visit(f"risk?{query}")
    assert sentence in words(app)
    assert not app.error

"""When a queue will clear, as Right now and Risk's recovery view both say it."""

from solver.surface import Clearing

from . import text


def when(clears: Clearing) -> str:
    likely, sure, end, chance = clears
    if likely is None:
        return (
            f"The queue will most likely **not clear within {span(end)}**: there is "
            f"{text.chance(chance)} that it does."
        )
    soon = f"within **{text.count(likely, 'minute')}**"
    if sure is None:
        return (
            f"The queue will most likely clear {soon}, but there is {text.chance(1 - chance)} "
            f"that it is still there in {span(end)}."
        )
    if sure == likely:
        return f"The queue will clear {soon}, 9 times in 10."
    return f"The queue will most likely clear {soon}, and 9 times in 10 within **{sure:,}**."


def span(time: float) -> str:
    return "an hour" if time == 3600 else text.span(time)

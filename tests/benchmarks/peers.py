"""Time LINE and Ciw. This runs in their own environment, and talks JSON on its standard streams."""

import json
import sys
import time

import ciw
import numpy as np
from line_solver.lib.thirdparty import mapmsg


def timed(job):
    began = time.process_time()
    result = job()
    return time.process_time() - began, result


def line_model(model):
    C, D, gone, edges = (np.array(model[name]) for name in ("C", "D", "gone", "edges"))
    return model["agents"], len(C), 1.0, C, D, gone, edges, len(edges)


def line_steady(model):
    seconds, result = timed(lambda: mapmsg.solve_steady_state(*line_model(model)).steady_state)
    return seconds, np.ravel(result).tolist()


def line_passage(model):
    question = model["threshold"], model["horizon"], False, 25
    seconds, result = timed(
        lambda: mapmsg.solve_first_passage_virtual(*line_model(model), *question)
    )
    return seconds, float(np.ravel(result.first_passage_virtual)[0])


def ciw_calls(model):
    """Poisson calls, which spares Ciw the work of surges."""
    ciw.seed(1)
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Exponential(model["rate"])],
        service_distributions=[ciw.dists.Exponential(1 / model["handle_time"])],
        reneging_time_distributions=[ciw.dists.Exponential(1 / model["patience"])],
        number_of_servers=[model["agents"]],
    )
    run = ciw.Simulation(network)
    seconds, _ = timed(lambda: run.simulate_until_max_time(model["calls"] / model["rate"]))
    records = run.get_all_records()
    return seconds, [len(records), np.mean([record.record_type == "renege" for record in records])]


if __name__ == "__main__":
    job = {job.__name__: job for job in (line_steady, line_passage, ciw_calls)}[sys.argv[1]]
    print(json.dumps(job(json.load(sys.stdin))))

"""One worker's memory as it solves thousands of different problems. It is never replaced here."""

from __future__ import annotations

import argparse

from support import cases
from support.figures import megabytes

from tutor import jobs
from tutor.jobs.job import Job
from tutor.jobs.worker import Worker

REPORTS = 10


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=5000)
    parser.add_argument("--pdf-every", type=int, default=250, help="also make a PDF of every Nth solution")
    options = parser.parse_args()
    requests, worker, peak = cases.from_bank(options.count, named=True), Worker(), 0
    try:
        worker.run(Job(jobs.WARM_UP, seconds=jobs.MAX_SECONDS))
        print(f"{'warm':>6}  {megabytes(worker.memory())}")
        for done, request in enumerate(requests, 1):
            _, document = worker.run(Job("tutor.pipeline:answer", (request, True), jobs.MAX_SECONDS))
            if done % options.pdf_every == 0:
                worker.run(Job("tutor.rendering:render", (document, "pdf"), jobs.MAX_SECONDS))
            peak = max(peak, worker.memory())
            if done % max(len(requests) // REPORTS, 1) == 0:
                print(f"{done:6}  {megabytes(worker.memory())}", flush=True)
    finally:
        worker.stop()
    print(f"At most {megabytes(peak)} over {len(requests)} different problems.")


if __name__ == "__main__":
    main()

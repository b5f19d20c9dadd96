"""`finarray optimize`: search for the best fins. The work is in `tasks.single.optimize`."""

from argparse import Namespace

from finarray.api.calls import case_with
from finarray.cli.job import as_begun, running
from finarray.cli.results import write_solution


def main(args: Namespace) -> None:
    case = case_with(args.case, "optimize")
    with running(args, case, draws=True) as job, job.run.stoppable():
        from finarray.tasks import single

        write_solution(args, job, single.optimize(as_begun(case, args), job.run))

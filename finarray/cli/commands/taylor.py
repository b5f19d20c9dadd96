"""`finarray taylor`: check the gradient of a case with a Taylor test."""

from argparse import Namespace

from finarray.errors import FinarrayError
from finarray.runtime.parallel import world


def main(args: Namespace) -> None:
    from finarray.api.calls import taylor_test

    orders = taylor_test(args.case)
    if world().rank == 0:
        print("The gradient is exact if each order is near 2 (inf: linear to round-off).")
        print(*(f"{key}: {order:.2f}" for key, order in orders.items()), sep="\n")
    if min(orders.values(), default=2) < 1.9:
        raise FinarrayError(
            "the gradient fails the Taylor test on this case; use method: hooke-jeeves"
        )

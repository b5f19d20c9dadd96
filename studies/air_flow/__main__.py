"""Solve the steady laminar flow round isothermal fins on a horizontal tube in air at 20 °C.

The fins are listed from the middle of one to the middle of another, and mirrored at both without
end. Sizes are in mm. Without --height the tube is bare.
"""

import argparse
import json
import logging
import sys
from pathlib import Path

from studies.air_flow import table
from studies.air_flow.flow import Flow
from studies.air_flow.solver import DAMPING, FAR, NoSteadyFlow, solve


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m studies.air_flow", description=__doc__)
    job = parser.add_mutually_exclusive_group(required=True)
    job.add_argument("--tube", type=float, help="solve one flow, round a tube of this diameter")
    job.add_argument("--table", type=Path, help="add the study's flows to this CSV file")
    job.add_argument(
        "--straight-table", type=Path, help="add those round straight fins to this one"
    )

    one = parser.add_argument_group("one flow").add_argument
    one("--height", type=float, nargs="+", default=(), help="of each fin above the tube")
    one("--thickness", type=float, nargs="+", default=(), help="of each fin, or of all")
    one("--gap", type=float, nargs="+", default=(), help="after each fin but the last, or all")
    one("--shape", choices=["disc", "square"], default="disc", help="side = tube + 2 heights")
    one("--excess", type=float, default=50.0, help="K of the metal above the air (50)")
    one("--wind", type=float, default=0.0, help="m/s, upward across the tube (0)")
    one("--no-buoyancy", action="store_true", help="let only the wind move the air")
    one("--fineness", type=float, default=1.0, help="factor on the cells each way (1)")

    parser.add_argument("--far", type=float, default=FAR, help=f"boundary, in fin radii ({FAR:g})")
    parser.add_argument("--damping", type=float, default=DAMPING, help=f"of the wake ({DAMPING})")
    return parser


def main() -> None:
    parser = _parser()
    args = parser.parse_args()
    progress = logging.getLogger("studies.air_flow")
    progress.setLevel(logging.INFO)
    progress.addHandler(logging.StreamHandler())
    if args.far < 2 or args.fineness <= 0 or args.damping < 0:
        parser.error("--far must be at least 2, --fineness above 0, and --damping at least 0")
    if path := args.table or args.straight_table:
        table.complete(path, args.far, args.damping, straight=not args.table)
        return
    try:
        flow = Flow(
            tube_mm=args.tube,
            thickness_mm=tuple(args.thickness),
            gap_mm=tuple(args.gap),
            height_mm=tuple(args.height),
            excess=args.excess,
            wind=args.wind,
            buoyancy=not args.no_buoyancy,
            shape=args.shape,
        )
    except ValueError as error:
        parser.error(str(error))
    try:
        heat = solve(flow, args.fineness, args.far, args.damping)
    except NoSteadyFlow as error:
        sys.exit(str(error))
    answer = {"W_per_m": heat.per_metre, "shares": heat.shares, "by_fineness": heat.by_fineness}
    print(json.dumps(answer))


if __name__ == "__main__":
    main()

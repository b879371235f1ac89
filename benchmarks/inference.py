"""How often `analysis.infer` is right about animals whose truth is known, and how fast it is.

python -m benchmarks.inference [truths] [real] [shifted] [lattice] [speed] [--seeds N]
                               [--only TRUTH ...] [--release CHECKOUT]

With no names, everything runs, in about an hour. `real`, `shifted` and the locusts need the real
tracking files beside the repository. `speed` also times the release in CHECKOUT, if given.
"""

import argparse
from collections import Counter
from collections.abc import Callable, Iterable

import numpy as np

import analysis
from analysis.inference.conclusion import Conclusion
from analysis.inference.continuous.response import response_of
from analysis.inference.positions import tracks_of
from analysis.readers import Source
from benchmarks import inference_speed
from tests.analysis.inference import animals, datasets, real_tracks

# The method was tuned on seeds below 2,000.
FIRST_SEED = 5000
TRUE_VALUES = {
    "weber": {"exponent": 1.0, "radius": animals.RADIUS, "strength": 0.8},
    "absolute": {"exponent": 0.0, "radius": animals.RADIUS},
}


def _concluded(tracks: Source) -> Conclusion:
    """What `infer` concludes, without the lattice description and the curves."""
    return response_of(tracks_of(tracks).trials, None, 0, with_curves=False).conclusion


def _print_rates(name: str, found: list[Conclusion]) -> None:
    levels, laws = Counter(one.social for one in found), Counter(one.law for one in found)
    print(
        f"{name}, {len(found)} data sets: social {levels['social']}, cue possible "
        f"{levels['cue possible']}, cannot tell {levels['unknown']}; Weber {laws['weber']}, "
        f"absolute {laws['absolute']}",
        flush=True,
    )


def _print_coverage(name: str, estimates: list[analysis.Estimate], truth: float) -> None:
    median = np.nanmedian([one.value for one in estimates])
    covered = sum(one.covers(truth) for one in estimates)
    print(
        f"  {name}: median {median:.4g}; the interval covers {truth:.4g} in {covered}", flush=True
    )


def truths(seeds: range, names: Iterable[str] = animals.TRUTHS) -> None:
    for name in names:
        found = [_concluded(animals.TRUTHS[name](seed)) for seed in seeds]
        _print_rates(name, found)
        for parameter, truth in TRUE_VALUES.get(name.split("-")[0], {}).items():
            _print_coverage(parameter, [getattr(one, parameter) for one in found], truth)


def real(_: range) -> None:
    for name in real_tracks.present():
        one = _concluded(real_tracks.read(name))
        print(
            f"{name}: {one.social} (p_place {one.p_place:.2g}, p_cue {one.p_cue:.2g}); {one.law}; "
            f"exponent {one.exponent}, radius {one.radius}, strength {one.strength}",
            flush=True,
        )


def shifted(seeds: range) -> None:
    for name in (
        "50 whirligigs",
        "100 fish",
        "zebrafish by idTracker",
        "flies at 11-03",
        "locusts",
    ):
        if name in real_tracks.present():
            tracks = real_tracks.read(name)
            found = [_concluded(animals.shifted_in_time(tracks, seed)) for seed in seeds]
            _print_rates(f"{name}, shifted in time", found)


def lattice(given: range) -> None:
    seeds = range(len(given))  # Nothing in the lattice's test is tuned.

    def measure(name: str, make: Callable[[int], Source], truth: dict[str, float]) -> None:
        results = (analysis.infer(make(seed)) for seed in seeds)
        levels, fits = zip(*((result.social, result.fit) for result in results), strict=True)
        print(f"{name}, {len(seeds)} data sets: {dict(Counter(levels))}")
        for parameter, value in truth.items():
            _print_coverage(parameter, [getattr(fit, parameter) for fit in fits], value)

    truth = {"D": datasets.D, "gamma": datasets.GAMMA, "exponent": 1.0}
    measure("Social agents", datasets.social, truth)
    # Their law is not the model's, so the truth is what a far longer recording gives.
    long = analysis.infer(datasets.on_a_hill(len(seeds), ticks=45_000)).fit
    measure("Agents on a hill", datasets.on_a_hill, {"D": long.D.value, "gamma": long.gamma.value})


if __name__ == "__main__":
    parts = {part.__name__: part for part in (real, shifted, lattice)}
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("parts", nargs="*", default=["truths", *parts, "speed"])
    parser.add_argument("--seeds", type=int, default=50)
    parser.add_argument("--only", nargs="+", choices=animals.TRUTHS, default=animals.TRUTHS)
    parser.add_argument("--release")
    given = parser.parse_args()
    seeds = range(FIRST_SEED, FIRST_SEED + given.seeds)
    for part in given.parts:
        if part == "speed":
            inference_speed.measure(given.release)
        elif part == "truths":
            truths(seeds, given.only)
        else:
            parts[part](seeds)

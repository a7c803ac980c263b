"""One population of 3,000 simulated fish, 6 regulations and 19 values of cf, figures aside.

python benchmarks/one_population.py
"""

import statistics
import timeit

import yearclass as yc
from yearclass.example.simulator import BASS, SurveyDesign, simulate_survey

RULES = ["none", "min:305", "min:356", "min:406", "protect:305-381", "harvest:305-457"]


def seconds(source, draws):
    def run():
        return yc.assess(source, regulations=RULES, draws=draws, figures=False)

    run()
    return statistics.median(timeit.repeat(run, number=1, repeat=9))


if __name__ == "__main__":
    frame = simulate_survey(BASS, SurveyDesign(fish=3000, density_cv=0.1))
    with_draws, without = seconds(frame, 1000), seconds(frame, 0)
    print(f"{len(frame):,} fish, from the DataFrame to the result tables")
    print(
        f"1,000 draws: {with_draws:.3f} s; none: {without:.3f} s; ratio {with_draws / without:.1f}"
    )
